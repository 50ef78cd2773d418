"""Turns the paper's solution into times.

Of the jobs that are next on their machines, the one with the highest priority is placed first, as early as
its machine, its release date and the resources allow. Priority thus settles only real conflicts: unlike in
`decode`, a job may run before one that was placed ahead of it, which takes a profile of resource use.
"""

from typing import NamedTuple

import numpy as np

from uprms.core.jit import inline, kernel
from uprms.core.tables import NEVER
from uprms.model.numbers import Ints
from uprms.vns.paper_solution import Solution
from uprms.vns.shop import Shop, at, demand_word, setup_time


class Timeline(NamedTuple):
    end: Ints  # [job]: the result
    successor: Ints  # [job]: the next on its machine, or -1
    waiting: Ints  # [machine]: its next job, or -1
    last: Ints  # [machine]: its latest job, or -1
    # The profile is a linked list of steps, in each of which the use is constant. Step 1 closes it.
    since: Ints  # [step]: when it begins
    after: Ints  # [step]: the next step
    use: Ints  # [step, word], packed as in Shop
    reached: Ints  # [machine]: the step that begins when it becomes free


def make_timeline(shop: Shop) -> Timeline:
    jobs, machines = shop.processing.shape
    steps = 2 * jobs + 2
    shapes = (jobs, jobs, machines, machines, steps, steps, (steps, len(shop.guard)), machines)
    return Timeline(*(np.zeros(shape, np.int64) for shape in shapes))


@inline
def _overloads(shop: Shop, line: Timeline, step: int, job: int, machine: int) -> bool:
    excess = 0
    for word in range(len(shop.guard)):
        excess |= (line.use[at(step), word] + demand_word(shop, word, job, machine)) & shop.guard[word]
    return excess != 0


@inline
def _split(line: Timeline, step: int, time: int, new: int) -> None:
    line.since[at(new)] = time
    line.after[at(new)] = line.after[at(step)]
    line.after[at(step)] = new
    for word in range(line.use.shape[1]):
        line.use[at(new), word] = line.use[at(step), word]


@inline
def _take_resources(shop: Shop, line: Timeline, job: int, machine: int, begin: int, length: int) -> int:
    """Hold them for `length` from the first time at or after `begin` that has room; returns the end."""
    first = line.reached[at(machine)]
    while line.since[at(line.after[at(first)])] <= begin:
        first = line.after[at(first)]
    step = first
    while line.since[at(step)] < begin + length:
        if _overloads(shop, line, step, job, machine):
            first = line.after[at(step)]
            begin = line.since[at(first)]
        step = line.after[at(step)]
    # Each job owns two steps, for its begin and its end.
    if line.since[at(first)] < begin:
        _split(line, first, begin, 2 * job + 2)
        first = 2 * job + 2
    step, end = first, begin + length
    while line.since[at(step)] < end:
        if line.since[at(line.after[at(step)])] > end:
            _split(line, step, end, 2 * job + 3)
        for word in range(len(shop.guard)):
            line.use[at(step), word] += demand_word(shop, word, job, machine)
        step = line.after[at(step)]
    line.reached[at(machine)] = step
    return end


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
    for machine in range(len(line.last)):
        line.waiting[machine] = line.last[machine] = -1
        line.reached[machine] = 0
    for position in range(len(solution.order) - 1, -1, -1):
        job = solution.order[at(position)]
        line.successor[at(job)] = line.waiting[at(solution.machine[at(job)])]
        line.waiting[at(solution.machine[at(job)])] = job
    line.since[0], line.after[0], line.since[1] = 0, 1, NEVER
    for word in range(len(shop.guard)):
        line.use[0, word] = shop.empty[word]

    makespan = 0
    for _ in range(len(solution.order)):
        job = _next_job(solution, line)
        machine = solution.machine[at(job)]
        previous = line.last[at(machine)]
        setup = setup_time(shop, machine, previous, job)
        free = line.end[at(previous)] if previous >= 0 else 0
        begin = max(free, shop.release[at(job)] - shop.early * setup) + (1 - shop.holds) * setup
        length = shop.holds * setup + shop.processing[at(job), at(machine)]
        end = _take_resources(shop, line, job, machine, begin, length) if len(shop.guard) else begin + length
        line.end[at(job)], line.last[at(machine)] = end, job
        line.waiting[at(machine)] = line.successor[at(job)]
        makespan = max(makespan, end)
    return makespan
