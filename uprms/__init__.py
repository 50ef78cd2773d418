"""Solve, bound and certify schedules for unrelated parallel machines with setups, releases and resources.

The names below are the public interface. Everything in the submodules may change between releases.
"""

from uprms.bounds import bound
from uprms.campaign.compare import compare
from uprms.campaign.comparison import Comparison
from uprms.campaign.inputs.contenders import Contender
from uprms.campaign.regress import Regression, regress
from uprms.campaign.rows import Row
from uprms.certify import certify
from uprms.formats import (
    example,
    read,
    read_certificate,
    read_schedule,
    read_schedules,
    write,
    write_certificate,
    write_schedule,
)
from uprms.generate import generate
from uprms.model import (
    Bound,
    Bounds,
    Certificate,
    CertificateCheck,
    Certification,
    EngineOptions,
    InputError,
    Instance,
    Interrupted,
    Progress,
    Result,
    Rules,
    Schedule,
    ScheduledJob,
    Status,
    Verdict,
    Violation,
    ViolationKind,
)
from uprms.solve import solve
from uprms.validate import validate
from uprms.validate.certificate import check_certificate

__all__ = [
    "Bound",
    "Bounds",
    "Certificate",
    "CertificateCheck",
    "Certification",
    "Comparison",
    "Contender",
    "EngineOptions",
    "InputError",
    "Instance",
    "Interrupted",
    "Progress",
    "Regression",
    "Result",
    "Row",
    "Rules",
    "Schedule",
    "ScheduledJob",
    "Status",
    "Verdict",
    "Violation",
    "ViolationKind",
    "bound",
    "certify",
    "check_certificate",
    "compare",
    "example",
    "generate",
    "read",
    "read_certificate",
    "read_schedule",
    "read_schedules",
    "regress",
    "solve",
    "validate",
    "write",
    "write_certificate",
    "write_schedule",
]
