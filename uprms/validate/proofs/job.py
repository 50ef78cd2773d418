"""Checks a JobProof: the job cannot end before the bound on any machine."""

from uprms.model import Instance, JobProof
from uprms.validate.proofs.facts import Deadline, Refuted, earliest_end, least_setup, usable_jobs


def check_job_proof(instance: Instance, proof: JobProof, bound: int, _: Deadline) -> None:
    job = proof.job
    if job not in range(len(instance.jobs)):
        raise Refuted(f"there is no job number {job}")
    for machine, name in enumerate(instance.machines):
        usable = usable_jobs(instance, machine)
        if (
            job in usable
            and earliest_end(instance, machine, job, least_setup(instance, machine, job, usable)) < bound
        ):
            raise Refuted(f"{instance.jobs[job]} could end before the bound on {name}")
