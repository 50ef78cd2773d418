"""Checks a Tariff: in each tick of a period, all jobs together pay at most that period's income."""

from collections.abc import Sequence
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np

from uprms.model import Instance
from uprms.model.numbers import Ints
from uprms.model.proofs import Tariff
from uprms.validate.proofs.facts import Deadline, GaveUp, Refuted, usable_jobs

LARGEST = 2**62  # no sum in a table of 64-bit integers may pass this
_MOST_CELLS, _MOST_AXES = 10**7, 32


def table(values: Sequence[Any], what: str, *shape: int) -> Ints:
    """Of numbers that are not negative."""
    found = np.array(values, object)
    if found.shape != shape or not all(isinstance(value, int) and value >= 0 for value in found.flat):
        raise Refuted(f"its {what} must be {' x '.join(map(str, shape))} numbers, none of them negative")
    if found.max(initial=0) > LARGEST:
        raise GaveUp
    return found.astype(np.int64)


def rising(values: Sequence[Any], what: str, *shape: int) -> Ints:
    """The same, where none may fall from one period to the next."""
    found = table(values, what, *shape)
    if (found[1:] < found[:-1]).any():
        raise Refuted(f"its {what} must not fall")
    return found


class CheckedTariff:
    def __init__(self, instance: Instance, tariff: Tariff, deadline: Deadline) -> None:
        jobs, machines = instance.processing.shape
        if not tariff.starts or tariff.starts[0] != 0:
            raise Refuted("its periods must begin at 0")
        self._instance, self.starts = instance, rising(tariff.starts, "periods", len(tariff.starts))
        self._rates = rising(tariff.rates, "rates", len(self.starts), len(instance.resources))
        self._weights = table(tariff.weights or [[0] * jobs] * machines, "weights", machines, jobs)
        for_resources = self._rates.astype(object) @ instance.capacity
        self.income: list[int] = (for_resources + tariff.ceiling).tolist()
        self.highest: int = for_resources[-1] + int(self._weights.max())  # that one job pays in a tick
        if self.highest * machines > LARGEST:
            raise GaveUp
        if not set(tariff.limiting) <= set(range(len(instance.resources))):
            raise Refuted("it names a resource that there is not")
        if self._heaviest(list(tariff.limiting), deadline) > tariff.ceiling:
            raise Refuted("jobs that can run together outweigh its ceiling")

    def _heaviest(self, limiting: list[int], deadline: Deadline) -> int:
        """Each machine takes at most one job, which others may take too, within the limiting resources."""
        instance = self._instance
        shape = (instance.capacity[limiting] + 1).tolist() or [1]
        if prod(shape) > _MOST_CELLS or len(shape) > _MOST_AXES:
            raise GaveUp
        most = np.zeros(shape, np.int64)  # by the amounts that may be used
        for machine, weights in enumerate(self._weights):
            before = most.copy()
            for job in set(usable_jobs(instance, machine)).intersection(weights.nonzero()[0]):
                deadline.check()
                demand = instance.demand_of(job, machine)[limiting].tolist()
                enough = most[tuple(slice(amount, None) for amount in demand)]
                left = before[tuple(slice(None, -amount or None) for amount in demand)]
                np.maximum(enough, left + weights[job], out=enough)
        return int(most.max())

    def per_tick(self, machine: int, jobs: list[int]) -> Ints:
        """[period, job]: what these jobs, which are usable there, pay while they hold their resources."""
        demand = self._instance.demand[jobs, min(machine, self._instance.demand.shape[1] - 1)]
        paid: Ints = self._rates @ demand.T + self._weights[machine, jobs]
        return paid

    def earned(self, income: list[int], until: int) -> int:
        """From time 0, at so much a tick in each period."""
        moments = [*(min(start, until) for start in self.starts.tolist()), until]
        return sum(
            rate * (stop - start) for rate, (start, stop) in zip(income, pairwise(moments), strict=True)
        )


def setups_among(instance: Instance, machine: int, jobs: list[int]) -> Ints:
    """[job before, job], with the initial setups as a last row."""
    shape = len(jobs), len(jobs)
    if prod(shape) > _MOST_CELLS and instance.setup is None:
        raise GaveUp
    between = (
        np.zeros(shape, np.int64) if instance.setup is None else instance.setup[machine][np.ix_(jobs, jobs)]
    )
    return np.vstack([between, instance.initial_setup[machine, jobs]])
