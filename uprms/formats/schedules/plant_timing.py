"""Gives times to a plant's machine sequences."""

from bisect import bisect_right
from collections import defaultdict, deque
from heapq import heappop, heappush
from typing import NamedTuple

from uprms.model import InputError, Instance, ScheduledJob


class _Step(NamedTuple):
    row: int
    job: int
    machine: int
    setup: int
    length: int  # with the setup


class _Use:
    """One resource's capacity over time, and the jobs that have been given some."""

    def __init__(self, instance: Instance, resource: int) -> None:
        usual, calendar = int(instance.capacity[resource]), instance.calendar[resource]
        self._instance, self._resource = instance, resource
        self._changes = [time for row in calendar for time in row[:2]]
        self._capacities = [usual, *(capacity for row in calendar for capacity in (row[2], usual))]
        self._holders: list[tuple[int, int, int]] = []  # (from, to, amount)
        self._forgotten = 0  # nothing may be taken before this

    def _span(self, step: _Step, begin: int) -> tuple[int, int, int]:
        held = self._instance.held_during(self._resource)
        since = begin + step.setup * (held == "processing")
        until = begin + (step.setup if held == "setup" else step.length)
        return since, until, int(self._instance.demand_of(step.job, step.machine)[self._resource])

    def delay(self, step: _Step, begin: int) -> int | None:
        """How long the step must wait at least; None if for ever."""
        since, until, amount = self._span(step, begin)
        if not amount or since == until:
            return 0
        if since < self._forgotten:
            return self._forgotten - since
        changes = self._changes[bisect_right(self._changes, since) : bisect_right(self._changes, until - 1)]
        for time in [since, *changes, *(a for a, _, _ in self._holders if since < a < until)]:
            holders, place = (
                [h for h in self._holders if h[0] <= time < h[1]],
                bisect_right(self._changes, time),
            )
            if amount + sum(holder[2] for holder in holders) > self._capacities[place]:
                relief = [*(holder[1] for holder in holders), *self._changes[place : place + 1]]
                return min(relief) - since if relief else None
        return 0

    def take(self, step: _Step, begin: int) -> None:
        self._holders.append(self._span(step, begin))
        if len(self._holders) > 20 + 3 * len(self._instance.machines):
            self._forgotten = max(self._forgotten, self._holders.pop(0)[1])


def time_plant(instance: Instance, pairs: list[tuple[str, str]]) -> tuple[list[ScheduledJob], bool]:
    """The jobs with times, and whether these are one choice of several.

    Where they break a rule, so does every timing of the sequences. If that is not certain, this refuses.
    """
    queues = _queues(instance, pairs)
    steps = [step for queue in queues.values() for step in queue]
    earliest = _begins(instance, queues, [])
    begins = _begins(instance, queues, [_Use(instance, r) for r in range(len(instance.resources))])
    assert earliest is not None

    def keeps_deadlines(timing: dict[int, int]) -> bool:
        return all(timing[step.row] + step.length <= instance.deadline[step.job] for step in steps)

    if begins is None or not keeps_deadlines(begins):
        empty = [_Use(instance, r) for r in range(len(instance.resources))]
        if keeps_deadlines(earliest) and all(
            _fit(instance, s, earliest[s.row], empty) is not None for s in steps
        ):
            raise InputError(
                "has no times, and jobs compete for resources. The timing that we tried misses a deadline or "
                "a calendar, but another may not; give each job a start or an end"
            )
    begins = begins or earliest
    # The validator reports the rows that name no job or machine of the instance, wherever they stand.
    jobs = [ScheduledJob(job, machine, start=0) for job, machine in pairs]
    for step in steps:
        begin = begins[step.row]
        jobs[step.row] = ScheduledJob(
            *pairs[step.row], setup_start=begin, start=begin + step.setup, end=begin + step.length
        )
    return jobs, begins != earliest


def _queues(instance: Instance, pairs: list[tuple[str, str]]) -> dict[int, list[_Step]]:
    job_number = {name: j for j, name in enumerate(instance.jobs)}
    machine_number = {name: k for k, name in enumerate(instance.machines)}
    queues: dict[int, list[_Step]] = defaultdict(list)
    for row, (name, machine) in enumerate(pairs):
        if name in job_number and machine in machine_number:
            job, k = job_number[name], machine_number[machine]
            setup = instance.setup_time(k, queues[k][-1].job if queues[k] else None, job)
            queues[k].append(_Step(row, job, k, setup, setup + (int(instance.processing[job, k]) or 1)))
    return queues


def _begins(instance: Instance, queues: dict[int, list[_Step]], uses: list[_Use]) -> dict[int, int] | None:
    """Each row's start of setup: the job that can begin first does. None if one finds no room."""
    waiting, free = {k: deque(queue) for k, queue in queues.items()}, dict.fromkeys(queues, 0)
    listed = {step.job for queue in queues.values() for step in queue}
    begins: dict[int, int] = {}
    ends: dict[int, int] = {}
    ready: list[tuple[int, int]] = []  # a heap of (moment, machine)
    blocked: dict[int, list[int]] = {}  # machines, by a job that their next one waits for

    def enqueue(k: int, regardless: bool = False) -> None:
        step = waiting[k][0]
        others = [other for other in instance.after[step.job] if other in listed]
        if not regardless and (missing := [other for other in others if other not in ends]):
            blocked.setdefault(missing[-1], []).append(k)
        else:
            release = max([instance.release_on(step.job, k), *(ends.get(other, 0) for other in others)])
            heappush(ready, (max(free[k], release - step.setup * instance.rules.setup_before_release), k))

    for k in waiting:
        enqueue(k)
    while ready or blocked:
        if not ready:  # the sequences contradict the precedences, which the validator reports
            for k in blocked.popitem()[1]:
                enqueue(k, regardless=True)
        moment, k = heappop(ready)
        step = waiting[k].popleft()
        if (begin := _fit(instance, step, moment, uses)) is None:
            return None
        for use in uses:
            use.take(step, begin)
        begins[step.row] = begin
        ends[step.job] = free[k] = begin + step.length
        for machine in [*blocked.pop(step.job, ()), *([k] if waiting[k] else [])]:
            enqueue(machine)
    return begins


def _fit(instance: Instance, step: _Step, begin: int, uses: list[_Use]) -> int | None:
    downtime = instance.downtime[step.machine]
    while True:
        stop = bisect_right(downtime, begin, key=lambda span: span[1])
        wait = (
            downtime[stop][1] - begin
            if stop < len(downtime) and downtime[stop][0] < begin + step.length
            else 0
        )
        for use in uses:
            if (delay := use.delay(step, begin)) is None:
                return None
            wait = max(wait, delay)
        if not wait:
            return begin
        begin += wait
