"""Decides whether a configuration (different jobs on different machines that fit) outweighs a price."""

from operator import le, sub
from typing import NamedTuple

from uprms.validate.proofs.facts import Deadline, GaveUp

Amounts = tuple[int, ...]  # one for each resource

_MOST_BYTES = 10**9
_ENTRY_BYTES, _AMOUNT_BYTES = 160, 40  # roughly, for a dictionary's entry and for each number in a tuple


class Pair(NamedTuple):
    """A job on a machine."""

    job: int
    weight: int
    demand: Amounts


def any_outweighs(pairs: list[list[Pair]], capacity: Amounts, price: int, deadline: Deadline) -> bool:
    """`pairs` has a list for each machine."""
    for resource, whole in enumerate(capacity):
        # If no pair weighs more than its share of this resource is worth, no set outweighs the whole of it.
        if whole and all(
            pair.weight * whole <= price * pair.demand[resource] for row in pairs for pair in row
        ):
            return False
    try:
        return _Search(pairs, capacity, deadline).outweighs(0, capacity, price, frozenset())
    except RecursionError:
        raise GaveUp from None


class _Search:
    """Goes through the machines, giving each no job or one that still fits."""

    def __init__(self, pairs: list[list[Pair]], capacity: Amounts, deadline: Deadline) -> None:
        self._deadline = deadline
        # For each machine and demand, the pairs with the heaviest first.
        self._pairs: list[dict[Amounts, list[Pair]]] = [{} for _ in pairs]
        for by_demand, row in zip(self._pairs, pairs, strict=True):
            for pair in sorted(row, key=lambda pair: pair.weight, reverse=True):
                if pair.weight:
                    by_demand.setdefault(pair.demand, []).append(pair)
        # For each spare capacity met so far, the demands that fit into it, and what each leaves.
        self._fitting: dict[Amounts, dict[Amounts, Amounts]] = {}
        self._ceilings: dict[tuple[int, Amounts], int] = {}
        self._remembered = 0
        self._meet(capacity, {demand for by_demand in self._pairs for demand in by_demand})

    def outweighs(self, machine: int, spare: Amounts, price: int, taken: frozenset[int]) -> bool:
        """Whether the machines from this one on can add more than `price`, without the jobs `taken`."""
        if price < 0:
            return True
        if self._ceiling(machine, spare) <= price:
            return False
        self._deadline.check()
        return self.outweighs(machine + 1, spare, price, taken) or any(
            self.outweighs(machine + 1, left, price - pair.weight, taken | {pair.job})
            for demand, left in self._fitting[spare].items()
            for pair in self._pairs[machine].get(demand, [])
            if pair.job not in taken
        )

    def _ceiling(self, machine: int, spare: Amounts) -> int:
        """The most that the machines from this one on could add if a job could be taken more than once."""
        fitting = self._fitting[spare]
        if machine == len(self._pairs) or not fitting:
            return 0
        if (machine, spare) not in self._ceilings:
            self._remember(_ENTRY_BYTES)
            most = self._ceiling(machine + 1, spare)
            for demand, left in fitting.items():
                if pairs := self._pairs[machine].get(demand):
                    if left not in self._fitting:
                        self._meet(left, set(fitting))
                    most = max(most, pairs[0].weight + self._ceiling(machine + 1, left))
            self._ceilings[machine, spare] = most
        return self._ceilings[machine, spare]

    def _meet(self, spare: Amounts, demands: set[Amounts]) -> None:
        fitting = {
            demand: tuple(map(sub, spare, demand)) for demand in demands if all(map(le, demand, spare))
        }
        self._fitting[spare] = fitting
        self._remember(len(fitting) * (_ENTRY_BYTES + _AMOUNT_BYTES * len(spare)))

    def _remember(self, size: int) -> None:
        self._deadline.check()
        self._remembered += size
        if self._remembered > _MOST_BYTES:
            raise GaveUp
