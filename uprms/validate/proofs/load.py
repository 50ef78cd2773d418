"""Checks a LoadProof: the jobs' cheapest entries cost more than the machines can pay before the bound."""

from uprms.model import Instance, LoadProof
from uprms.validate.proofs.facts import (
    Deadline,
    Refuted,
    earliest_end,
    least_setup_after_a_job,
    setups_after,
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
        for job in usable:
            deadline.check()
            entry = _cheapest_entry(instance, proof, machine, job, usable)
            entries[job] = min(entry, entries.get(job, entry))
    paid = sum(
        max(0, weight * (bound - 1) + opening)
        for weight, opening in zip(proof.weights, proof.opening, strict=True)
    )
    if paid >= sum(entries.values()):
        raise Refuted("the machines could pay for all the jobs before the bound")


def _cheapest_entry(instance: Instance, proof: LoadProof, machine: int, job: int, usable: list[int]) -> int:
    weight, processing = proof.weights[machine], int(instance.processing[job, machine])
    first_end = earliest_end(instance, machine, job, instance.setup_time(machine, None, job))
    as_first = weight * first_end + proof.opening[machine]
    if proof.tolls is None:
        setups = least_setup_after_a_job(instance, machine, job, usable)
        return min([as_first, *(weight * (setup + processing) for setup in setups)])
    tolls, after = proof.tolls[machine], setups_after(instance, machine, job, usable)
    later = (weight * (setup + processing) + tolls[previous] for previous, setup in after.items())
    return min([as_first, *later]) - tolls[job]
