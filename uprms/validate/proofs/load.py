"""Checks a LoadProof: the jobs' cheapest entries cost more than the machines can pay before the bound."""

from collections.abc import Iterable

import numpy as np

from uprms.model import Instance, LoadProof
from uprms.validate.proofs.facts import (
    Deadline,
    Refuted,
    earliest_ends,
    least_setups_after_a_job,
    usable_jobs,
)


def check_load_proof(instance: Instance, proof: LoadProof, bound: int, deadline: Deadline) -> None:
    jobs, machines = instance.processing.shape
    tolls = proof.tolls
    if len(proof.weights) != machines or len(proof.opening) != machines:
        raise Refuted("it needs one weight and one opening toll for each machine")
    if tolls is not None and [len(row) for row in tolls] != [jobs] * machines:
        raise Refuted("it needs one toll for each machine and job")
    if min(proof.weights) < 0 or (tolls is not None and min(map(min, tolls)) < 0):
        raise Refuted("a weight or a toll is negative")

    entries: dict[int, int] = {}
    for machine in range(machines):
        usable = usable_jobs(instance, machine)
        deadline.check()
        for job, entry in _cheapest_entries(instance, proof, machine, usable, deadline):
            entries[job] = min(entry, entries.get(job, entry))
    paid = sum(
        max(0, weight * (bound - 1) + opening)
        for weight, opening in zip(proof.weights, proof.opening, strict=True)
    )
    if paid >= sum(entries.values()):
        raise Refuted("the machines could pay for all the jobs before the bound")


def _cheapest_entries(
    instance: Instance, proof: LoadProof, machine: int, jobs: list[int], deadline: Deadline
) -> Iterable[tuple[int, int]]:
    """For each job that is usable there. Arrays of objects hold Python's integers, which cannot overflow."""
    weight, processing = proof.weights[machine], instance.processing[jobs, machine]
    as_first = earliest_ends(instance, machine, jobs, instance.initial_setup[machine, jobs])
    entries = weight * as_first.astype(object) + proof.opening[machine]
    if proof.tolls is not None:
        tolls = np.array(proof.tolls[machine], object)[jobs]
        for place, previous in enumerate(jobs):
            deadline.check()
            setups = 0 if instance.setup is None else instance.setup[machine, previous, jobs]
            later = weight * (setups + processing).astype(object) + tolls[place]
            later[place] = entries[place]  # no job follows itself
            entries = np.minimum(entries, later)
        entries -= tolls
    elif len(jobs) > 1:
        least = least_setups_after_a_job(instance, machine, jobs)
        entries = np.minimum(entries, weight * (least + processing).astype(object))
    return zip(jobs, entries, strict=True)
