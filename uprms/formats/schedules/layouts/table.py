"""A schedule as a table with a row for each job: CSV, TSV or a sheet."""

import re
from typing import NamedTuple

from uprms.formats.cells.delimited import SEPARATORS, check_width
from uprms.formats.cells.grids import (
    Row,
    describe_columns,
    find_columns,
    heading,
    is_blank,
    is_nothing,
    label,
)
from uprms.formats.cells.numerals import Numerals
from uprms.formats.schedules.as_written import (
    COLUMNS,
    PROCESSING_START,
    TIMES,
    Entry,
    Stated,
    check_untimed,
    claim_in,
)
from uprms.model import InputError

NEEDED = ("job", "machine")
_SUMMARY = re.compile(r"(grand)?totals?|sum|max|maximum|mean|average|(total)?makespan|cmax")


class _Table(NamedTuple):
    header: Row
    columns: dict[str, int]
    numerals: Numerals
    separator: str


def read(rows: list[Row], top: int, separator: str = "") -> list[Stated]:
    """`rows[top]` is the header. `separator` is empty for a sheet."""
    header, body = _aligned(rows[top], rows[top + 1 :], separator)
    columns = _columns(header)
    notes = list(describe_columns(header.cells, columns, COLUMNS, header.place))
    if separator != "," or top:
        split = f", with cells separated by {SEPARATORS[separator]}" if separator else ""
        notes.insert(0, f"The header is in {header.place}{split}.")
    if body and not columns.keys() & {*TIMES, "position"}:
        others = [at for at in range(len(header.cells)) if at not in columns.values()]
        check_untimed({label(header.at(at)): body[0].at(at) for at in others}, header.place)
    numeric = [at for key, at in columns.items() if key not in NEEDED]
    table = _Table(
        header, columns, Numerals((row.at(at) for row in body for at in numeric), separator), separator
    )
    schedules = [_schedule(table, block, notes) for block in _blocks(header, body, columns["job"])]
    for title in rows[:top]:
        schedules[0].claim(_claim(title), title.place)
    return schedules


def _schedule(table: _Table, rows: list[Row], notes: list[str]) -> Stated:
    explicit = heading(table.header.at(table.columns.get("start"))) in PROCESSING_START
    stated = Stated(notes=list(notes), start_means="processing" if explicit else None)
    skipped = []
    for row in rows:
        places_job = _places_job(table, row)
        # `makespan,78` fills a job's and a machine's cell too.
        may_claim = not places_job or table.separator == " " or len(_filled(row)) <= 2
        if may_claim and (claim := _claim(row)) is not None:
            stated.claim(claim, row.place)
        elif places_job:
            _add(stated, table, row)
        else:
            skipped.append(row.place)
    if skipped:
        more = f" and {len(skipped) - 5} more" if len(skipped) > 5 else ""
        stated.notes.append(f"Ignored {'; '.join(skipped[:5])}{more}: no job is placed there.")
    stated.notes += table.numerals.notes
    return stated


def _columns(header: Row) -> dict[str, int]:
    columns = find_columns(header.cells, COLUMNS, header.place)
    starts = len(columns.keys() & {"setup_start", "start"})
    if "end" in columns or starts != 1:
        columns.pop("duration", None)
    if columns.get("position") == columns["job"]:  # both may be headed "order"
        del columns["position"]
    return columns


def _aligned(header: Row, body: list[Row], separator: str) -> tuple[Row, list[Row]]:
    """The header and the rows in step, where a program wrote them one cell apart."""
    if separator == " " and header.at(0) == "#" and body and len(body[0].cells) < len(header.cells):
        return Row(header.place, header.cells[1:]), body  # numpy.savetxt
    # R, and pandas when it prints, put a number before each row and no heading above it.
    numbered = separator in (" ", "\t") and all(
        len(row.cells) == len(header.cells) + 1 and label(row.at(0)).isdigit() and not is_blank(row.cells[-1])
        for row in body
    )
    return header, [Row(row.place, row.cells[1:]) for row in body] if numbered else body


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


def _filled(row: Row) -> list[str]:
    return [label(cell).strip() for cell in row.cells if not is_blank(cell)]


def _claim(row: Row) -> float | None:
    return claim_in(" ".join(_filled(row)), row.place)


def _is_timed(table: _Table, row: Row) -> bool:
    return any(not is_nothing(row.at(table.columns.get(time))) for time in TIMES)


def _places_job(table: _Table, row: Row) -> bool:
    """False for a total, a remark or a job that was left unscheduled."""
    has_job, has_machine = (not is_blank(row.at(table.columns[key])) for key in NEEDED)
    if _is_timed(table, row):
        return has_machine or not _SUMMARY.fullmatch(heading(_filled(row)[0]))
    is_comment = table.columns.keys() & TIMES and label(row.at(0)).startswith("#")
    return has_job and has_machine and not is_comment


def _add(stated: Stated, table: _Table, row: Row) -> None:
    check_width(row, table.header, table.separator)
    job, machine = names = [label(row.at(table.columns[key])) for key in NEEDED]
    for key, text in zip(NEEDED, names, strict=True):
        if not text.strip():
            raise InputError(f"the {key} is missing; every row needs its own, so no merged cells", row.place)

    def number(key: str) -> float | None:
        return table.numerals.optional(row.at(table.columns.get(key)), f"{row.place}, {key}")

    timed = _is_timed(table, row)
    setup_start, start, end = map(number, TIMES)
    if timed and (duration := number("duration")) is not None:
        end = (start or setup_start or 0) + duration
    position = None if timed else number("position")
    stated.entries.append(Entry(row.place, job, machine, setup_start, start, end, position))
    stated.claim(number("makespan"), row.place)
