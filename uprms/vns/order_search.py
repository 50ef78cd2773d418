"""Annealing over job orders, for instances whose resources bind."""

import math

import numpy as np

from uprms.core.jit import kernel
from uprms.core.plan import Plan
from uprms.core.random import Random, uniform
from uprms.core.tables import Tables
from uprms.model.numbers import Ints
from uprms.vns.decode import Floor, make_floor
from uprms.vns.order import MOST_PIECES, Order, apply, evaluate, make_order, record
from uprms.vns.order_moves import propose
from uprms.vns.shop import Shop

P = np.zeros(40)
P[:8] = np.cumsum([8, 25, 10, 25, 8, 4, 7, 10])
P[10:17] = 40, 85, 4, 3, 4, 4, 1
P[20:22] = 0.05, 0.007
STAT = np.zeros((3, 8), np.int64)


@kernel
def _anneal(
    shop: Shop,
    order: Order,
    floor: Floor,
    move: Ints,
    best: Ints,
    random: Random,
    moves: int,
    heat: float,
    P,
    STAT,
) -> None:
    n = len(order.jobs)
    makespan = order.makespan[n]
    for count in range(moves):
        pieces = propose(shop, order, random, move, P)
        if not pieces:
            continue
        # Drawing the threshold first lets a bad move stop early.
        limit = makespan + int(-heat * math.log(uniform(random)))
        fits = True
        STAT[0, 0] += 1
        for quick in range(int(P[16]), -1, -1):
            if evaluate(shop, order, floor, move, pieces, limit, quick == 1) > limit:
                fits = False
                break
            STAT[0, 2 - quick] += 1
        if not fits:
            continue
        makespan = apply(shop, order, floor, move, pieces)
        if makespan < best[2, 0]:
            best[2, 0] = makespan
            for job in range(n):
                best[0, job], best[1, job] = order.machine[job], order.end[job]


class OrderSearch:
    def __init__(self, tables: Tables, shop: Shop, random: Random) -> None:
        self._instance, self._shop, self._random = tables.instance, shop, random
        self._order = make_order(tables.jobs, tables.machines)
        self._floor = make_floor(tables.machines)
        self._move = np.zeros((MOST_PIECES, 3), np.int64)
        self._best = np.zeros((3, tables.jobs), np.int64)
        quickest = shop.choices[:, 0]
        duration = (tables.processing + tables.least_setup)[np.arange(tables.jobs), quickest].mean()
        self.hot, self.cold = P[20] * duration, P[21] * duration
        self.chunk = 1 + 4_000_000 // (tables.jobs * (8 + tables.machines))
        self.first_cycle = 300 * tables.jobs**2

    def load(self, plan: Plan) -> None:
        self._order.jobs[:] = plan.order(self._instance)
        self._order.machine[:] = plan.machine
        self._best[2, 0] = record(self._shop, self._order, self._floor, 0)
        self._best[0], self._best[1] = self._order.machine, self._order.end

    def anneal(self, moves: int, heat: float) -> None:
        _anneal(
            self._shop, self._order, self._floor, self._move, self._best, self._random, moves, heat, P, STAT
        )

    @property
    def makespan(self) -> int:
        return int(self._best[2, 0])

    def best(self) -> Plan:
        return Plan.from_ends(self._instance, self._best[0], self._best[1])
