"""What the tables say of each job: its times, demands, dates, family and predecessors."""

import math
from typing import Any

import numpy as np

from uprms.formats.instances.tables.book import Book
from uprms.formats.instances.tables.contents import names
from uprms.formats.instances.tables.contents.by_machine import Gatherer
from uprms.formats.instances.tables.contents.times import Times, amounts
from uprms.formats.instances.tables.structure.column import Column, flag_of
from uprms.formats.instances.tables.structure.table import Table
from uprms.formats.messages import shown, unknown
from uprms.formats.names import by_name
from uprms.model import InputError
from uprms.model.numbers import Floats

NOT_ELIGIBLE = "not-eligible"
_NO_FAMILY = {"", "na", "nan", "none", "null"}  # as `grids.heading` leaves them


def processing(book: Book, gatherer: Gatherer, times: Times) -> Floats:
    """[job, machine]; NaN where the job is not eligible, and 0 throughout for one that has no work."""
    table = gatherer.by_machine(book.of_jobs("processing"), times.numbers)
    for column in book.of_jobs("processing"):
        blank = np.isnan(table[gatherer.rows[column.table].jobs]).all(axis=1)
        if column.subject is None and blank.any():
            raise InputError("a time is missing", column.place(int(blank.argmax())))
    for columns in filter(None, map(book.of_jobs, ("processing", "eligible", "machine"))):
        covered = np.concatenate([gatherer.rows[column.table].jobs for column in columns])
        for job in np.setdiff1d(np.arange(len(book.jobs)), covered).tolist():
            raise InputError(f"has no row for {shown(book.jobs[job])}", f"sheet {columns[0].table.title}")
    if flagged := book.of_jobs("eligible"):
        flags = gatherer.by_machine(flagged, _flags)
        if np.isnan(flags).all(axis=0).any() and len(flagged) < len(book.machines):
            lacking = book.machines[int(np.isnan(flags).all(axis=0).argmax())]
            raise InputError(
                f"needs a column that says which jobs can run on {shown(lacking)}",
                flagged[0].table.header.place,
            )
        table[flags != 1] = np.nan
    for rows in gatherer.rows.values():
        allowed = np.zeros(table.shape, bool)
        np.logical_or.at(allowed, rows.jobs, rows.machines)
        table[np.isin(np.arange(len(table)), rows.jobs)[:, None] & ~allowed] = np.nan
    zeros = (table == 0) & (table > 0).any(axis=1, keepdims=True)
    if zeros.any() and not book.answers.one_of("zero time", NOT_ELIGIBLE):
        job, k = np.argwhere(zeros)[0]
        doubt = f"{shown(book.jobs[job])} takes no time on {shown(book.machines[k])}"
        doubt += ", which may mean that it cannot run there"
        raise book.answers.ask(doubt, None, ("zero time", NOT_ELIGIBLE))
    return np.where(zeros, np.nan, table)


def _flags(column: Column) -> Floats:
    flags = [flag_of(cell) for cell in column.cells]
    if None in flags:
        at = flags.index(None)
        raise InputError(f"{shown(column.cells[at])} is neither yes nor no", column.place(at))
    return np.array(flags, float)


def demands(book: Book, gatherer: Gatherer, eligible: Any) -> Floats:
    """[job, resource, machine]"""
    resources, machines = book.resources, book.machines
    columns = book.of_jobs("demand")
    subjects = [str(column.subject) for column in columns]
    plain = by_name(subjects, resources)
    pairs = (
        {}
        if len(plain) == len({*subjects})
        else by_name(subjects, [f"{r} on {m}" for r in resources for m in machines])
    )
    about: dict[Column, tuple[int, str | None]] = {}
    for column, text in zip(columns, subjects, strict=True):
        if text not in plain and text not in pairs:
            cause = (
                unknown("resource", text, resources)
                if resources
                else f"no Resources sheet lists {shown(text)}"
            )
            raise InputError(cause, column.table.header.place)
        r, k = (plain[text], None) if text in plain else divmod(pairs[text], len(machines))
        about[column] = r, None if k is None else machines[k]
    width = len(machines) if pairs or any(rows.repeats for rows in gatherer.rows.values()) else 1
    table = np.zeros((len(book.jobs), len(resources), width))
    for column in book.of_jobs("resources"):
        for job, listed in zip(
            gatherer.rows[column.table].jobs, names.lists(column, "resource", resources), strict=True
        ):
            table[job, listed] = 1
    for r, resource in enumerate(resources):
        own = [column for column in columns if about[column][0] == r]
        stated = {about[column][1] for column in own}
        if None not in stated and (own or not book.of_jobs("resources")):
            for machine in (machine for machine in machines if machine not in stated):
                wanted = f"demand: {resource}" + f" on {machine}" * bool(own)
                raise InputError(f"needs a column {wanted!r}", book.having("jobs")[0].header.place)
        if own:
            found = gatherer.by_machine(
                own, lambda column: amounts(column, math.nan), lambda column: about[column][1]
            )
            table[:, r] = (found if None not in stated else _like_the_rest(found, eligible))[:, :width]
    return np.nan_to_num(table)


def _like_the_rest(values: Floats, eligible: Any) -> Floats:
    """A machine that has no row for a job gets what its others have, if they agree."""
    stated = np.ma.masked_array(np.nan_to_num(values), ~eligible)
    same = (stated.min(axis=1) == stated.max(axis=1)).filled(False)
    return np.where(np.isnan(values) & same[:, None], stated.max(axis=1).filled(0)[:, None], values)


def dates_and_weights(gatherer: Gatherer, times: Times) -> dict[str, Any]:
    return {
        "due": gatherer.by_job("due", lambda column: times.moments(column).tolist()),
        "deadline": gatherer.by_job("deadline", lambda column: times.moments(column).tolist()),
        "weight": gatherer.by_job("weight", lambda column: amounts(column, math.nan).tolist()),
    }


def families(book: Book, gatherer: Gatherer) -> list[Any]:
    return gatherer.by_job("family", lambda column: family_names(book, column))


def family_names(book: Book, column: Column) -> list[Any]:
    return [
        None if at is None else book.families[at]
        for at in names.indices(column, "family", book.families, _NO_FAMILY)
    ]


def predecessors(book: Book, gatherer: Gatherer) -> list[list[str]]:
    after: list[list[str]] = [[] for _ in book.jobs]
    pairs = [(column.table.needs("job"), column) for column in book.of_jobs("after")]
    pairs += [(column, column.table.needs("job")) for column in book.of_jobs("before")]
    pairs += [_later_and_earlier(table) for table in book.having("precedences")]
    for later, earlier in pairs:
        listed = (names.lists(column, "job", book.jobs) for column in (later, earlier))
        for jobs, others in zip(*listed, strict=True):
            for job in jobs:
                after[job] += [book.jobs[other] for other in others]
    return after


def _later_and_earlier(table: Table) -> tuple[Column, Column]:
    roles = {column.role: column for column in table.having("job", "first", "then", "after", "before")}
    pairs = (
        ("then", "first"),
        ("after", "before"),
        ("job", "first"),
        ("job", "after"),
        ("then", "job"),
        ("before", "job"),
    )
    for later, earlier in pairs:
        if roles.keys() == {later, earlier}:
            return roles[later], roles[earlier]
    raise InputError("needs the two columns 'job' and 'after'", table.header.place)
