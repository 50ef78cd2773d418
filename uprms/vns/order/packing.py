"""A start for hundreds or thousands of jobs that already packs well: the bulkiest job that fits goes next."""

import math

import numpy as np

from uprms.core.plan import Plan
from uprms.core.tables import Tables
from uprms.kernels import kernel
from uprms.kernels.arrays import Floats1D, Ints1D
from uprms.kernels.indexing import at
from uprms.vns.decoding.in_order import Floor, earliest, make_floor, place
from uprms.vns.shop import Shop

EAGERNESS = (0.3, 1.0)  # the first suits jobs without setups, the second those with
_MACHINES_TRIED = 2
_LOOKS = 4_000_000  # at a job, in all; about a tenth of a second


@kernel
def _pack(
    shop: Shop, floor: Floor, jobs: Ints1D, choice: int, bonus: Floats1D, machine: Ints1D, end: Ints1D
) -> None:
    """Each step chooses among the first `choice` of the `jobs` that are left."""
    for k in range(len(floor.last)):
        floor.last[k], floor.free[k] = -1, 0
    busy = clock = 0
    for step in range(len(jobs)):
        least, chosen, on, begin, finish = math.inf, 0, 0, 0, 0
        for position in range(step, min(step + choice, len(jobs))):
            job = jobs[at(position)]
            shortest = shop.duration[at(job), at(shop.choices[at(job), 0])]
            for rank in range(min(shop.choice_count[at(job)], _MACHINES_TRIED)):
                k = shop.choices[at(job), rank]
                if clock + shop.processing[at(job), at(k)] - shortest - bonus[at(job)] >= least:
                    break
                taken, ended = earliest(shop, floor, busy, clock, job, k)
                lost = ended - shortest - bonus[at(job)]
                if lost < least:
                    least, chosen, on, begin, finish = lost, position, k, taken, ended
        job, jobs[chosen] = jobs[chosen], jobs[step]
        machine[job], end[job], clock = on, finish, begin
        busy = place(floor, busy, job, on, begin, finish)


def packed(tables: Tables, shop: Shop, eagerness: float) -> Plan:
    """A job that takes all of every resource is preferred by `eagerness` typical durations."""
    jobs = np.arange(tables.jobs)
    demand = tables.demand[jobs, np.minimum(shop.choices[:, 0], tables.demand.shape[1] - 1)]
    bulk = (demand / tables.capacity).mean(axis=1)
    bonus = bulk * shop.duration.min(axis=1).mean() * eagerness
    machine, end = np.zeros((2, tables.jobs), np.int64)
    order = np.argsort(tables.instance.release, kind="stable")
    _pack(shop, make_floor(tables.machines), order, _LOOKS // tables.jobs, bonus, machine, end)
    return Plan.from_ends(tables.instance, machine, end)
