"""The Setups sheet: a matrix with a column for each next job, or a list with one setup a row."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from uprms.formats.cells.grids import Row, heading, is_blank, label
from uprms.formats.instances.tables.sheet import Table, after_prefix
from uprms.formats.messages import unknown
from uprms.formats.names import by_name
from uprms.model import InputError
from uprms.model.limits import check_size

START = "(start)"
COLUMNS = {
    "machine": ("machine", "machinename"),
    "previous": ("previous", "previousjob", "from", "fromjob", "after", "predecessor", "fromto"),
    "next": ("next", "nextjob", "to", "tojob", "successor"),
    "setup": ("setup", "setuptime", "time", "changeover", "duration"),
}
_FIRST = {"", "start", "initial", "first", "none"}
_ALL = {"", "all", "any"}

Floats = NDArray[np.float64]


def read_setups(table: Table, jobs: Sequence[str], machines: Sequence[str]) -> tuple[Floats, Floats | None]:
    """The initial setups and the others. What the sheet leaves out is zero."""
    initial = np.full((len(machines), len(jobs)), np.nan)
    between: Floats | None = None
    previous_jobs = _indices(table, "previous", jobs, _FIRST)
    rows = zip(table.rows, _indices(table, "machine", machines, _ALL), previous_jobs, strict=True)
    for (row, k, previous), (following, times) in zip(
        rows, _entries(table, jobs, previous_jobs), strict=True
    ):
        if k is None and "machine" in table.columns and is_blank(row.at(table.columns["machine"])):
            raise InputError("the machine is missing; write (all) for every machine", row.place)
        if previous is not None and between is None:
            check_size(len(jobs), len(machines), setups=True)
            between = np.full((len(machines), len(jobs), len(jobs)), np.nan)
        target = initial if previous is None or between is None else between[:, previous]
        target = target if k is None else target[k : k + 1]
        if not np.isnan(target[:, following]).all():
            raise InputError("gives a setup that an earlier row gave already", row.place)
        target[:, following] = times
    absent = int(np.isnan(initial).sum())
    if between is not None:
        between[:, np.arange(len(jobs)), np.arange(len(jobs))] = 0
        absent += int(np.isnan(between).sum())
    if absent and table.rows:
        table.notes.append(f"{absent:,} setups are not in the workbook, and count as 0.")
    return np.nan_to_num(initial), None if between is None else np.nan_to_num(between, copy=False)


def _indices(table: Table, key: str, names: Sequence[str], neutral: set[str]) -> list[int | None]:
    """The job or machine of each row; None for a word in `neutral`."""
    labels = [label(row.at(table.columns.get(key))) for row in table.rows]
    found = by_name(labels, names)
    for row, text in zip(table.rows, labels, strict=True):
        if text not in found and heading(text) not in neutral:
            raise InputError(unknown("machine" if key == "machine" else "job", text, names), row.place)
    return [found.get(text) for text in labels]


def _entries(
    table: Table, jobs: Sequence[str], previous_jobs: list[int | None]
) -> Iterator[tuple[list[int], list[float]]]:
    """For each row, the next jobs that it has a setup for, and those setups."""
    if "next" in table.columns and "setup" in table.columns:
        table.ignore(table.others())
        for row, job in zip(table.rows, _indices(table, "next", jobs, set()), strict=True):
            yield [job or 0], [table.number(row, table.columns["setup"], 0)]
        return
    for key in ("next", "setup"):  # alone, such a heading is a job's name
        table.columns.pop(key, None)
    columns = _job_columns(table, jobs)
    for row, previous in zip(table.rows, previous_jobs, strict=True):
        given = {job: at for job, at in columns.items() if job != previous and not is_blank(row.at(at))}
        yield list(given), [table.number(row, column, 0) for column in given.values()]


def _job_columns(table: Table, jobs: Sequence[str]) -> dict[int, int]:
    header: Row = table.header
    labels = {at: after_prefix(text, "next|to") or text for at, text in table.others().items()}
    found = by_name(labels.values(), jobs)
    columns: dict[int, int] = {}
    for at, text in labels.items():
        if text not in found:
            if not table.is_aside(at):
                raise InputError(unknown("job", text, jobs), header.place)
        elif columns.setdefault(found[text], at) != at:
            raise InputError(f"{jobs[found[text]]} has two columns", header.place)
    table.ignore([at for at, text in labels.items() if text not in found])
    return columns
