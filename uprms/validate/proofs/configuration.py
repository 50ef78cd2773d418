"""Checks a ConfigurationProof: no configuration outweighs its window, and the windows earn too little."""

from typing import NamedTuple

import numpy as np

from uprms.model import ConfigurationProof, Instance
from uprms.model.numbers import Ints
from uprms.validate.proofs.facts import Deadline, Refuted, usable_on
from uprms.validate.proofs.heaviest import Amounts, Pair, any_outweighs


def check_configuration_proof(
    instance: Instance, proof: ConfigurationProof, bound: int, deadline: Deadline
) -> None:
    starts = [window.start for window in proof.windows]
    if len(proof.prices) != len(instance.jobs):
        raise Refuted("it needs one price for each job")
    if starts[:1] != [0] or starts != sorted(set(starts)):
        raise Refuted("its windows must start at 0 and rise")
    if min(*proof.prices, *(window.price for window in proof.windows)) < 0:
        raise Refuted("a price is negative")

    # A schedule that beats the bound lies within [0, bound - 1).
    stops = [min(stop, bound - 1) for stop in [*starts[1:], bound]]
    windows = [
        (start, stop, price)
        for (start, price), stop in zip(proof.windows, stops, strict=True)
        if start < stop
    ]
    if sum(price * (stop - start) for start, stop, price in windows) >= sum(proof.prices):
        raise Refuted("the windows could earn all the prices before the bound")

    machines = [_seats(instance, proof, machine, deadline) for machine in range(len(instance.machines))]
    capacity = tuple(instance.capacity.tolist())
    for start, stop, price in windows:
        present = [_Seats(*(column[seats.ready < stop] for column in seats)) for seats in machines]
        if _is_within_one_resource(present, capacity, price, deadline):
            continue
        if any_outweighs([seats.pairs() for seats in present], capacity, price, deadline):
            raise Refuted(
                f"a configuration outweighs the price of the window from {instance.in_units(start)}"
            )


class _Seats(NamedTuple):
    """The jobs that are usable on one machine."""

    job: Ints
    weight: Ints  # Python's integers, which do not overflow
    demand: Ints  # [job, resource]
    ready: Ints

    def pairs(self) -> list[Pair]:
        return list(map(Pair, self.job.tolist(), self.weight, map(tuple, self.demand.tolist())))


def _seats(instance: Instance, proof: ConfigurationProof, machine: int, deadline: Deadline) -> _Seats:
    deadline.check()
    usable = usable_on(instance, machine)
    jobs = np.array(usable.jobs, np.int64)
    weights = -(-np.array(proof.prices, object)[jobs] // usable.holding)
    demand = instance.demand[jobs, min(machine, instance.demand.shape[1] - 1)]
    return _Seats(jobs, weights, demand, usable.ready)


def _is_within_one_resource(
    machines: list[_Seats], capacity: Amounts, price: int, deadline: Deadline
) -> bool:
    """If no pair weighs more than its share of a resource is worth, no set outweighs the whole of it."""
    deadline.check()
    return any(
        all((on.weight * whole <= on.demand[:, resource].astype(object) * price).all() for on in machines)
        for resource, whole in enumerate(capacity)
        if whole
    )
