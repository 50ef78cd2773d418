"""Checks a proof of any kind about the makespan of an instance that is no plant."""

from collections.abc import Callable
from typing import Any

from uprms.model import ConfigurationProof, Instance, JobProof, LoadProof, Proof
from uprms.validate.proofs.configuration import check_configuration_proof
from uprms.validate.proofs.facts import Deadline, Refuted
from uprms.validate.proofs.job import check_job_proof
from uprms.validate.proofs.load import check_load_proof

_CHECKERS: dict[type, Callable[[Instance, Any, int, Deadline], None]] = {
    JobProof: check_job_proof,
    LoadProof: check_load_proof,
    ConfigurationProof: check_configuration_proof,
}


def check_makespan_proof(instance: Instance, proof: Proof, bound: int, deadline: Deadline) -> None:
    if type(proof) not in _CHECKERS:
        raise Refuted(f"a {proof.kind} proof cannot stand there")
    _CHECKERS[type(proof)](instance, proof, bound, deadline)
