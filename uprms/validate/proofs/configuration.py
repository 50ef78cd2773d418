"""Checks a ConfigurationProof: no configuration outweighs its window, and the windows earn too little."""

from itertools import compress

import numpy as np

from uprms.model import ConfigurationProof, Instance
from uprms.model.numbers import Ints
from uprms.validate.proofs.facts import Deadline, Refuted, usable_on
from uprms.validate.proofs.heaviest import Pair, any_outweighs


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

    machines = [_pairs(instance, proof, machine, deadline) for machine in range(len(instance.machines))]
    for start, stop, price in windows:
        present = [list(compress(pairs, ready < stop)) for pairs, ready in machines]
        if any_outweighs(present, tuple(instance.capacity.tolist()), price, deadline):
            raise Refuted(
                f"a configuration outweighs the price of the window from {instance.in_units(start)}"
            )


def _pairs(
    instance: Instance, proof: ConfigurationProof, machine: int, deadline: Deadline
) -> tuple[list[Pair], Ints]:
    """And when each is ready."""
    deadline.check()
    jobs, _, holding, ready = usable_on(instance, machine)
    weights = -(-np.array(proof.prices, object)[jobs] // holding)
    demands = instance.demand[jobs, min(machine, instance.demand.shape[1] - 1)].tolist()
    return list(map(Pair, jobs, weights, map(tuple, demands))), ready
