"""Finds a machine for each job, when the times have been chosen without them."""

from uprms.core.never import NEVER
from uprms.kernels import kernel
from uprms.kernels.arrays import Ints1D
from uprms.vns.shop import Shop


@kernel
def seat(shop: Shop, jobs: Ints1D, start: Ints1D, machine: Ints1D, following: Ints1D) -> None:
    """Put the jobs, in turn, into the gap that ends them soonest from their `start` on, and correct that.

    `following` is room for each machine's list of jobs, whose head is at the number of jobs + machine.
    """
    n = len(start)
    for link in range(len(following)):
        following[link] = -1
    for turn in range(n):
        job = jobs[turn]
        soonest, best_begin, best_link = NEVER, 0, 0
        for rank in range(shop.choice_count[job]):
            k = shop.choices[job, rank]
            length, begin, link = shop.processing[job, k], start[job], n + k
            if begin + length >= soonest:
                break
            while following[link] >= 0 and start[following[link]] < begin + length:
                link = following[link]
                begin = max(begin, start[link] + shop.processing[link, k])
            if begin + length < soonest:
                soonest, best_begin, best_link, machine[job] = begin + length, begin, link, k
        start[job] = best_begin
        following[job], following[best_link] = following[best_link], job
