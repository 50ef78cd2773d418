"""Turns the paper's solution into times.

Of the jobs that are next on their machines, the one with the highest priority is placed first, as early as
its machine, its release date and the resources allow. Priority thus settles only real conflicts.
"""

from typing import NamedTuple

import numpy as np

from uprms.kernels import inline, kernel
from uprms.kernels.arrays import Ints1D
from uprms.kernels.indexing import at
from uprms.vns.decoding.in_order import Floor, make_floor
from uprms.vns.decoding.into_gaps import Profile, append, clear, make_profile
from uprms.vns.paper.solution import Solution
from uprms.vns.shop import Shop


class Timeline(NamedTuple):
    end: Ints1D  # [job]: the result
    successor: Ints1D  # [job]: the next on its machine, or -1
    waiting: Ints1D  # [machine]: its next job, or -1
    floor: Floor
    profile: Profile


def make_timeline(shop: Shop) -> Timeline:
    jobs, machines = shop.processing.shape
    end, successor, waiting = (np.zeros(size, np.int64) for size in (jobs, jobs, machines))
    return Timeline(end, successor, waiting, make_floor(machines), make_profile(shop))


@inline
def _next_job(solution: Solution, line: Timeline) -> int:
    chosen, highest = -1, len(solution.order)
    for machine in range(len(line.waiting)):
        job = line.waiting[machine]
        if job >= 0 and solution.priority[at(job)] < highest:
            chosen, highest = job, solution.priority[at(job)]
    return chosen


@kernel
def time_jobs(shop: Shop, solution: Solution, line: Timeline) -> int:
    """Fill in `line.end` and return the makespan. Every job must be on a machine that it can use."""
    for machine in range(len(line.waiting)):
        line.waiting[machine] = -1
    for position in range(len(solution.order) - 1, -1, -1):
        job = solution.order[at(position)]
        line.successor[at(job)] = line.waiting[at(solution.machine[at(job)])]
        line.waiting[at(solution.machine[at(job)])] = job
    clear(shop, line.profile, line.floor)
    makespan = 0
    for _ in range(len(solution.order)):
        job = _next_job(solution, line)
        machine = solution.machine[at(job)]
        append(shop, line.profile, line.floor, job, machine)
        line.end[at(job)], line.waiting[at(machine)] = line.floor.free[at(machine)], line.successor[at(job)]
        makespan = max(makespan, line.end[at(job)])
    return makespan
