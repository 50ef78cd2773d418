"""A schedule as a table with a row for each job: CSV, TSV or a sheet."""

import re

from uprms.formats.delimited import SEPARATORS, check_width
from uprms.formats.grids import Row, describe_columns, find_columns, heading, is_blank, is_nothing, label
from uprms.formats.numerals import Numerals
from uprms.formats.stated import COLUMNS, PROCESSING_START, TIMES, Entry, Stated, check_untimed, claim_in
from uprms.model import InputError

NEEDED = ("job", "machine")
_SUMMARY = re.compile(r"(grand)?totals?|sum|max|maximum|mean|average")


def read(rows: list[Row], top: int, separator: str = "") -> list[Stated]:
    """`rows[top]` is the header. `separator` is empty for a sheet."""
    header, body = rows[top], rows[top + 1 :]
    if separator == " " and header.at(0) == "#" and body and len(body[0].cells) < len(header.cells):
        header = Row(header.place, header.cells[1:])  # as numpy.savetxt writes it
    columns = _columns(header)
    notes = list(describe_columns(header.cells, columns, COLUMNS, header.place))
    if separator not in ("", ",") or top or not separator:
        split = f", with cells separated by {SEPARATORS[separator]}" if separator else ""
        notes.insert(0, f"The header is in {header.place}{split}.")
    body = _aligned(header, body, separator)
    if not columns.keys() & {*TIMES, "position"} and body:
        check_untimed(
            {
                label(cell): body[0].at(at)
                for at, cell in enumerate(header.cells)
                if at not in columns.values()
            },
            header.place,
        )
    numeric = [at for key, at in columns.items() if key not in NEEDED]
    numerals = Numerals((row.at(at) for row in body for at in numeric), separator)
    explicit = heading(header.at(columns.get("start"))) in PROCESSING_START
    schedules: list[Stated] = []
    for block in _blocks(header, body, columns["job"]):
        stated = Stated(notes=list(notes), start_means="processing" if explicit else None)
        for row in [] if schedules else rows[:top]:
            stated.claim(_claim(row), row.place)
        skipped = [row.place for row in block if not _add(stated, row, header, columns, numerals, separator)]
        if skipped:
            more = f" and {len(skipped) - 5} more" if len(skipped) > 5 else ""
            stated.notes.append(f"Ignored {'; '.join(skipped[:5])}{more}: no job is placed there.")
        stated.notes += numerals.notes
        schedules.append(stated)
    return schedules


def _columns(header: Row) -> dict[str, int]:
    columns = find_columns(header.cells, COLUMNS, header.place)
    starts = len(columns.keys() & {"setup_start", "start"})
    if "end" in columns or starts != 1:
        columns.pop("duration", None)
    if columns.get("position") == columns["job"]:  # both may be headed "order"
        del columns["position"]
    return columns


def _aligned(header: Row, body: list[Row], separator: str) -> list[Row]:
    """R, and pandas when it prints, put a number before each row and no heading above it."""
    numbered = separator in (" ", "\t") and all(
        len(row.cells) == len(header.cells) + 1 and label(row.at(0)).isdigit() and not is_blank(row.cells[-1])
        for row in body
    )
    return [Row(row.place, row.cells[1:]) for row in body] if numbered else body


def _blocks(header: Row, body: list[Row], job: int) -> list[list[Row]]:
    """A repeated header begins another schedule if the same jobs follow it, and is a page break if not."""
    pages: list[list[Row]] = [[]]
    for row in body:
        if heading(row.at(job)) == heading(header.at(job)) and _words(row) == _words(header):
            pages.append([])
        else:
            pages[-1].append(row)
    blocks, seen = [pages[0]], {label(row.at(job)) for row in pages[0]}
    for page in pages[1:]:
        jobs = {label(row.at(job)) for row in page}
        if 2 * len(jobs & seen) > len(jobs):
            blocks.append([])
            seen = set()
        blocks[-1] += page
        seen |= jobs
    return blocks


def _words(row: Row) -> list[str]:
    return [word for cell in row.cells if (word := heading(cell))]


def _claim(row: Row) -> float | None:
    cells = [label(cell).strip() for cell in row.cells if not is_blank(cell)]
    return claim_in(" ".join(cells), row.place)


def _add(
    stated: Stated, row: Row, header: Row, columns: dict[str, int], numerals: Numerals, separator: str
) -> bool:
    """Take in one row; False if it says nothing about the schedule."""
    job, machine = (label(row.at(columns[key])) for key in NEEDED)
    timed = any(not is_nothing(row.at(columns.get(time))) for time in TIMES)
    filled = [cell for cell in row.cells if not is_blank(cell)]
    if len(filled) <= 2 or not job.strip() or not machine.strip() or separator == " " or job.startswith("#"):
        is_sequence_row = (
            len(columns) == 2 and job.strip() and machine.strip() and "makespan" not in heading(job)
        )
        if not is_sequence_row and (claim := _claim(row)) is not None:
            stated.claim(claim, row.place)
            return True
    if not machine.strip() and (not timed or _SUMMARY.fullmatch(heading(filled[0]))):
        return False
    if not timed and (not job.strip() or (columns.keys() & TIMES and label(filled[0]).startswith("#"))):
        return False
    check_width(row, header, separator)
    for key, text in zip(NEEDED, (job, machine), strict=True):
        if not text.strip():
            raise InputError(f"the {key} is missing; every row needs its own, so no merged cells", row.place)

    def number(key: str) -> float | None:
        return numerals.optional(row.at(columns.get(key)), f"{row.place}, {key}")

    setup_start, start, end = map(number, TIMES)
    if timed and (duration := number("duration")) is not None:
        end = (start or setup_start or 0) + duration
    position = None if timed else number("position")
    stated.entries.append(Entry(row.place, job, machine, setup_start, start, end, position))
    stated.claim(number("makespan"), row.place)
    return True
