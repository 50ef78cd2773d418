"""Rechecks a certificate in exact arithmetic, without any solver. docs/certificates.md has the reasoning."""

import time
from collections.abc import Callable
from typing import Any

from uprms.model import (
    Certificate,
    CertificateCheck,
    ConfigurationProof,
    Instance,
    JobProof,
    LoadProof,
    Proof,
    Schedule,
)
from uprms.model.extensions import refuse_plant
from uprms.validate.judge import judge
from uprms.validate.proofs.configuration import check_configuration_proof
from uprms.validate.proofs.facts import Deadline, GaveUp, Refuted
from uprms.validate.proofs.job import check_job_proof
from uprms.validate.proofs.load import check_load_proof

_CHECKERS: dict[type, Callable[[Instance, Any, int, Deadline], None]] = {
    JobProof: check_job_proof,
    LoadProof: check_load_proof,
    ConfigurationProof: check_configuration_proof,
}


def check_certificate(
    instance: Instance, schedule: Schedule, certificate: Certificate, *, time_limit: float = 60.0
) -> CertificateCheck:
    """The bound is about the instance, so `schedule` need not be the one in the certificate."""
    refuse_plant(instance, "a certificate")
    verdict = judge(instance, schedule)
    makespan = verdict.makespan if verdict.keeps_constraints else None
    bound = instance.in_units(certificate.lower_bound)
    try:
        _check_claims(instance, certificate, makespan)
        check_proof(instance, certificate.proof, certificate.lower_bound, time_limit)
        if certificate.seal not in (None, certificate.digest()):
            raise Refuted("its bounds or its proof were altered after it was made")
    except Refuted as refuted:
        return CertificateCheck(valid=False, message=f"The certificate fails: {refuted}.")
    except GaveUp:
        return CertificateCheck(valid=None, message="The proof could not be rechecked within the limits.")
    return CertificateCheck(
        valid=True,
        message=f"The certificate holds: no schedule ends before {bound}.",
        lower_bound=certificate.lower_bound,
        unchecked_bound=certificate.unchecked_bound,
        unchecked_method=certificate.unchecked_method,
        optimal=makespan == certificate.lower_bound,
    )


def _check_claims(instance: Instance, certificate: Certificate, makespan: int | None) -> None:
    if certificate.instance_hash != instance.content_hash():
        raise Refuted("it was made for another instance, or under other rules or another --scale")
    own = judge(instance, certificate.schedule)
    if not own.feasible:
        raise Refuted(f"its own schedule is not feasible ({own.violations[0].message.removesuffix('.')})")
    claimed = max(certificate.lower_bound, certificate.unchecked_bound or 0)
    for reached in (own.makespan, makespan):
        if reached is not None and claimed > reached:
            show = instance.in_units
            raise Refuted(
                f"it claims a bound of {show(claimed)}, but a feasible schedule ends at {show(reached)}"
            )


def check_proof(instance: Instance, proof: Proof, bound: int, seconds: float) -> None:
    """Returns only if no schedule ends before `bound`; raises Refuted or GaveUp otherwise."""
    deadline = Deadline(time.monotonic() + seconds)
    if not _exact((bound, proof)):
        raise Refuted("its numbers must all be integers")
    _CHECKERS[type(proof)](instance, proof, bound, deadline)


def _exact(value: object) -> bool:
    """A NaN slips through every comparison, a float rounds, and a numpy integer overflows."""
    if isinstance(value, Proof):
        return _exact(tuple(vars(value).values()))
    if isinstance(value, tuple | list):
        return all(map(_exact, value))
    return value is None or type(value) is int
