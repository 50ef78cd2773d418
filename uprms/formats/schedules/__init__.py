"""Reads a schedule in whatever format it comes, and writes ours. Start at `read_schedules`.

One of the `layouts` gives the schedule `as_written`. `matching` fits it to the instance, with the help of
`start_meaning`, `implied_times` and, where it has no times, `sequence_timing`.
"""

from collections import Counter
from pathlib import Path
from typing import Any

from uprms.formats import documents
from uprms.formats.cells import delimited, workbooks
from uprms.formats.cells.encodings import decode
from uprms.formats.cells.grids import find_header
from uprms.formats.files import StrPath, blaming, read_bytes, write_atomically
from uprms.formats.messages import unknown
from uprms.formats.schedules.as_written import COLUMNS, TIMES, Stated
from uprms.formats.schedules.implied_times import completed
from uprms.formats.schedules.layouts import json as json_schedule
from uprms.formats.schedules.layouts import sequences, triples
from uprms.formats.schedules.layouts import table as table_schedule
from uprms.formats.schedules.matching import Choices, match
from uprms.formats.schedules.start_meaning import MEANINGS
from uprms.model import InputError, Instance, Schedule

SCHEDULE_FORMATS = ("json", "csv", "tsv", "xlsx")
_MAX_SCHEDULES = 1_000


def read_schedules(
    path: StrPath,
    instance: Instance,
    *,
    start_means: str | None = None,
    job_base: int | None = None,
    machine_base: int | None = None,
) -> list[Schedule]:
    """Read every schedule in a file. Each one's `notes` say how it was read.

    `start_means` is "setup" or "processing"; the bases are 0 or 1. Without them the file must show which.
    """
    if start_means not in (None, *MEANINGS):
        raise InputError(f"must be setup or processing, not {start_means!r}", "--start-means")
    for flag, base in (("--job-base", job_base), ("--machine-base", machine_base)):
        if base not in (None, 0, 1):
            raise InputError(f"must be 0 or 1, not {base!r}", flag)
    choices = Choices(start_means, job_base, machine_base)
    with blaming(path):
        found = _stated(Path(path), instance)
        if len(found) > _MAX_SCHEDULES or sum(len(stated.entries) for stated in found) > delimited.MAX_ROWS:
            raise InputError(
                f"is past the limit of {_MAX_SCHEDULES:,} schedules or {delimited.MAX_ROWS:,} entries"
            )
        return [match(stated, instance, choices) for stated in found]


def read_schedule(
    path: StrPath,
    instance: Instance,
    *,
    start_means: str | None = None,
    job_base: int | None = None,
    machine_base: int | None = None,
) -> Schedule:
    """Read a file that holds one schedule; see `read_schedules`."""
    found = read_schedules(
        path, instance, start_means=start_means, job_base=job_base, machine_base=machine_base
    )
    if len(found) > 1:
        cause = f"holds {len(found)} schedules, where one is needed; put that one in a file of its own"
        raise InputError(cause, file=str(path))
    return found[0]


def _stated(path: Path, instance: Instance) -> list[Stated]:
    data = read_bytes(path)
    if workbooks.is_workbook(data):
        return _from_workbook(data)
    notes: list[str] = []
    text = decode(data, notes, (*instance.jobs, *instance.machines))
    found = json_schedule.read(text) if documents.is_json(text, path) else _from_text(text)
    for stated in found:
        stated.notes[:0] = notes
    return found


def _from_workbook(data: bytes) -> list[Stated]:
    found = [
        stated
        for rows in workbooks.read_sheets(data).values()
        if (top := find_header(rows, COLUMNS, table_schedule.NEEDED)) is not None
        for stated in table_schedule.read(rows, top)
    ]
    if not found:
        raise InputError("no sheet has a header row with the columns job and machine")
    return found


def _from_text(text: str) -> list[Stated]:
    lines = delimited.read_lines(text)
    if triples.is_triples(lines):
        return triples.read(lines)
    if separator := delimited.find_separator(text, COLUMNS, table_schedule.NEEDED):
        rows = delimited.read_rows(text, separator)
        return table_schedule.read(rows, find_header(rows, COLUMNS, table_schedule.NEEDED) or 0, separator)
    if sequences.is_counted(lines):
        return sequences.read_counted(lines)
    if lines and sequences.is_labelled(lines):
        return sequences.read_labelled(lines)
    raise InputError(
        "is not a schedule: a table needs a header row with the columns job and machine, "
        "and the text is not JSON, machine sequences or a pyscheduling solution"
    )


def schedule_document(schedule: Schedule, instance: Instance) -> dict[str, Any]:
    """The `uprms-schedule/1` object, in the user's units."""
    document: dict[str, Any] = {"format": json_schedule.FORMAT}
    if schedule.makespan is not None:
        document["makespan"] = instance.in_units(schedule.makespan)
    if schedule.objective is not None:
        document["objective"] = instance.in_units(schedule.objective)
    entries = completed(instance, schedule.jobs)
    rows: list[dict[str, Any]] = [{"job": entry.job, "machine": entry.machine} for entry in entries]
    last_end = max((entry.end or 0 for entry in entries), default=None)
    if schedule.timing == "chosen" and (
        schedule.makespan not in (None, last_end) or schedule.objective is not None
    ):
        # Stated as fact, the times that we chose would turn the author's claim into a false one.
        placed: Counter[str] = Counter()
        for row, entry in sorted(zip(rows, entries, strict=True), key=lambda pair: pair[1].start or 0):
            placed[entry.machine] += 1
            row["position"] = placed[entry.machine]
    else:
        for row, entry in zip(rows, entries, strict=True):
            row |= {time: instance.in_units(at) for time in TIMES if (at := getattr(entry, time)) is not None}
    return document | {"jobs": rows}


def write_schedule(
    schedule: Schedule, path: StrPath, instance: Instance, *, format: str | None = None
) -> None:
    """Write JSON, CSV, TSV or xlsx: `format`, or else what the file's name ends in."""
    with blaming(path):
        format, document = schedule_format(path, format), schedule_document(schedule, instance)
        if format == "json":
            write_atomically(path, documents.dump(document))
        elif format == "xlsx":
            write_atomically(path, workbooks.write_sheets({"Schedule": _table(document)}))
        else:
            write_atomically(path, delimited.write_rows(_table(document), "," if format == "csv" else "\t"))


def schedule_format(path: StrPath, format: str | None = None) -> str:
    """The format that `write_schedule` would use. A name that tells none gets JSON."""
    if format and format.lower() not in SCHEDULE_FORMATS:
        raise InputError(unknown("schedule format", format, SCHEDULE_FORMATS), "--format")
    ending = (format or Path(path).suffix.lstrip(".")).lower()
    return ending if ending in SCHEDULE_FORMATS else "json"


def _table(document: dict[str, Any]) -> list[list[object]]:
    """The claim is a column, on every row, so that sorting or filtering the rows cannot lose it."""
    untimed = any("position" in row for row in document["jobs"])
    claim = {"makespan": document["makespan"]} if "makespan" in document else {}
    header = ["job", "machine", *(["position"] if untimed else TIMES), *claim]
    return [[*header], *([(row | claim).get(column) for column in header] for row in document["jobs"])]
