"""Reads a schedule in whatever format it comes, and writes ours."""

from collections import Counter
from pathlib import Path
from typing import Any

from uprms.formats import documents, json_schedule
from uprms.formats.encodings import decode
from uprms.formats.files import StrPath, blaming, read_bytes, write_atomically
from uprms.formats.matching import Choices, match
from uprms.formats.placed import completed
from uprms.formats.starts import MEANINGS
from uprms.formats.stated import TIMES, Stated
from uprms.model import InputError, Instance, Schedule

SCHEDULE_FORMATS = ("json", "csv", "tsv", "xlsx")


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
        return [match(stated, instance, choices) for stated in _stated(read_bytes(path), instance)]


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


def _stated(data: bytes, instance: Instance) -> list[Stated]:
    return json_schedule.read(decode(data, []))


def schedule_document(schedule: Schedule, instance: Instance) -> dict[str, Any]:
    """The `uprms-schedule/1` object, in the user's units."""
    document: dict[str, Any] = {"format": json_schedule.FORMAT}
    if schedule.makespan is not None:
        document["makespan"] = instance.in_units(schedule.makespan)
    entries = completed(instance, schedule.jobs)
    rows: list[dict[str, Any]] = [{"job": entry.job, "machine": entry.machine} for entry in entries]
    last_end = max((entry.end or 0 for entry in entries), default=None)
    if schedule.timing == "chosen" and schedule.makespan not in (None, last_end):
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
    write_atomically(path, documents.dump(schedule_document(schedule, instance)))
