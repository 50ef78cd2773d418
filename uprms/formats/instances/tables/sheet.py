"""One sheet of an instance's workbook: a header, and rows of names and numbers."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from uprms.formats.cells.grids import (
    Cell,
    Row,
    Vocabulary,
    find_columns,
    find_header,
    heading,
    is_blank,
    is_nothing,
    label,
)
from uprms.formats.cells.numerals import Numerals
from uprms.formats.messages import shown
from uprms.model import InputError

_TOTALS = {"total", "totals", "sum", "grandtotal"}
_ASIDES = re.compile(r"(unnamed|column|level)[0-9]*|index|no|nr|id|notes?|comments?|remarks?|description|")


@dataclass
class Table:
    header: Row
    rows: list[Row]
    columns: dict[str, int]
    numerals: Numerals
    notes: list[str]

    @classmethod
    def of(cls, rows: list[Row], vocabulary: Vocabulary, needed: Collection[str], notes: list[str]) -> Self:
        top = find_header(rows, vocabulary, needed)
        if top is None:
            raise InputError(f"needs a header row with {' and '.join(needed)}", rows[0].place)
        header = rows[top]
        body = [row for row in rows[top + 1 :] if row.cells != header.cells]
        numerals = Numerals(cell for row in body for cell in row.cells)
        # After a colon comes one of the user's names, so `next: job` is not the column `next job`.
        plain = [None if re.search(r":\s*\S", label(cell)) else cell for cell in header.cells]
        return cls(header, body, find_columns(plain, vocabulary, header.place), numerals, notes)

    def others(self) -> dict[int, str]:
        """The headings that are not among `columns`."""
        known = set(self.columns.values())
        cells = enumerate(self.header.cells)
        return {
            index: label(cell).strip() for index, cell in cells if index not in known and not is_blank(cell)
        }

    def is_aside(self, column: int) -> bool:
        """Whether the column holds remarks or row numbers."""
        if _ASIDES.fullmatch(heading(self.header.at(column))) and heading(self.header.at(column)):
            return True
        filled = [label(row.at(column)).strip() for row in self.rows if not is_nothing(row.at(column))]
        return bool(filled) and not any(re.fullmatch(r"=.*|[-+'0-9., ]+", text) for text in filled)

    def names(self, key: str) -> list[str]:
        """The names in the column that says what each row is about, after dropping totals and footnotes."""
        column = self.columns[key]
        if (
            self.rows
            and is_blank(self.rows[0].at(column))
            and not re.search("[0-9]", str(self.rows[0].cells))
        ):
            self.notes.append(f"Ignored {self.rows.pop(0).place}, as a row of units.")
        while self.rows and self._is_footer(self.rows[-1], column):
            self.notes.append(f"Ignored {self.rows.pop().place}, as a total or a footnote.")
        for row in self.rows:
            if is_blank(row.at(column)):
                raise InputError(f"the {key}'s name is missing", row.place)
        return [label(row.at(column)).strip() for row in self.rows]

    def _is_footer(self, row: Row, column: int) -> bool:
        filled = [label(cell) for cell in row.cells if not is_blank(cell)]
        if len(filled) == 1:
            return len(filled[0].split()) > 3 or filled[0].startswith(("#", "*")) or is_blank(row.at(column))
        if heading(filled[0]) not in _TOTALS:
            return False
        # A job may be called Total; a total also adds up.
        columns: list[Any] = list(zip_longest(*(each.cells for each in self.rows)))
        numeric = ([cell or 0 for cell in cells] for cells in columns if all(map(_is_number_or_blank, cells)))
        sums = [cells[-1] == sum(cells[:-1]) for cells in numeric if cells[-1]]
        return len(self.rows) > 2 and all(sums) if sums else any(text.startswith("=") for text in filled[1:])

    def number(self, row: Row, column: int | None, blank: float | None) -> float:
        """`blank` is what an empty cell stands for; None if it may not be empty."""
        cell = row.at(column)
        if (type(cell) is int or type(cell) is float) and abs(cell) < 1e300:
            return cell
        # "n/a" can say that a job is not eligible, but it is no way to write zero.
        if blank is not None and is_nothing(cell) and (math.isnan(blank) or not heading(cell)):
            return blank
        return self.numerals.number(cell, f"{row.place}, column {shown(label(self.header.at(column)))}")

    def column(self, column: int | None, blank: float | None) -> NDArray[np.float64]:
        return np.array([self.number(row, column, blank) for row in self.rows], float)

    def ignore(self, columns: Collection[int]) -> None:
        if columns:
            headings = ", ".join(shown(label(self.header.at(column))) for column in list(columns)[:10])
            self.notes.append(f"Ignored the columns {headings} in {self.header.place.rpartition(',')[0]}.")


def _is_number_or_blank(cell: Cell) -> bool:
    return cell is None or type(cell) in (int, float)


def after_prefix(text: str, prefixes: str) -> str | None:
    """`M1` from `processing: M1`, `Processing time on M1` or `processing_M1`."""
    pattern = rf"(?:{prefixes})(?:\s*:\s*|(?:\s+(?:on|of|for))?\s+|_)(\S.*)"
    match = re.fullmatch(pattern, text, re.IGNORECASE | re.DOTALL)
    return match[1] if match else None
