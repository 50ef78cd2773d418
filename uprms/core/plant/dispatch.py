"""A quick schedule for a plant, with no kernel."""

from collections import deque
from graphlib import TopologicalSorter
from heapq import heappop, heappush

import numpy as np

from uprms.core.never import NEVER
from uprms.core.plan import Plan
from uprms.core.plant.tables import PlantTables
from uprms.core.plant.timetable import Timetable
from uprms.model import NO_DATE
from uprms.model.numbers import Ints

_MACHINES_TO_TRY = 3
# No job begins before all of this many that were placed last, which keeps the look for a gap short.
_LOOK_BACK = 50


def dispatch_plant(plant: PlantTables) -> Plan | None:
    """None if the rule finds no schedule that keeps the calendars and the deadlines."""
    for urgency in _urgencies(plant):
        plan = place_in_order(plant, _order(plant, urgency))
        if plan and (plan.end <= plant.instance.deadline).all():
            return plan
    return None


def _urgencies(plant: PlantTables) -> list[Ints]:
    """The least goes first. The first suits the objective; the second, if any, the deadlines."""
    it, weights = plant.instance, plant.instance.objective
    if weights.tardiness or weights.tardy_jobs or weights.max_tardiness:
        urgency = np.maximum(plant.back_through_precedences(it.due), plant.head)
    elif weights.completion:
        shortest = np.where(plant.usable, plant.processing, NEVER).min(axis=1)
        urgency = it.release + shortest * max(1, int(it.weight.max())) // np.maximum(it.weight, 1)
    else:
        urgency = it.release - plant.tail
    if (it.deadline == NO_DATE).all():
        return [urgency]
    return [np.minimum(urgency, plant.latest_end), plant.latest_end]


def _order(plant: PlantTables, urgency: Ints) -> list[int]:
    keys = list(zip(urgency.tolist(), plant.head.tolist(), range(plant.jobs), strict=True))
    sorter = TopologicalSorter(dict(enumerate(plant.instance.after)))
    sorter.prepare()
    ready: list[tuple[int, int, int]] = []
    order = []
    while sorter.is_active():
        for job in sorter.get_ready():
            heappush(ready, keys[job])
        order.append(heappop(ready)[2])
        sorter.done(order[-1])
    return order


def place_in_order(plant: PlantTables, order: list[int]) -> Plan | None:
    """Each job on the machine that is soonest done with it. Deadlines may be missed."""
    it, timetable = plant.instance, Timetable(plant)
    machines = np.arange(plant.machines)
    free, last = np.zeros(plant.machines, np.int64), np.full(plant.machines, -1)
    machine, end = [0] * plant.jobs, [0] * plant.jobs
    recent = deque([0], _LOOK_BACK if plant.binding.size else 0)
    for job in order:
        setup = np.where(last < 0, it.initial_setup[:, job], plant.setup[machines, last, plant.kind[job]])
        ready = np.maximum(plant.release[job], max((end[other] for other in it.after[job]), default=0))
        ready = np.maximum(np.maximum(free, min(recent, default=0)), ready - plant.early * setup)
        length = setup + plant.processing[job]
        # Counting the work a second time keeps a job off a slow machine that merely happens to be idle.
        cost = length + length * bool(it.deadline[job] == NO_DATE)
        hoped = np.where(plant.usable[job], ready + cost, NEVER)
        best = (NEVER, 0, 0)
        for tried, k in enumerate(hoped.argsort(kind="stable").tolist()):
            if hoped[k] >= best[0] or (tried >= _MACHINES_TO_TRY and best[0] < NEVER):
                break
            begin = timetable.first_fit(job, k, int(setup[k]), int(ready[k]))
            best = min(best, (begin + int(cost[k]), k, begin))
        urge, k, begin = best
        if urge == NEVER:
            return None
        timetable.take(job, k, int(setup[k]), begin)
        recent.append(begin)
        machine[job], end[job] = k, begin + int(length[k])
        free[k], last[k] = end[job], plant.kind[job]
    return Plan.from_ends(it, np.array(machine), np.array(end))
