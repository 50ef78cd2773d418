"""The data that passes between the layers. There is no scheduling logic here."""

from uprms.model.certificate import (
    Certificate,
    CertificateCheck,
    Certification,
    ConfigurationProof,
    JobProof,
    LoadProof,
    Proof,
    Window,
)
from uprms.model.errors import InputError
from uprms.model.instance import Instance, Rules
from uprms.model.options import EngineOptions
from uprms.model.result import Bound, Bounds, Interrupted, Progress, Result, Status
from uprms.model.schedule import Schedule, ScheduledJob
from uprms.model.verdict import Verdict, Violation, ViolationKind

__all__ = [
    "Bound",
    "Bounds",
    "Certificate",
    "CertificateCheck",
    "Certification",
    "ConfigurationProof",
    "EngineOptions",
    "InputError",
    "Instance",
    "Interrupted",
    "JobProof",
    "LoadProof",
    "Progress",
    "Proof",
    "Result",
    "Rules",
    "Schedule",
    "ScheduledJob",
    "Status",
    "Verdict",
    "Violation",
    "ViolationKind",
    "Window",
]
