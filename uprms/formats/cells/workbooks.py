"""xlsx files as sheets of rows. Their size is checked before openpyxl sees them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from uprms.formats.cells.grids import Cell, Row, is_blank
from uprms.model import InputError

MAX_CELLS = 1_500_000  # that we write; a file of so many stays under the next limit
_MAX_UNPACKED = 80_000_000
_MAX_OTHER_PART = 8_000_000  # styles and the like, which are slow to load
_MAX_EXPANSION = 100  # a real sheet packs about 10 to 1
_MAX_PARTS = 2_000
_MAX_SPAN = 20_000_000  # cells, with the empty ones before and between them
_ROWS, _COLUMNS, _CHARACTERS = 1_048_576, 16_384, 32_767  # the format's own limits
_UNCALCULATED = re.compile(rb"(?:</f>|<f [^<>]*/>)(?:<v ?/>|<v></v>)?</c>")
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2}|FFF[EF])_")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes) -> dict[str, list[Row]]:
    """Each sheet's rows that are not empty. A formula counts as its saved value, or else as its text."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we have no use for
            unpacked, uncalculated = _unpacked(data)
            cells = _cells(unpacked, values=True)
            if uncalculated:
                pairs = zip(cells, _cells(unpacked, values=False), strict=True)
                cells = ((title, number, _merged(row, raw)) for (title, number, row), (*_, raw) in pairs)
            sheets: dict[str, list[Row]] = {}
            for title, number, row in cells:
                if not all(map(is_blank, row)):
                    plain = [_unescaped(cell) if isinstance(cell, str) else cell for cell in row]
                    sheets.setdefault(title, []).append(Row(f"sheet {title}, row {number}", plain))
            return sheets
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl, zipfile and the XML parser each have many of their own
        reason = str(error).partition("\n")[0][:100] or type(error).__name__
        raise InputError(f"is not a readable xlsx workbook ({reason})") from None


def _unpacked(data: bytes) -> tuple[bytes, bool]:
    """The workbook's XML in an archive without compression, so that no size in it can be a lie."""
    copy, uncalculated = io.BytesIO(), False
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        parts = [part for part in source.infolist() if part.filename.endswith((".xml", ".rels"))]
        if not any(part.filename.startswith("xl/") for part in parts):
            raise InputError("is an archive, but not an xlsx workbook; save it as .xlsx or .csv")
        _check_sizes(parts)
        for part in parts:
            with source.open(part) as file:
                content = file.read(part.file_size)
            if b"<!DOCTYPE" in content:
                raise InputError("holds an XML document type, which no spreadsheet writes", part.filename)
            uncalculated = uncalculated or (b"<f" in content and bool(_UNCALCULATED.search(content)))
            target.writestr(part.filename, content)
    return copy.getvalue(), uncalculated


def _check_sizes(parts: list[zipfile.ZipInfo]) -> None:
    size, packed = sum(part.file_size for part in parts), sum(part.compress_size for part in parts)
    if len(parts) > _MAX_PARTS:
        raise InputError(f"has {len(parts):,} parts, past the limit of {_MAX_PARTS:,}")
    if size > _MAX_UNPACKED:
        cause = f"unpacks to {size // 10**6:,} MB, past the limit of {_MAX_UNPACKED // 10**6} MB; use JSON"
        raise InputError(cause)
    if size > 10**6 + _MAX_EXPANSION * packed:
        raise InputError(
            f"unpacks to {size // max(packed, 1):,} times its size, past the limit of {_MAX_EXPANSION}"
        )
    for part in parts:
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("is compressed in a way that no spreadsheet uses", part.filename)
        if part.file_size > _MAX_OTHER_PART and not re.search(r"worksheets/|calcChain|pivot", part.filename):
            raise InputError(f"is past the limit of {_MAX_OTHER_PART // 10**6} MB", part.filename)


def _cells(data: bytes, *, values: bool) -> Iterator[tuple[str, int, Sequence[Cell]]]:
    from openpyxl import load_workbook

    span = 0
    for sheet in load_workbook(
        io.BytesIO(data), read_only=True, data_only=values, keep_links=False
    ).worksheets:
        sheet.reset_dimensions()  # the claimed size is often wrong, and would be padded out
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            span += len(row) + 4
            if span > _MAX_SPAN or number > _ROWS:
                cause = f"spreads past the limit of {_MAX_SPAN:,} cells or {_ROWS:,} rows"
                raise InputError(cause, f"sheet {sheet.title}")
            if row:
                yield sheet.title, number, row


def _merged(values: Sequence[Cell], formulas: Sequence[Cell]) -> list[Cell]:
    return [formula if value is None else value for value, formula in zip_longest(values, formulas)]


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def write_sheets(sheets: Mapping[str, Sequence[Sequence[Cell]]]) -> bytes:
    """A workbook whose sheets each have a header row. Text stays text, also where it looks like a formula."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    for title, rows in sheets.items():
        longest = max(len(cell) for row in rows for cell in row if isinstance(cell, str))
        if len(rows) > _ROWS or len(rows[0]) > _COLUMNS or longest > _CHARACTERS // 7:
            raise InputError("is too wide or too long for a workbook; use JSON", f"sheet {title}")
    book = Workbook(write_only=True)
    book.properties.creator = "uprms"
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "B2"
        for number, column in enumerate(zip_longest(*rows[:100], fillvalue=""), 1):
            width = max(len(str(cell)) for cell in column)
            sheet.column_dimensions[get_column_letter(number)].width = min(max(width, 6) + 3, 50)
        for index, row in enumerate(rows):
            sheet.append(list(_written(sheet, row, bold=index == 0)))
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _written(sheet: Any, row: Iterable[Cell], *, bold: bool) -> Iterator[object]:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    for value in row:
        if not isinstance(value, str):
            yield value
            continue
        text = value.encode(errors="backslashreplace").decode()
        cell = WriteOnlyCell(sheet, _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text))
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # so that it is still text after an edit
        if bold:
            cell.font = Font(name="Calibri", size=11, bold=True)
        yield cell
