"""The order search on the jobs that hold resources, with the machines left out until a schedule is wanted."""

import numpy as np

from uprms.core.never import NEVER
from uprms.core.plan import Plan
from uprms.core.tables import Tables
from uprms.kernels.random import Random
from uprms.model import Instance
from uprms.model.numbers import Ints
from uprms.vns.decoding.in_order import decode, make_floor
from uprms.vns.order.windows import order_search
from uprms.vns.pool.seating import seat
from uprms.vns.shop import Shop, make_shop

# By this much a job's machines may differ, on average, and still count as equal.
_TOLERANCE = 1.01


def suits_a_pool(tables: Tables) -> bool:
    """No setups, equal machines, and each job that holds anything holds a resource that it cannot share."""
    if tables.has_setups or tables.demand.shape[1] > 1:
        return False
    holds_some = tables.demand[:, 0].any(axis=1)
    equal = tables.processing.max(axis=1).sum() <= _TOLERANCE * _least_processing(tables).sum()
    return bool(equal and _exclusive(tables)[holds_some].any(axis=1).all())


def _least_processing(tables: Tables) -> Ints:
    least: Ints = np.where(tables.usable, tables.processing, NEVER).min(axis=1)
    return least


def _exclusive(tables: Tables) -> Ints:
    """[job, resource]: 1 if it needs over half."""
    return (2 * tables.demand[:, 0] > tables.capacity).astype(np.int64)


def _without_machines(tables: Tables, jobs: Ints) -> Instance:
    """In place of a machine, each job has a resource that it cannot share. That forbids nothing more."""
    exclusive = _exclusive(tables)[jobs]
    _, lane = np.unique((exclusive * exclusive.sum(axis=0)).argmax(axis=1), return_inverse=True)
    barred = lane[:, None] != np.arange(lane.max() + 1)
    return Instance.from_arrays(
        np.ma.masked_array(_least_processing(tables)[jobs, None] * ~barred, barred),
        release=tables.instance.release[jobs],
        capacity=tables.capacity,
        demand=tables.demand[jobs, 0],
    )


class PoolSearch:
    def __init__(self, tables: Tables, shop: Shop, random: Random) -> None:
        self._tables, self._shop = tables, shop
        holds_some = tables.demand[:, 0].any(axis=1)
        self._holders = np.flatnonzero(holds_some)
        # Those with a time to keep are seated first, and among them those with the fewest machines.
        self._turns = np.lexsort((shop.choice_count, ~holds_some))
        self._core = Tables(_without_machines(tables, self._holders))
        self._search = search = order_search(self._core, make_shop(self._core), random)
        self.hot, self.cold = search.hot, search.cold
        self.chunk, self.first_cycle = search.chunk, search.first_cycle

    def load(self, plan: Plan) -> None:
        lane = self._core.usable.argmax(axis=1)
        end = plan.start[self._holders] + self._core.processing.max(axis=1)
        self._search.load(Plan.from_ends(self._core.instance, lane, end))

    def anneal(self, moves: int, heat: float) -> None:
        self._search.anneal(moves, heat)

    @property
    def objective(self) -> int:
        """The schedule that `best` makes of it ends later if machines run short after all."""
        return self._search.objective

    def best(self) -> Plan:
        tables = self._tables
        start = tables.instance.release.copy()
        start[self._holders] = self._search.best().start
        machine, end = np.zeros((2, tables.jobs), np.int64)
        seat(self._shop, self._turns, start, machine, np.zeros(tables.jobs + tables.machines, np.int64))
        # If a job had to wait for a machine, this mends what that did to the resources.
        decode(self._shop, make_floor(tables.machines), np.argsort(start, kind="stable"), machine, end)
        return Plan.from_ends(tables.instance, machine, end)
