"""Checks a WorkProof: some jobs need more work than can be done before the bound."""

from collections.abc import Callable

from uprms.model import Instance, WorkProof
from uprms.validate.proofs.facts import Refuted
from uprms.validate.proofs.plant.facts import Facts, least_total


def check_work_proof(instance: Instance, facts: Facts, proof: WorkProof, makespan: int) -> None:
    resource, weights = proof.resource, proof.weights

    def within(begin: int, end: int) -> int:
        return max(0, min(end, makespan - 1 - proof.tail) - max(begin, proof.since))

    if min([proof.since, proof.tail, *weights]) < 0:
        raise Refuted("a weight or a time is negative")
    if resource is None:
        if len(weights) != len(instance.machines):
            raise Refuted("it needs one weight for each machine")
        up = [within(0, makespan) - sum(within(*span) for span in spans) for spans in instance.downtime]
        supply = sum(weight * time for weight, time in zip(weights, up, strict=True))
        need = _work(instance, facts, proof, "both", lambda _, k: weights[k])
    else:
        if resource not in range(len(instance.resources)):
            raise Refuted(f"there is no resource number {resource}")
        usual, held = int(instance.capacity[resource]), instance.held_during(resource)
        changes = ((then - usual) * within(begin, end) for begin, end, then in instance.calendar[resource])
        supply = usual * within(0, makespan) + sum(changes)
        need = _work(instance, facts, proof, held, lambda job, k: int(instance.demand_of(job, k)[resource]))
    if supply >= need:
        raise Refuted("the work could be done before the bound")


def _work(
    instance: Instance, facts: Facts, proof: WorkProof, held: str, rate: Callable[[int, int], int]
) -> int:
    """The least that is done from `since` on, and at least `tail` before the makespan."""
    in_setup, in_processing = held != "processing", held != "setup"
    costs = {}
    for job, options in enumerate(facts.options):
        begin = min(option.end - option.processing - in_setup * option.setup for option in options)
        after = facts.tail[job] + (0 if in_processing else min(option.processing for option in options))
        if begin >= proof.since and after >= proof.tail:
            least = min(
                rate(job, o.machine) * (in_setup * o.setup + in_processing * o.processing) for o in options
            )
            entry = min(
                rate(job, o.machine) * (in_setup * o.entry + in_processing * o.processing) for o in options
            )
            # A longer setup may have begun before `since`.
            costs[job] = (least, least if proof.since else entry)
    return least_total(instance, costs)
