"""Checks a JointProof: the jobs' cheapest entries cost more than can be earned before the bound."""

import numpy as np

from uprms.model import Instance
from uprms.model.proofs import JointProof
from uprms.validate.proofs.facts import Deadline, GaveUp, Refuted, usable_jobs
from uprms.validate.proofs.tariff import LARGEST, CheckedTariff, rising, setups_among, table

_NO_ENTRY = LARGEST + 1  # dearer than any entry can be


def check_joint_proof(instance: Instance, proof: JointProof, bound: int, deadline: Deadline) -> None:
    (count, machines), rules = instance.processing.shape, instance.rules
    tariff, longest = CheckedTariff(instance, proof.tariff, deadline), max(0, bound - 1)
    rates = rising(proof.machine_rates, "machine rates", len(tariff.starts), machines)
    opening, families = (
        table(proof.opening, "opening tolls", machines),
        table(proof.families, "families", count),
    )
    tolls, fees = table(proof.tolls, "tolls", machines, count), table(proof.fees, "fees", machines, count)
    fixed = sum(proof.opening) + sum(map(sum, (*proof.tolls, *proof.fees)))
    if (tariff.highest + int(rates.max())) * (longest + 1) + fixed > LARGEST:
        raise GaveUp

    cheapest = np.full(count, _NO_ENTRY)
    for machine in range(machines):
        deadline.check()
        jobs = usable_jobs(instance, machine)
        places, holding = np.arange(len(jobs)), tariff.per_tick(machine, jobs)
        processed = np.searchsorted(tariff.starts, instance.release[jobs], side="right") - 1
        set_up = 0 if rules.setup_before_release else processed
        # The tables are [job before, job], and their last row is for the first job.
        setup, processing = setups_among(instance, machine, jobs), instance.processing[jobs, machine]
        possible = setup + processing <= longest
        possible[places, places] = False
        cost = possible * processing * (rates[processed, machine] + holding[processed, places])
        cost += (
            possible
            * setup
            * (rates[set_up, machine] + holding[set_up, places] * rules.setup_holds_resources)
        )
        cost += np.append(tolls[machine, jobs], opening[machine])[:, None] - tolls[machine, jobs]
        related = families[jobs, None] == families[jobs]
        enters = np.vstack([~related, np.ones(len(jobs), bool)])
        cost += fees[machine, jobs] - enters * (fees[machine, jobs] @ related)
        cheapest[jobs] = np.minimum(cheapest[jobs], cost.min(axis=0, where=possible, initial=_NO_ENTRY))

    if _NO_ENTRY in cheapest:
        return  # that job cannot be done before the bound at all
    income = [sum(own) + other for own, other in zip(proof.machine_rates, tariff.income, strict=True)]
    if tariff.earned(income, longest) + sum(proof.opening) >= sum(cheapest.tolist()):
        raise Refuted("the machines and the resources could earn all the entries before the bound")
