"""`uprms-certificate/1`. Every number is an integer, and times are ticks. Only the shape is checked here."""

from typing import Annotated, Any, Literal

from pydantic import Field

from uprms.formats.documents import Document, Text, check_format, dump, parse
from uprms.formats.files import StrPath, blaming, read_text, write_atomically
from uprms.formats.messages import unknown
from uprms.model import (
    Certificate,
    ConfigurationProof,
    InputError,
    JobProof,
    LoadProof,
    Proof,
    Schedule,
    ScheduledJob,
    Window,
)

FORMAT = "uprms-certificate/1"

_Integer = Annotated[int, Field(ge=-(2**63), le=2**63)]


class _Entry(Document):
    job: Text
    machine: Text
    setup_start: _Integer | None = None
    start: _Integer | None = None
    end: _Integer | None = None


class _Job(Document):
    kind: Literal["job"]
    job: _Integer

    def proof(self) -> Proof:
        return JobProof(self.job)


class _Load(Document):
    kind: Literal["load"]
    weights: list[_Integer]
    opening: list[_Integer]
    tolls: list[list[_Integer]] | None = None

    def proof(self) -> Proof:
        tolls = None if self.tolls is None else tuple(map(tuple, self.tolls))
        return LoadProof(tuple(self.weights), tuple(self.opening), tolls)


class _Window(Document):
    start: _Integer
    price: _Integer


class _Configuration(Document):
    kind: Literal["configuration"]
    prices: list[_Integer]
    windows: list[_Window]

    def proof(self) -> Proof:
        return ConfigurationProof(tuple(self.prices), tuple(Window(w.start, w.price) for w in self.windows))


_PROOFS: dict[str, type[_Job | _Load | _Configuration]] = {
    "job": _Job,
    "load": _Load,
    "configuration": _Configuration,
}


class _Certificate(Document):
    format: str
    instance_hash: Text
    scale: Annotated[_Integer, Field(ge=1)] = 1
    makespan: _Integer | None
    lower_bound: _Integer
    method: Text
    unchecked_bound: _Integer | None = None
    unchecked_method: Text | None = None
    versions: dict[Text, Text] = Field(default_factory=dict)
    seal: Text | None = None
    schedule: list[_Entry]
    proof: dict[str, Any]


def read_certificate(path: StrPath) -> Certificate:
    """Read a certificate. Whether it proves anything is for `check_certificate` to say."""
    with blaming(path):
        document = parse(read_text(path))
        check_format(document, FORMAT)
        given = _Certificate.checked(document)
        kind = str(given.proof.get("kind", ""))
        if kind not in _PROOFS:
            raise InputError(unknown("kind", kind, _PROOFS), "proof.kind")
        return Certificate(
            instance_hash=given.instance_hash,
            schedule=Schedule(tuple(ScheduledJob(**dict(entry)) for entry in given.schedule), given.makespan),
            lower_bound=given.lower_bound,
            method=given.method,
            proof=_PROOFS[kind].checked(given.proof, "proof").proof(),
            unchecked_bound=given.unchecked_bound,
            unchecked_method=given.unchecked_method,
            scale=given.scale,
            versions=given.versions,
            seal=given.seal,
        )


def write_certificate(certificate: Certificate, path: StrPath) -> None:
    """Write a certificate as JSON."""
    entries = certificate.schedule.jobs
    document = {
        "format": FORMAT,
        "instance_hash": certificate.instance_hash,
        "scale": certificate.scale,
        "makespan": certificate.schedule.makespan,
        "lower_bound": certificate.lower_bound,
        "method": certificate.method,
        "unchecked_bound": certificate.unchecked_bound,
        "unchecked_method": certificate.unchecked_method,
        "versions": certificate.versions,
        "seal": certificate.seal,
        "schedule": [{key: getattr(entry, key) for key in _Entry.model_fields} for entry in entries],
        "proof": _proof_document(certificate.proof),
    }
    write_atomically(path, dump(document))


def _proof_document(proof: Proof) -> dict[str, object]:
    if isinstance(proof, JobProof):
        return {"kind": "job", "job": proof.job}
    if isinstance(proof, LoadProof):
        tolls = None if proof.tolls is None else [list(row) for row in proof.tolls]
        return {"kind": "load", "weights": proof.weights, "opening": proof.opening, "tolls": tolls}
    windows = [window._asdict() for window in proof.windows]
    return {"kind": "configuration", "prices": proof.prices, "windows": windows}
