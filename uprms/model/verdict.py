"""What the validator says of a schedule."""

from dataclasses import dataclass
from enum import StrEnum

from uprms.model.schedule import Schedule


class ViolationKind(StrEnum):
    MISSING_JOB = "missing_job"
    DUPLICATE_JOB = "duplicate_job"
    UNKNOWN_JOB = "unknown_job"
    UNKNOWN_MACHINE = "unknown_machine"
    INELIGIBLE_MACHINE = "ineligible_machine"
    WRONG_DURATION = "wrong_duration"
    SETUP_TOO_SHORT = "setup_too_short"
    OVERLAP = "overlap"
    NEGATIVE_TIME = "negative_time"
    RELEASE_DATE = "release_date"
    RESOURCE_OVERLOAD = "resource_overload"
    FALSE_MAKESPAN = "false_makespan"


@dataclass(frozen=True)
class Violation:
    """One broken rule. It happens in [start, end), where it has a time.

    `found` is set against `required`: two times, or an overload's peak use and the capacity.
    """

    kind: ViolationKind
    message: str
    jobs: tuple[str, ...] = ()
    machine: str | None = None
    resource: str | None = None
    start: int | None = None
    end: int | None = None
    found: int | None = None
    required: int | None = None


@dataclass(frozen=True, kw_only=True)
class Verdict:
    makespan: int | None  # the latest end; None if no job could be placed
    violations: tuple[Violation, ...]
    schedule: Schedule  # the jobs on known machines, as judged, with all three times
    unconfirmed_makespan: int | None = None  # a claim for sequences that our choice of timing does not reach
    notes: tuple[str, ...] = ()  # how the file was read, and under which convention it would pass

    @property
    def feasible(self) -> bool:
        """No violation of any kind, a false makespan claim included."""
        return not self.violations

    @property
    def keeps_constraints(self) -> bool:
        """The schedule can be run as it stands, whatever makespan it claims."""
        return all(violation.kind is ViolationKind.FALSE_MAKESPAN for violation in self.violations)
