"""What solving and bounding return. Times are in the instance's ticks."""

from dataclasses import dataclass, field
from enum import StrEnum

from uprms.model.certificate import Certification
from uprms.model.proofs import Proof
from uprms.model.schedule import Schedule
from uprms.model.verdict import LateJob, Violation, relative_gap


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"
    REJECTED = "rejected"


@dataclass(frozen=True)
class Progress:
    seconds: float
    makespan: int | None
    lower_bound: int | None
    compiling: bool = False  # the clock stands still while kernels compile
    objective: int | None = field(default=None, kw_only=True)  # the makespan, unless the instance has another

    def __post_init__(self) -> None:
        if self.objective is None:
            object.__setattr__(self, "objective", self.makespan)


@dataclass(frozen=True)
class Bound:
    """One method's lower bound on the objective. Without a `proof` it rests on that method's word."""

    method: str
    value: int
    seconds: float = 0.0
    proof: Proof | None = field(default=None, repr=False)
    complete: bool = True  # False if time ran out; the value is valid, but may be weaker


@dataclass(frozen=True, kw_only=True)
class Bounds:
    bounds: dict[str, Bound]
    infeasible: str | None = None  # why there is no schedule, and so nothing to bound
    seconds: float = 0.0
    compile_seconds: float = 0.0

    @property
    def lower_bound(self) -> int | None:
        return max((bound.value for bound in self.bounds.values()), default=None)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A rejected result keeps the engine's schedule and makespan, beside the violations."""

    status: Status
    engine: str
    makespan: int | None = None
    objective: int | None = None  # the makespan, unless the instance has another
    terms: dict[str, int] = field(default_factory=dict, repr=False, hash=False)
    late_jobs: tuple[LateJob, ...] = field(default=(), repr=False)
    lower_bound: int | None = None  # on the objective
    seconds: float = 0.0
    compile_seconds: float = 0.0  # the one-off compilation, which `seconds` leaves out
    schedule: Schedule | None = field(default=None, repr=False)
    found_by: str | None = None
    bound_by: str | None = None
    iterations: int = 0  # moves tried, by all workers together
    violations: tuple[Violation, ...] = ()
    contradiction: str | None = None  # a bound above a validated objective; no bound is then reported
    notes: tuple[str, ...] = ()
    bounds: tuple[Bound, ...] = field(default=(), repr=False)  # each method's best
    trace: tuple[Progress, ...] = field(default=(), repr=False)  # each improvement

    def __post_init__(self) -> None:
        if self.objective is None:
            object.__setattr__(self, "objective", self.makespan)

    @property
    def gap(self) -> float | None:
        """(objective - bound) / bound: how far from optimal the schedule can be at most."""
        return None if self.status is Status.REJECTED else relative_gap(self.objective, self.lower_bound)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`, `bound` or `certify`. `result` is what the call would have returned by then."""

    def __init__(self, result: Result | Bounds | Certification) -> None:
        super().__init__(result)
        self.result = result
