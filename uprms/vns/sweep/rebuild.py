"""The move that takes a few jobs off, and puts each back where it adds the least priced work."""

import math
from typing import NamedTuple

import numpy as np

from uprms.kernels import inline
from uprms.kernels.arrays import Floats1D, Ints1D
from uprms.kernels.indexing import at
from uprms.kernels.random import Random, below, uniform
from uprms.vns.sequences.state import detour
from uprms.vns.shop import Shop, some_machine
from uprms.vns.sweep.lines import Lines, editable
from uprms.vns.sweep.outlook import Outlook, link_price

_MOST_STRINGS = 3  # of one or two jobs
_NOISE = 0.02  # in job lengths


class Bench(NamedTuple):
    jobs: Ints1D  # those taken off
    gained: Floats1D  # [machine]: load, in this move


def make_bench(machines: int) -> Bench:
    return Bench(np.zeros(2 * _MOST_STRINGS + 8, np.int64), np.zeros(machines + 8))


@inline
def _book(
    shop: Shop, outlook: Outlook, bench: Bench, k: int, around: tuple[int, int, int], sign: int
) -> float:
    """Count the middle job's load in or out, and return its price."""
    before, job, after = around
    bench.gained[at(k)] += sign * (shop.processing[at(job), at(k)] + detour(shop, k, before, job, after))
    price: float = outlook.job_price[at(job), at(k)] + link_price(shop, outlook, k, before, job)
    price += link_price(shop, outlook, k, job, after) - link_price(shop, outlook, k, before, after)
    return sign * price


@inline
def _cheapest_place(
    shop: Shop,
    lines: Lines,
    outlook: Outlook,
    bench: Bench,
    random: Random,
    lowest: Ints1D,
    job: int,
    barred: tuple[int, int],
    crowding: float,
) -> tuple[int, int]:
    """The machine and the slot, or slot 0. `barred` is a machine, and a job there that it may not follow."""
    least, best_machine, best_slot = math.inf, 0, 0
    for rank in range(shop.choice_count[at(job)]):
        k = shop.choices[at(job), rank]
        processing, price = shop.processing[at(job), at(k)], outlook.job_price[at(job), at(k)]
        gained, row = bench.gained[at(k)], at(lines.row[at(k)])
        if price + crowding * processing * (2 * gained + processing) >= least:
            continue
        first, stop = lowest[at(k)], lines.length[row] + 2
        overlooked, avoided = first + below(random, 2 * (stop - first)), barred[1] if k == barred[0] else -2
        slot, shortest = 0, 2**62
        for place in range(first, stop):
            before = lines.jobs[row, at(place - 1)]
            added = detour(shop, k, before, job, lines.jobs[row, at(place)])
            if added < shortest and place != overlooked and before != avoided:
                slot, shortest = place, added
        load = shortest + processing
        price += shortest * outlook.setup_price[at(job), at(k)] + crowding * load * (2 * gained + load)
        price += _NOISE * outlook.job_length * uniform(random)
        if slot and price < least:
            least, best_machine, best_slot = price, k, slot
    return best_machine, best_slot


@inline
def rebuild(
    shop: Shop,
    lines: Lines,
    outlook: Outlook,
    bench: Bench,
    random: Random,
    lowest: Ints1D,
    k: int,
    slot: int,
    crowding: float,
) -> float:
    """Begins with the job at that slot, which must go elsewhere. Returns the priced work that was added.

    No slot before a machine's `lowest` is touched. `crowding` is the price of the square of a change in load.
    """
    for machine in range(len(lowest)):
        bench.gained[machine] = 0
    row = at(lines.row[at(k)])
    opener, home = lines.jobs[row, at(slot)], (k, lines.jobs[row, at(slot - 1)])
    count, cost = 0, 0.0
    for _ in range(1 + below(random, _MOST_STRINGS)):
        for _ in range(min(1 + (below(random, 3) == 0), lines.length[at(lines.row[at(k)])] + 1 - slot)):
            row = at(editable(lines, k))
            job = bench.jobs[at(count)] = lines.jobs[row, at(slot)]
            around = (lines.jobs[row, at(slot - 1)], job, lines.jobs[row, at(slot + 1)])
            count, cost = count + 1, cost + _book(shop, outlook, bench, k, around, -1)
            for later in range(slot, lines.length[row] + 1):
                lines.jobs[row, at(later)] = lines.jobs[row, at(later + 1)]
            lines.length[row] -= 1
        # Next, make room on a machine that suits one of these jobs.
        k = some_machine(shop, random, bench.jobs[at(below(random, count))])
        slot = lowest[at(k)] + below(random, lines.length[at(lines.row[at(k)])] + 1 - lowest[at(k)])
    for left in range(count, 0, -1):
        pick = below(random, left)
        job, bench.jobs[at(pick)] = bench.jobs[at(pick)], bench.jobs[at(left - 1)]
        barred = home if job == opener else (-1, -1)
        k, slot = _cheapest_place(shop, lines, outlook, bench, random, lowest, job, barred, crowding)
        if not slot:
            return math.inf
        row = at(editable(lines, k))
        around = (lines.jobs[row, at(slot - 1)], job, lines.jobs[row, at(slot)])
        cost += _book(shop, outlook, bench, k, around, 1)
        lines.length[row] += 1
        for later in range(lines.length[row], slot - 1, -1):
            lines.jobs[row, at(later + 1)] = lines.jobs[row, at(later)]
        lines.jobs[row, at(slot)] = job
    return cost
