"""Decides whether a configuration (different jobs on different machines that fit) outweighs a price."""

from collections.abc import Iterable
from operator import le, sub
from typing import NamedTuple

from uprms.validate.proofs.facts import Deadline, GaveUp

Amounts = tuple[int, ...]  # one for each resource

_FEW_MACHINES = 12
_MOST_IN_A_POOL = 400_000  # of a spare capacity and a demand that fits into it
_MOST_BYTES = 10**9
_ENTRY_BYTES, _AMOUNT_BYTES = 160, 40  # roughly, for a dictionary's entry and for each number in a tuple


class Pair(NamedTuple):
    """A job on a machine."""

    job: int
    weight: int
    demand: Amounts


def any_outweighs(pairs: list[list[Pair]], capacity: Amounts, price: int, deadline: Deadline) -> bool:
    """`pairs` has a list for each machine."""
    if len(pairs) > _FEW_MACHINES and not _outweighs_as_a_pool(pairs, capacity, price, deadline):
        return False
    try:
        return _Search(pairs, capacity, deadline).outweighs(0, capacity, price, frozenset())
    except RecursionError:
        raise GaveUp from None


def _outweighs_as_a_pool(pairs: list[list[Pair]], capacity: Amounts, price: int, deadline: Deadline) -> bool:
    """The same with any number of machines, and jobs that may repeat. True if that is too hard to tell."""
    jobs: dict[int, tuple[int, Amounts]] = {}  # each at its greatest weight and its least demand
    for job, weight, demand in (pair for row in pairs for pair in row):
        greatest, least = jobs.get(job, (weight, demand))
        jobs[job] = max(greatest, weight), tuple(map(min, least, demand))
    weights = {demand: weight for weight, demand in sorted(jobs.values()) if weight}
    if not all(map(any, weights)):
        return True
    left: dict[Amounts, dict[Amounts, Amounts]] = {}  # by spare capacity, then demand
    waiting: list[tuple[Amounts, Iterable[Amounts]]] = [(capacity, weights)]
    count = 0
    while waiting:
        spare, demands = waiting.pop()
        if spare not in left:
            deadline.check()
            left[spare] = _fitting(spare, demands)
            waiting += [(rest, left[spare]) for rest in left[spare].values()]
            if (count := count + len(left[spare])) > _MOST_IN_A_POOL:
                return True
    most: dict[Amounts, int] = {}
    for spare in sorted(left):
        most[spare] = max((weights[demand] + most[rest] for demand, rest in left[spare].items()), default=0)
    return most[capacity] > price


def _fitting(spare: Amounts, demands: Iterable[Amounts]) -> dict[Amounts, Amounts]:
    """The demands that fit, and what each leaves."""
    return {demand: tuple(map(sub, spare, demand)) for demand in demands if all(map(le, demand, spare))}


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
        self._fitting[spare] = fitting = _fitting(spare, demands)
        self._remember(len(fitting) * (_ENTRY_BYTES + _AMOUNT_BYTES * len(spare)))

    def _remember(self, size: int) -> None:
        self._deadline.check()
        self._remembered += size
        if self._remembered > _MOST_BYTES:
            raise GaveUp
