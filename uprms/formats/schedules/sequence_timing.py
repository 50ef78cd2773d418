"""Gives times to machine sequences."""

from collections import deque
from collections.abc import Callable
from heapq import heapify, heappop, heappush
from operator import add, gt, sub
from typing import NamedTuple

from uprms.formats.schedules.plant_timing import time_plant
from uprms.model import Instance, Schedule, ScheduledJob


class _Step(NamedTuple):
    row: int
    release: int  # the earliest start of processing that the release date allows
    setup: int
    lead: int  # how long before its processing it takes its resources
    processing: int
    demand: list[int]
    work_left: int  # on its machine, with its own


# Of the jobs that could take their resources next, the one with the least key does.
_Priority = Callable[[int, _Step], tuple[int, int]]
_PRIORITIES: tuple[_Priority, ...] = (
    lambda moment, step: (moment, -step.work_left),
    lambda moment, step: (moment, step.lead + step.processing),
    lambda moment, step: (moment - step.work_left // 4, moment),
)


def time_sequences(
    instance: Instance, pairs: list[tuple[str, str]], claim: int | None, notes: list[str]
) -> Schedule:
    """`pairs` are (job, machine), in each machine's order."""
    jobs, chosen = (time_plant if instance.is_plant else _time)(instance, pairs)
    if chosen:
        note = "The file has no times, and jobs compete for resources: this timing is one of several."
    else:
        note = "The file has no times, so each job was given its earliest."
    return Schedule(tuple(jobs), claim, timing="chosen" if chosen else "earliest", notes=(*notes, note))


def _time(instance: Instance, pairs: list[tuple[str, str]]) -> tuple[list[ScheduledJob], bool]:
    queues = _queues(instance, pairs)
    capacity = instance.capacity.tolist()
    earliest = _dispatch(queues, [], _PRIORITIES[0])
    starts = _dispatch(queues, capacity, _PRIORITIES[0]) if capacity else earliest
    steps = {step.row: step for queue in queues for step in queue}
    chosen = starts != earliest
    if chosen:
        timings = [starts, *(_dispatch(queues, capacity, priority) for priority in _PRIORITIES[1:])]
        starts = min(timings, key=lambda timing: max(timing[row] + steps[row].processing for row in timing))
    jobs = [
        ScheduledJob(
            job,
            machine,
            setup_start=starts[row] - steps[row].setup,
            start=starts[row],
            end=starts[row] + steps[row].processing,
        )
        for row, (job, machine) in enumerate(pairs)
    ]
    return jobs, chosen


def _queues(instance: Instance, pairs: list[tuple[str, str]]) -> list[list[_Step]]:
    jobs = {name: j for j, name in enumerate(instance.jobs)}
    machines = {name: k for k, name in enumerate(instance.machines)}
    rows: dict[str, list[int]] = {}
    for row, (_, machine) in enumerate(pairs):
        rows.setdefault(machine, []).append(row)
    rules, queues = instance.rules, []
    for machine, sequence in rows.items():
        k, previous = machines.get(machine), None
        queue: list[_Step] = []
        for row in sequence:
            job = jobs.get(pairs[row][0])
            if job is None or k is None:
                # The validator reports these. They take a tick, which keeps the order.
                queue.append(_Step(row, 0, 0, 0, 1, [], 0))
                continue
            setup = instance.setup_time(k, previous, job)
            release = int(instance.release[job]) + (0 if rules.setup_before_release else setup)
            lead = setup if rules.setup_holds_resources else 0
            processing = int(instance.processing[job, k]) or 1
            queue.append(_Step(row, release, setup, lead, processing, instance.demand_of(job, k).tolist(), 0))
            previous = job
        left = 0
        for index in reversed(range(len(queue))):
            left += queue[index].setup + queue[index].processing
            queue[index] = queue[index]._replace(work_left=left)
        queues.append(queue)
    return queues


def _dispatch(queues: list[list[_Step]], capacity: list[int], priority: _Priority) -> dict[int, int]:
    """Each row's start of processing. No job takes resources before the one that took some last."""
    waiting = [deque(queue) for queue in queues]
    starts: dict[int, int] = {}
    holders: list[tuple[int, list[int]]] = []  # a heap of (end, demand)
    free, now = capacity, 0

    def candidate(k: int, machine_free: int) -> tuple[tuple[int, int], int, int]:
        step = waiting[k][0]
        moment = max(step.release, machine_free + step.setup) - step.lead
        return priority(moment, step), moment, k

    ready = [candidate(k, 0) for k in range(len(waiting))]
    heapify(ready)
    while ready:
        _, moment, k = heappop(ready)
        step = waiting[k].popleft()
        if capacity and any(step.demand):
            now = max(now, moment)
            # A job that is over the capacity on its own waits for all others; the validator reports it.
            while holders and (holders[0][0] <= now or any(map(gt, step.demand, free))):
                end, returned = heappop(holders)
                free, now = list(map(add, free, returned)), max(now, end)
            moment, free = now, list(map(sub, free, step.demand))
            heappush(holders, (moment + step.lead + step.processing, step.demand))
        starts[step.row] = moment + step.lead
        if waiting[k]:
            heappush(ready, candidate(k, starts[step.row] + step.processing))
    return starts
