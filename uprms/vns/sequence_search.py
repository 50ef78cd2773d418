"""Annealing over machine sequences, for instances whose resources cannot bind.

A move takes a few strings of jobs off related machines, puts each job back where it costs least, and
mends the new links by exchanging blocks. The cost is the machines' weighted ends, plus a penalty on every
tick above a target just under the best makespan.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uprms.core.jit import inline, kernel
from uprms.core.plan import Plan
from uprms.core.random import Random, below, uniform
from uprms.core.tables import NEVER, Tables
from uprms.model.numbers import Ints
from uprms.vns.sequences import (
    Sequences,
    best_exchange,
    cheapest_slot,
    copy_sequence,
    exchange_blocks,
    insert,
    job_end,
    make_sequences,
    remove,
    soonest_slot,
    timed,
)
from uprms.vns.shop import Shop, at

P = np.zeros(40)
P[:8] = 3, 3, 2.0, 30, 1, 0.5, 5, 1.0
P[20:22] = 0.3, 0.03
STAT = np.zeros(8, np.int64)


class Work(NamedTuple):
    current: Sequences
    saved: Sequences  # the changed machines, as they were before the move
    best: Sequences
    weight: NDArray[np.float64]  # [machine]
    changed: Ints  # the machines that the move has changed
    removed: Ints
    loose: Ints  # [job + 1]: 1 if the link after it is new
    ends: Ints
    released: bool  # some job has a release date


@inline
def _cost(work: Work, k: int, end: int, target: int, P) -> float:
    cost: float = work.weight[at(k)] * (end + P[2] * max(0, end - target))
    return cost


@inline
def _touch(work: Work, changed: int, k: int) -> int:
    for slot in range(changed):
        if work.changed[slot] == k:
            return changed
    copy_sequence(work.current, work.saved, k)
    work.changed[at(changed)] = k
    return changed + 1


@inline
def _ruin(shop: Shop, work: Work, random: Random, target: int, P) -> tuple[int, int]:
    lines = work.current
    machines = len(lines.count)
    k = below(random, machines)
    if below(random, 100) < P[3]:
        for _ in range(machines):
            if lines.end[at(k)] > target:
                break
            k = k + 1 if k + 1 < machines else 0
    changed = removed = 0
    for _ in range(1 + below(random, int(P[0]))):
        if lines.count[at(k)]:
            changed = _touch(work, changed, k)
            length = 1 + below(random, min(lines.count[at(k)], int(P[1])))
            slot = 1 + below(random, lines.count[at(k)] - length + 1)
            for _ in range(length):
                work.removed[at(removed)] = remove(shop, lines, k, slot)
                removed += 1
            work.loose[at(lines.jobs[at(k), at(slot - 1)] + 1)] = 1
            if work.released:
                lines.end[at(k)] = timed(shop, lines, k, work.ends)
        if removed:
            # Next, make room on a machine that suits one of these jobs.
            job = work.removed[at(below(random, removed))]
            rank = 0
            while below(random, 10) < P[6]:
                rank += 1
            k = shop.choices[at(job), at(rank % shop.choice_count[at(job)])]
        else:
            k = below(random, machines)
    return changed, removed


@inline
def _reinsert(
    shop: Shop, work: Work, random: Random, job: int, changed: int, target: int, ordered: bool, P
) -> int:
    lines = work.current
    least, best_machine, best_slot, best_end = math.inf, -1, 0, 0
    rank = 0
    while rank < shop.choice_count[at(job)] or best_machine < 0:
        k = shop.choices[at(job), at(rank % shop.choice_count[at(job)])]
        rank += 1
        processing = shop.processing[at(job), at(k)]
        now = _cost(work, k, lines.end[at(k)], target, P)
        if not work.released:
            if work.weight[at(k)] * processing >= least:
                break
            if _cost(work, k, lines.end[at(k)] + processing, target, P) - now >= least:
                continue
            slot, end = cheapest_slot(shop, lines, random, k, job, 1 if ordered else lines.count[at(k)] + 1)
        else:
            slot, end = soonest_slot(shop, lines, random, k, job, work.ends)
        added = _cost(work, k, end, target, P) - now
        if slot and added < least and below(random, 50):
            least, best_machine, best_slot, best_end = added, k, slot, end
    changed = _touch(work, changed, best_machine)
    insert(lines, best_machine, best_slot, job, best_end)
    work.loose[at(job + 1)] = work.loose[at(lines.jobs[at(best_machine), at(best_slot - 1)] + 1)] = 1
    return changed


@inline
def _mend(shop: Shop, work: Work, k: int) -> None:
    """Exchange blocks at the new links until that saves no more."""
    lines = work.current
    cut = 0
    while cut <= lines.count[at(k)]:
        tail = lines.jobs[at(k), at(cut)] + 1
        cut += 1
        if not work.loose[at(tail)]:
            continue
        work.loose[at(tail)] = 0
        saving, first, middle, stop = best_exchange(shop, lines, k, cut - 1)
        if not saving:
            continue
        exchange_blocks(lines, k, first, middle, stop)
        middle = first + stop - middle
        end = timed(shop, lines, k, work.ends) if work.released else lines.end[at(k)] - saving
        if end > lines.end[at(k)]:
            exchange_blocks(lines, k, first, middle, stop)
            continue
        lines.end[at(k)] = end
        for slot in (first, middle, stop):
            work.loose[at(lines.jobs[at(k), at(slot - 1)] + 1)] = 1
        cut = 0


@inline
def _makespan(lines: Sequences) -> int:
    makespan = 0
    for k in range(len(lines.end)):
        makespan = max(makespan, lines.end[k])
    return makespan


@inline
def _rise(work: Work, changed: int, target: int, P) -> float:
    rise = 0.0
    for slot in range(changed):
        k = work.changed[slot]
        rise += _cost(work, k, work.current.end[at(k)], target, P) - _cost(
            work, k, work.saved.end[at(k)], target, P
        )
    return rise


@kernel
def _anneal(shop: Shop, work: Work, random: Random, moves: int, heat: float, P, STAT) -> None:
    lines = work.current
    machines = len(lines.count)
    ordered = shop.setup.shape[1] > 2
    target = _makespan(work.best) - 1
    for _ in range(moves):
        limit = -heat * math.log(uniform(random))
        changed, removed = _ruin(shop, work, random, target, P)
        for left in range(removed, 0, -1):
            pick = below(random, left)
            job = work.removed[at(pick)]
            work.removed[at(pick)] = work.removed[at(left - 1)]
            changed = _reinsert(shop, work, random, job, changed, target, ordered, P)
        rise = _rise(work, changed, target, P)
        STAT[0] += 1
        if ordered and P[4] and rise != 0 and rise < limit + P[8]:
            STAT[1] += 1
            for slot in range(changed):
                work.loose[0] = 1
                _mend(shop, work, work.changed[slot])
            rise = _rise(work, changed, target, P)
        else:
            for slot in range(changed):
                k = work.changed[slot]
                for q in range(lines.count[k] + 1):
                    work.loose[at(lines.jobs[at(k), q] + 1)] = 0
        if rise > limit:
            for slot in range(changed):
                copy_sequence(work.saved, lines, work.changed[slot])
            continue
        STAT[2] += rise != 0
        if _makespan(lines) <= target:
            target = _makespan(lines) - 1
            for k in range(machines):
                copy_sequence(lines, work.best, k)


@kernel
def _time_jobs(shop: Shop, lines: Sequences, ends: Ints, machine: Ints, end: Ints) -> None:
    for k in range(len(lines.count)):
        lines.end[k] = timed(shop, lines, k, ends)
        for slot in range(1, lines.count[k] + 1):
            machine[lines.jobs[k, slot]], end[lines.jobs[k, slot]] = k, ends[slot]


class SequenceSearch:
    def __init__(self, tables: Tables, shop: Shop, random: Random, weight) -> None:
        n, m = tables.jobs, tables.machines
        cost = np.where(tables.usable, weight * (tables.processing + tables.least_setup), np.inf)
        shop = shop._replace(choices=np.argsort(cost, axis=1, kind="stable"))
        self._tables, self._shop, self._random = tables, shop, random
        current, saved, best = (make_sequences(n, m) for _ in range(3))
        changed, removed, loose, ends = np.zeros((4, n + m + 16), np.int64)
        released = bool(tables.instance.release.any())
        self._work = Work(current, saved, best, weight, changed, removed, loose, ends, released)
        ranked = np.sort(cost, axis=1)
        self.regret = float((np.nan_to_num(ranked[:, min(1, m - 1)] - ranked[:, 0], posinf=0)).mean())
        self.spread = float(tables.setup[:, 1:].std())
        self.hot, self.cold = (P[i] * (self.regret + self.spread * P[9] + 1) for i in (20, 21))
        self.chunk, self.first_cycle = 1 + 100_000 // (n + 30), 50 * n * n
        P[8] = P[7] * self.spread

    def load(self, plan: Plan) -> None:
        for lines in (self._work.current, self._work.best):
            for k in range(self._tables.machines):
                jobs = plan.sequence(k)
                lines.count[k] = len(jobs)
                lines.jobs[k, 1 : len(jobs) + 2] = np.append(jobs, -1)
            self._timed(lines)

    def anneal(self, moves: int, heat: float) -> None:
        _anneal(self._shop, self._work, self._random, moves, heat, P, STAT)

    @property
    def makespan(self) -> int:
        return int(self._work.best.end.max())

    def best(self) -> Plan:
        return Plan.from_ends(self._tables.instance, *self._timed(self._work.best))

    def _timed(self, lines: Sequences) -> tuple[Ints, Ints]:
        machine, end = np.zeros((2, self._tables.jobs), np.int64)
        _time_jobs(self._shop, lines, self._work.ends, machine, end)
        return machine, end
