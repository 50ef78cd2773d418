"""A quick schedule, in plain numpy so that there is one before any kernel has been compiled."""

import heapq

import numpy as np

from uprms.core.never import NEVER
from uprms.core.plan import Plan
from uprms.core.plant.dispatch import dispatch_plant
from uprms.core.run import Run
from uprms.core.tables import Tables
from uprms.model.numbers import Ints

MOST_JOBS_TO_DISPATCH = 2000  # beyond, the search's own starts are both quicker and better


def post_first_schedule(run: Run) -> None:
    """A plant may get none."""
    if plan := dispatch_plant(run.tables.plant) if run.instance.is_plant else dispatch(run.tables):
        run.board.offer(plan, "dispatch")


def dispatch(tables: Tables) -> Plan:
    """Take the jobs by earliest release date, each on the machine that is soonest done with it."""
    instance = tables.instance
    holds, early = instance.rules.setup_holds_resources, instance.rules.setup_before_release
    machines = np.arange(tables.machines)
    free, row = np.zeros((2, tables.machines), np.int64)
    machine, end = np.zeros((2, tables.jobs), np.int64)
    running: list[tuple[int, int]] = []  # (end, job)
    held: dict[int, Ints] = {}
    spare = tables.capacity.copy()
    clock = 0  # no job takes its resources before the one before it did
    for job in np.argsort(instance.release, kind="stable").tolist():
        setup, processing = tables.setup[machines, row, job].astype(np.int64), tables.processing[job]
        ready = np.maximum(free, instance.release[job] - early * setup)
        taken, holding = (ready, setup + processing) if holds else (ready + setup, processing)
        # Counting the work a second time keeps a job off a slow machine that merely happens to be idle.
        urge = np.maximum(taken, clock) + holding + setup + processing
        k = int(np.where(processing > 0, urge, NEVER).argmin())
        begin = max(clock, int(taken[k]))
        if spare.size:
            held[job] = tables.demand[job, min(k, tables.demand.shape[1] - 1)]
            spare -= held[job]
            while running and (running[0][0] <= begin or spare.min() < 0):
                ended, other = heapq.heappop(running)
                spare += held.pop(other)
                begin = max(begin, ended)
            clock = begin
            heapq.heappush(running, (begin + int(holding[k]), job))
        machine[job], end[job] = k, begin + holding[k]
        free[k], row[k] = end[job], min(job + 1, tables.setup.shape[1] - 1)
    return Plan.from_ends(instance, machine, end)
