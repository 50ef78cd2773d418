"""Rules out the partial schedules whose other jobs cannot be done by the target."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from uprms.model import ExhaustionProof, Window
from uprms.model.numbers import Ints
from uprms.validate.proofs.exhaustion.shop import Shop
from uprms.validate.proofs.exhaustion.states import States
from uprms.validate.proofs.facts import Deadline, Refuted
from uprms.validate.proofs.heaviest import Pair, any_outweighs

Money = NDArray[Any]  # of 64 bits where those are sure to suffice, else of Python's integers


def _exact_type(shop: Shop, most_in_a_tick: int, target: int) -> type:
    """No sum below has more terms than jobs and machines, nor a term of more ticks than these."""
    ticks = target + int(shop.holding.max()) + int(shop.least_setup.max())
    return np.int64 if (shop.jobs + 2 * shop.machines) * most_in_a_tick * ticks < 2**62 else object


def _least_on_a_machine(shop: Shop, costs: Money) -> Money:
    least: Money = np.where(shop.usable, costs, costs.max()).min(axis=0)
    return least


class Earnings:
    """A job that is ready earns its weight in each tick that it holds; no tick pays more than its price."""

    def __init__(self, shop: Shop, weights: Money, windows: list[Window], target: int) -> None:
        starts, prices = zip(*windows, strict=True)
        exact = _exact_type(shop, max(int(weights.max()), *prices), target)
        self._weight: Money = np.insert(weights.astype(exact), 0, 0, axis=1)  # [machine, last]
        self._ready = np.insert(shop.ready, 0, 0, axis=1)
        self._owed = _least_on_a_machine(shop, self._weight[:, 1:] * shop.holding)
        self._starts, self._stops = np.array(starts), np.array([*starts[1:], target])
        self._prices: Money = np.array(prices, exact)
        whole = self._prices * (self._stops - self._starts)
        self._after = whole.sum() - whole.cumsum()  # [window]: what the later ones pay

    def owed(self, left: Ints) -> Money:
        """[i, state]: what the other jobs that are left must earn, once this one is placed."""
        each = self._owed[left]
        others: Money = each.sum(axis=0) - each
        return others

    def allows(self, states: States, owed: Money) -> NDArray[np.bool_]:
        for weight, ready, last, free in zip(
            self._weight, self._ready, states.last, states.free, strict=True
        ):
            owed = owed + weight[last] * np.maximum(0, free - np.maximum(states.clock, ready[last]))
        window = np.searchsorted(self._starts, states.clock, side="right") - 1
        paid = self._prices[window] * (self._stops[window] - states.clock) + self._after[window]
        return np.asarray(owed <= paid)


class Load:
    """The machines' weighted time must suffice for the jobs that are left."""

    def __init__(self, shop: Shop, weights: tuple[int, ...], target: int) -> None:
        self._weight: Money = np.array(weights, _exact_type(shop, max(weights), target))[:, None]
        work = np.where(shop.usable, shop.processing + shop.least_setup, 0)
        self._owed, self._target = _least_on_a_machine(shop, self._weight * work), target

    def owed(self, left: Ints) -> Money:
        each = self._owed[left]
        others: Money = each.sum(axis=0) - each
        return others

    def allows(self, states: States, owed: Money) -> NDArray[np.bool_]:
        return np.asarray(owed <= (self._weight * (self._target - states.free)).sum(axis=0))


def checked_limits(
    shop: Shop, proof: ExhaustionProof, target: int, deadline: Deadline
) -> list[Earnings | Load]:
    """By the proof's prices, by each resource's capacity, and by the machines' load."""
    windows = [window for window in proof.windows if window.start < target]
    weights = -(-np.array(proof.prices, object) // np.maximum(1, shop.holding))
    stops = [*(window.start for window in windows[1:]), target]
    for window, stop in zip(windows, stops, strict=True):
        pairs = [
            [
                Pair(job, weights[machine, job], tuple(shop.demand[:, machine, 1 + job].tolist()))
                for job in np.flatnonzero(shop.usable[machine] & (shop.ready[machine] < stop)).tolist()
            ]
            for machine in range(shop.machines)
        ]
        if any_outweighs(pairs, tuple(shop.capacity.tolist()), window.price, deadline):
            raise Refuted("a configuration outweighs the price of a window")
    energies = [
        Earnings(shop, demand[:, 1:], [Window(0, capacity)], target)
        for demand, capacity in zip(shop.demand, shop.capacity.tolist(), strict=True)
    ]
    return [Earnings(shop, weights, windows, target), *energies, Load(shop, proof.weights, target)]
