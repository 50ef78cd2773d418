"""Turns what a file states into a schedule for one instance, and notes how."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from uprms.formats.names import Reading, readings
from uprms.formats.schedules.as_written import TIMES, Entry, Stated
from uprms.formats.schedules.sequence_timing import time_sequences
from uprms.formats.schedules.start_meaning import settle_start
from uprms.formats.ticks import to_ticks
from uprms.model import InputError, Instance, Schedule, ScheduledJob


class Choices(NamedTuple):
    """What the user's flags say."""

    start_means: str | None
    job_base: int | None
    machine_base: int | None


def match(stated: Stated, instance: Instance, choices: Choices) -> Schedule:
    jobs, machines = _settle_numbering(stated, instance, choices)
    notes = [*_few(stated.notes), *_describe("job", jobs, instance.jobs)]
    if not stated.machines_by_line:
        notes += _describe("machine", machines, instance.machines)
    job_names = _names([entry.job for entry in stated.entries], jobs, instance.jobs)
    machine_names = _names([entry.machine for entry in stated.entries], machines, instance.machines)
    entries = [
        entry._replace(job=job, machine=machine)
        for entry, job, machine in zip(stated.entries, job_names, machine_names, strict=True)
    ]
    claim = None if stated.makespan is None else to_ticks(stated.makespan, instance.scale, "makespan")
    objective = None if stated.objective is None else to_ticks(stated.objective, instance.scale, "objective")
    if entries and all(getattr(entry, time) is None for entry in entries for time in TIMES):
        return replace(time_sequences(instance, _in_sequence(entries), claim, notes), objective=objective)
    timed = [_timed(entry, instance.scale) for entry in entries]
    timed = settle_start(instance, timed, choices.start_means, stated.start_means, notes)
    return Schedule(tuple(timed), claim, objective=objective, notes=tuple(notes))


def _few(notes: list[str]) -> list[str]:
    distinct = list(dict.fromkeys(notes))
    return distinct if len(distinct) <= 10 else [*distinct[:9], f"And {len(distinct) - 9:,} more such notes."]


def _timed(entry: Entry, scale: int) -> ScheduledJob:
    times = {
        time: to_ticks(value, scale, f"{entry.place}, {time}")
        for time in TIMES
        if (value := getattr(entry, time)) is not None
    }
    if not times:
        raise InputError("has no time, though other jobs have; give setup_start, start or end", entry.place)
    return ScheduledJob(entry.job, entry.machine, **times)


def _in_sequence(entries: list[Entry]) -> list[tuple[str, str]]:
    if any(entry.position is not None for entry in entries):
        taken: dict[tuple[str, float], Entry] = {}
        for entry in entries:
            if entry.position is None:
                raise InputError("has no position, though other jobs have", entry.place)
            rival = taken.setdefault((entry.machine, entry.position), entry)
            if rival.job != entry.job:
                cause = (
                    f"{rival.job} and {entry.job} both have position {entry.position:g} on {entry.machine}"
                )
                raise InputError(cause, entry.place)
        queues: dict[str, list[Entry]] = defaultdict(list)
        for entry in sorted(entries, key=lambda entry: entry.position or 0, reverse=True):
            queues[entry.machine].append(entry)
        entries = [queues[entry.machine].pop() for entry in entries]
    return [(entry.job, entry.machine) for entry in entries]


def _settle_numbering(stated: Stated, instance: Instance, choices: Choices) -> tuple[Reading, Reading]:
    machine_base = stated.machine_base if stated.machines_by_line else choices.machine_base
    entries = stated.entries
    jobs = readings((entry.job for entry in entries), instance.jobs, choices.job_base, stated.job_base)
    machines = readings(
        (entry.machine for entry in entries), instance.machines, machine_base, stated.machine_base
    )
    pairs = list(product(jobs, machines))
    if len(pairs) == 1:
        return pairs[0]
    explained = [pair for pair in pairs if 2 * _durations_explained(entries, instance, *pair) > len(entries)]
    if len(explained) == 1:
        return explained[0]
    kind, names, both = (
        ("job", instance.jobs, jobs) if len(jobs) > 1 else ("machine", instance.machines, machines)
    )
    cause = f"the {kind}s may be numbered from 0 or from 1"
    if text := min(both[0].found.keys() & both[1].found.keys(), default=None):
        cause += f" ({text.strip()} is {names[both[0].found[text]]} or {names[both[1].found[text]]})"
    raise InputError(f"{cause}; choose with --{kind}-base 0 or --{kind}-base 1")


def _durations_explained(entries: list[Entry], instance: Instance, jobs: Reading, machines: Reading) -> int:
    """How many entries last as long as their processing, or as that and their setup."""
    count = 0
    last: dict[int, int] = {}
    for entry in sorted(entries, key=lambda entry: entry.end or 0):
        job, k = jobs.found.get(entry.job), machines.found.get(entry.machine)
        start = entry.setup_start if entry.start is None else entry.start
        if job is not None and k is not None and start is not None and entry.end is not None:
            beyond = (entry.end - start) * instance.scale - int(instance.processing[job, k])
            count += min(abs(beyond), abs(beyond - instance.setup_time(k, last.get(k), job))) < 0.5
            last[k] = job
    return count


def _names(labels: list[str], reading: Reading, names: Sequence[str]) -> Iterator[str]:
    known = set(names)
    for text in labels:
        if text in reading.found:
            yield names[reading.found[text]]
        else:
            # The validator reports it; so a number out of range must not pass for a name.
            stranger = text.strip()
            while stranger in known:
                stranger = f"number {stranger}"
            yield stranger


def _describe(kind: str, reading: Reading, names: Sequence[str]) -> Iterator[str]:
    if reading.base is not None:
        yield f"Read {kind}s as numbers from {reading.base}, so {reading.base} is {names[0]} (--{kind}-base)."
    elif loose := [text for text, index in reading.found.items() if text.strip() != names[index].strip()]:
        example = f"{loose[0].strip()!r} is {names[reading.found[loose[0]]]}"
        yield f"Matched {kind}s by name, whatever their case and spacing: {example}."
