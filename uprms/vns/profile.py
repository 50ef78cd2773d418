"""Decodes a job order against a profile of resource use, so that a job may go ahead of earlier ones.

Where the machines are the bottleneck, a change on one of them then leaves the others' times alone.
"""

from typing import NamedTuple

import numpy as np

from uprms.core.jit import inline
from uprms.core.tables import NEVER
from uprms.model.numbers import Ints
from uprms.vns.decode import Floor
from uprms.vns.shop import Shop, at, demand_word, setup_time


class Profile(NamedTuple):
    time: Ints  # [step]: when it begins; NEVER after the last
    use: Ints  # [word, step], packed as in Shop


def make_profile(shop: Shop) -> Profile:
    steps = 2 * len(shop.release) + 2
    return Profile(np.zeros(steps, np.int64), np.zeros((len(shop.guard), steps), np.int64))


@inline
def _split(profile: Profile, steps: int, step: int, time: int) -> int:
    """Begin a new step at `time`, which lies inside `step`. Returns the number of steps."""
    for later in range(steps, step, -1):
        profile.time[at(later + 1)] = profile.time[at(later)]
    profile.time[at(step + 1)] = time
    for word in range(len(profile.use)):
        for later in range(steps - 1, step - 1, -1):
            profile.use[word, at(later + 1)] = profile.use[word, at(later)]
    return steps + 1


@inline
def _reserve(
    shop: Shop, profile: Profile, steps: int, job: int, k: int, taken: int, length: int
) -> tuple[int, int]:
    """Book the first stretch from `taken` on in which the job fits. Returns the steps and its beginning."""
    first = steps - 1
    while profile.time[at(first)] > taken:
        first -= 1
    stop = first
    while profile.time[at(stop)] < taken + length:
        overload = 0
        for word in range(len(shop.guard)):
            overload |= (profile.use[word, at(stop)] + demand_word(shop, word, job, k)) & shop.guard[word]
        stop += 1
        if overload:
            first, taken = stop, profile.time[at(stop)]
    if profile.time[at(stop)] > taken + length:
        steps = _split(profile, steps, stop - 1, taken + length)
    if profile.time[at(first)] < taken:
        steps = _split(profile, steps, first, taken)
        first, stop = first + 1, stop + 1
    for word in range(len(shop.guard)):
        for step in range(first, stop):
            profile.use[word, at(step)] += demand_word(shop, word, job, k)
    return steps, taken


@inline
def fit_in(
    shop: Shop,
    profile: Profile,
    floor: Floor,
    order: Ints,
    machine: Ints,
    taken: Ints,
    load: Ints,
    limit: int,
) -> int:
    """Fill in when each job takes its resources. Returns the makespan, or NEVER once it must pass `limit`.

    `load` is each machine's sum of least durations.
    """
    left = floor.running
    for k in range(len(floor.last)):
        floor.last[k], floor.free[k], left[k] = -1, 0, load[k]
    steps, makespan = 1, 0
    profile.time[0], profile.time[1] = 0, NEVER
    for word in range(len(shop.guard)):
        profile.use[word, 0] = shop.empty[word]
    for position in range(len(order)):
        job = order[position]
        k = machine[at(job)]
        setup = setup_time(shop, k, floor.last[at(k)], job)
        ready = max(floor.free[at(k)], shop.release[at(job)] - shop.early * setup) + (1 - shop.holds) * setup
        length = shop.holds * setup + shop.processing[at(job), at(k)]
        steps, begin = _reserve(shop, profile, steps, job, k, ready, length)
        taken[at(job)], floor.last[at(k)], floor.free[at(k)] = begin, job, begin + length
        left[at(k)] -= shop.duration[at(job), at(k)]
        if begin + length + left[at(k)] > limit:
            return NEVER
        makespan = max(makespan, begin + length)
    return makespan
