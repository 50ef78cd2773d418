"""What a Gantt chart shows, whatever draws it. Times are in ticks."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from uprms.model import Instance, Verdict, Violation, ViolationKind


@dataclass
class Bar:
    """One job on its machine. Bars that overlap share the lane: this one takes row `row` of `rows`."""

    job: str
    setup_start: int
    start: int
    end: int
    gated: int  # the start that must wait for the release
    held_from: int  # when it takes its resources
    release: int = 0
    demand: tuple[int, ...] = ()
    violations: list[int] = field(default_factory=list)  # their numbers, from 1
    row: int = 0
    rows: int = 1

    @property
    def span(self) -> tuple[int, int]:
        """A faulty schedule may have its times in any order."""
        times = (self.setup_start, self.start, self.end)
        return min(times), max(times)


class Mark(NamedTuple):
    """Where a violation happens."""

    number: int
    start: int
    end: int


class Moment(NamedTuple):
    time: int
    name: str


class Step(NamedTuple):
    start: int
    end: int
    use: int


@dataclass
class Lane:
    machine: str
    bars: list[Bar] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)


@dataclass
class Profile:
    resource: str
    capacity: int
    steps: list[Step]
    marks: list[Mark]

    @property
    def top(self) -> int:
        return max(1, self.capacity, *(step.use for step in self.steps))


@dataclass
class Scene:
    lanes: list[Lane]
    profiles: list[Profile]  # at most `MOST_PROFILES`, the overloaded ones for choice
    left: int
    right: int
    makespan: int | None
    false_claim: Mark | None

    @property
    def has_setups(self) -> bool:
        return any(bar.setup_start < bar.start for bar in self.bars)

    @property
    def has_releases(self) -> bool:
        return any(bar.release for bar in self.bars)

    @property
    def has_marks(self) -> bool:
        return any(lane.marks for lane in self.lanes) or any(profile.marks for profile in self.profiles)

    def moments(self, lower_bound: int | None) -> list[Moment]:
        """The times that get a line across the chart, the latest first."""
        moments = [] if self.makespan is None else [Moment(self.makespan, "makespan")]
        if lower_bound is not None and lower_bound != self.makespan and lower_bound <= self.right:
            moments.append(Moment(lower_bound, "bound"))
        if self.false_claim:
            moments.append(Moment(self.false_claim.start, "claimed"))
        return sorted(moments, reverse=True)

    @property
    def bars(self) -> list[Bar]:
        return [bar for lane in self.lanes for bar in lane.bars]


MOST_PROFILES = 12


def compose(instance: Instance, verdict: Verdict) -> Scene:
    lanes = _lanes(instance, verdict)
    places: defaultdict[str, list[tuple[Lane, Bar]]] = defaultdict(list)
    for lane in lanes.values():
        _share_rows(lane.bars)
        for bar in lane.bars:
            places[bar.job].append((lane, bar))
    overloads: defaultdict[str, list[Mark]] = defaultdict(list)
    false_claim = None
    for number, violation in enumerate(verdict.violations, 1):
        if violation.kind is ViolationKind.FALSE_MAKESPAN and violation.found is not None:
            false_claim = Mark(number, violation.found, violation.found)
        elif mark := _mark(number, violation):
            if violation.resource is not None:
                overloads[violation.resource].append(mark)
            elif violation.machine is not None:
                lanes[violation.machine].marks.append(mark)
        for job in violation.jobs:
            for lane, bar in places[job]:
                bar.violations.append(number)
                if violation.kind in (ViolationKind.DUPLICATE_JOB, ViolationKind.UNKNOWN_JOB):
                    lane.marks.append(Mark(number, *bar.span))
    bars = [bar for lane in lanes.values() for bar in lane.bars]
    times = [0, 1, *(time for bar in bars for time in (*bar.span, bar.release))]
    # A wild claim would squeeze the schedule out of the picture.
    if false_claim and not min(times) <= false_claim.start <= 2 * max(times):
        false_claim = None
    right = max(*times, false_claim.end if false_claim else 0)
    profiles = _profiles(instance, bars, overloads)
    return Scene(list(lanes.values()), profiles, min(times), right, verdict.makespan, false_claim)


def _mark(number: int, violation: Violation) -> Mark | None:
    if violation.start is None or violation.end is None:
        return None
    return Mark(number, *sorted((violation.start, violation.end)))


def _lanes(instance: Instance, verdict: Verdict) -> dict[str, Lane]:
    lanes = {machine: Lane(machine) for machine in instance.machines}
    machines = {name: number for number, name in enumerate(instance.machines)}
    jobs = {name: number for number, name in enumerate(instance.jobs)}
    for entry in verdict.schedule.jobs:
        assert entry.setup_start is not None and entry.start is not None and entry.end is not None
        gated = entry.start if instance.rules.setup_before_release else entry.setup_start
        held_from = entry.setup_start if instance.rules.setup_holds_resources else entry.start
        bar = Bar(entry.job, entry.setup_start, entry.start, entry.end, gated, held_from)
        if (job := jobs.get(entry.job)) is not None:
            bar.release = int(instance.release[job])
            bar.demand = tuple(instance.demand_of(job, machines[entry.machine]).tolist())
        lanes[entry.machine].bars.append(bar)
    return lanes


def _share_rows(bars: list[Bar]) -> None:
    """Put overlapping bars in rows of their own, so that none hides another."""
    most_rows = 4
    bars.sort(key=lambda bar: bar.span)
    clusters: list[tuple[list[Bar], list[int]]] = []  # the bars, and where each row ends
    for bar in bars:
        begin, end = bar.span
        if not clusters or begin >= max(clusters[-1][1]):
            clusters.append(([], [begin]))
        members, ends = clusters[-1]
        if begin < min(ends) and len(ends) < most_rows:
            ends.append(begin)
        bar.row = next((row for row, free in enumerate(ends) if free <= begin), ends.index(min(ends)))
        ends[bar.row] = max(ends[bar.row], end)
        members.append(bar)
    for members, ends in clusters:
        for bar in members:
            bar.rows = len(ends)


def _profiles(instance: Instance, bars: list[Bar], overloads: dict[str, list[Mark]]) -> list[Profile]:
    names = instance.resources
    shown = sorted(sorted(range(len(names)), key=lambda r: names[r] not in overloads)[:MOST_PROFILES])
    holders = [bar for bar in bars if bar.demand and bar.held_from < bar.end]
    moments = [bar.held_from for bar in holders] + [bar.end for bar in holders]
    times, moment_of = np.unique(np.array(moments, np.int64), return_inverse=True)
    profiles = []
    for resource in shown:
        amounts = np.array([bar.demand[resource] for bar in holders], np.int64)
        change = np.zeros(len(times), np.int64)
        np.add.at(change, moment_of, np.concatenate([amounts, -amounts]))
        spans, uses = pairwise(times[change != 0].tolist()), change.cumsum()[change != 0].tolist()
        steps = [Step(start, end, use) for (start, end), use in zip(spans, uses, strict=False)]
        name = names[resource]
        profiles.append(Profile(name, int(instance.capacity[resource]), steps, overloads.get(name, [])))
    return profiles
