"""Checks a ConfigurationProof: no configuration outweighs its window, and the windows earn too little."""

from typing import NamedTuple

from uprms.model import ConfigurationProof, Instance
from uprms.validate.proofs.facts import Deadline, Refuted, earliest_end, least_setup, usable_jobs
from uprms.validate.proofs.heaviest import Pair, any_outweighs


class _Timed(NamedTuple):
    ready: int  # the pair earns nothing before this
    pair: Pair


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

    pairs = [_pairs(instance, proof, machine, deadline) for machine in range(len(instance.machines))]
    for start, stop, price in windows:
        present = [[pair for ready, pair in on_machine if ready < stop] for on_machine in pairs]
        if any_outweighs(present, tuple(instance.capacity.tolist()), price, deadline):
            raise Refuted(
                f"a configuration outweighs the price of the window from {instance.in_units(start)}"
            )


def _pairs(instance: Instance, proof: ConfigurationProof, machine: int, deadline: Deadline) -> list[_Timed]:
    usable, pairs = usable_jobs(instance, machine), []
    for job in usable:
        deadline.check()
        setup = least_setup(instance, machine, job, usable)
        # Up to its end, the job holds the machine and its resources at least this long.
        holding = int(instance.processing[job, machine]) + (
            setup if instance.rules.setup_holds_resources else 0
        )
        weight = (proof.prices[job] + holding - 1) // holding
        pair = Pair(job, weight, tuple(instance.demand_of(job, machine).tolist()))
        pairs.append(_Timed(earliest_end(instance, machine, job, setup) - holding, pair))
    return pairs
