"""One finished run of a campaign. Times are in the user's units, as in files and tables."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

Time = int | float
# The statuses of `solve`; "bound" for the bounds, which look for no schedule; "failed" for a run that broke.
RowStatus = Literal["optimal", "feasible", "infeasible", "unknown", "rejected", "bound", "failed"]


@dataclass(frozen=True)
class Step:
    """The best makespan and bound after an improvement."""

    seconds: float
    makespan: Time | None
    lower_bound: Time | None


@dataclass(frozen=True)
class MethodBound:
    value: Time
    seconds: float
    complete: bool  # False if time ran out; the value is valid, but may be weaker


@dataclass(frozen=True, kw_only=True)
class Row:
    """`makespan` is only ever that of a schedule which passed the validator."""

    instance: str
    contender: str  # empty in the one row of a file that could not be read
    seed: int | None  # None where a seed has no effect: the bounds, and schedules from files
    status: RowStatus
    makespan: Time | None = None
    lower_bound: Time | None = None
    seconds: float = 0.0
    compile_seconds: float = 0.0
    iterations: int = 0
    found_by: str | None = None
    bound_by: str | None = None
    rejected_makespan: Time | None = None  # where a rejected schedule ends
    error: str | None = None  # why the run failed, or its schedule was rejected
    contradiction: str | None = None
    notes: tuple[str, ...] = ()
    bounds: dict[str, MethodBound] = field(default_factory=dict, repr=False)
    trace: tuple[Step, ...] = field(default=(), repr=False)
    jobs: int | None = None
    machines: int | None = None
    resources: int | None = None
    instance_hash: str | None = field(default=None, repr=False)
    settings: dict[str, Any] = field(default_factory=dict, repr=False)
    versions: dict[str, str] = field(default_factory=dict, repr=False)
    key: str = field(repr=False)  # a digest of all that decides the run; resuming goes by it
    schedule_file: str | None = field(default=None, repr=False)  # within the campaign's folder


class Outcome(NamedTuple):
    row: Row
    schedule: str | None = None  # the text of a uprms-schedule/1 file
