"""Solve, bound and certify schedules for unrelated parallel machines with setups, releases and resources.

The names below are the public interface. Everything in the submodules may change between releases.
"""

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
