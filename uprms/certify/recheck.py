"""Picks the proof for a certificate: the highest that the checker confirms in the time."""

from collections.abc import Iterable

from uprms.bounds.choice import configurations_lead
from uprms.certify.effort import seconds_to_check
from uprms.core.run import Run
from uprms.model import (
    Bound,
    ConfigurationProof,
    ExhaustionProof,
    Instance,
    LoadProof,
    PlantProof,
    Proof,
    Result,
    SubsetProof,
    Window,
)
from uprms.validate.certificate import check_proof
from uprms.validate.proofs import subsets
from uprms.validate.proofs.facts import GaveUp, Refuted

_LEAST_SECONDS = 0.1  # for a check, even past the time limit
# These may take longer, since below them is nothing of any use.
_QUICK, _SECONDS_FOR_A_QUICK_BOUND = ("energy", "heads"), 4.0
_MOST_SECONDS = 25.0  # whoever gets the certificate has to wait as long
_MARGIN = 1.5  # on an estimate
_LEAST_SHARE, _SHARE_FOR_A_CLIMB, _MOST_SHARE = 0.1, 0.1, 0.6  # of the time limit
JOBS_FOR_A_LEAP = 16
_JOBS_FOR_A_CLIMB = 150


def seconds_to_keep(run: Run, time_limit: float) -> float:
    """For the recheck of what is on the board."""
    instance = run.tables.stated
    efforts = (_effort(instance, bound) for bound in _ranked(instance, run.board.bounds.values()))
    needed = next((effort for effort in efforts if effort <= _MOST_SHARE * time_limit), 0.0)
    if _can_climb(run) and run.tables.binding.size:
        needed += min(_SHARE_FOR_A_CLIMB * time_limit, _MOST_SECONDS)
    return max(needed, min(_LEAST_SHARE * time_limit, _MOST_SECONDS))


def _effort(instance: Instance, bound: Bound) -> float:
    return _MARGIN * seconds_to_check(instance, bound.proof, bound.value)


def _ranked(instance: Instance, bounds: Iterable[Bound]) -> list[Bound]:
    proved = (bound for bound in bounds if bound.proof)
    return sorted(proved, key=lambda bound: (-bound.value, _effort(instance, bound)))


def _can_exhaust(instance: Instance) -> bool:
    return not instance.is_plant and len(instance.jobs) <= _JOBS_FOR_A_CLIMB


def _can_climb(run: Run) -> bool:
    return _can_exhaust(run.tables.stated) and (
        run.tables.jobs <= subsets.MOST_JOBS or configurations_lead(run)
    )


class Recheck:
    """Keeps what it has confirmed, so that Ctrl-C loses none of it."""

    def __init__(self, run: Run, result: Result) -> None:
        self._instance, self._clock, self._result = run.tables.stated, run.board.clock, result
        self._independent = not self._instance.is_plant and not run.tables.binding.size
        self._climbs = _can_climb(run)
        self._ranked = _ranked(self._instance, result.bounds)
        self._best: Bound | None = None
        self._deadline = 0.0
        self.notes: list[str] = []

    def best(self, deadline: float) -> Bound:
        """By the deadline, on the board's clock. Raises Refuted if a proof or a prover was wrong."""
        self._deadline, claimed = deadline, self._result.lower_bound or 0
        if _can_exhaust(self._instance) and claimed > self._ranked[0].value and self._seconds_left:
            self._leap(claimed)
        best = self._best or self._confirm_one()
        if self._climbs:
            # Where resources bind, the checker often gets further than the provers did.
            self._climb(best.value, claimed, claimed if self._independent else self._result.objective or 0)
        return self._best or best

    @property
    def _seconds_left(self) -> float:
        return max(0.0, self._deadline - self._clock.seconds)

    def _confirms(self, bound: Bound, seconds: float) -> bool:
        assert bound.proof is not None
        try:
            check_proof(self._instance, bound.proof, bound.value, min(seconds, _MOST_SECONDS))
        except GaveUp:
            return False
        except Refuted:
            if bound.value <= (self._result.lower_bound or 0):
                raise
            return False  # nobody claimed as much
        self._best = bound
        return True

    def _confirm_one(self) -> Bound:
        """The best of the bounds' own proofs. Each leaves time for the next that is much quicker."""
        efforts = [_effort(self._instance, bound) for bound in self._ranked]
        for place, (bound, effort) in enumerate(zip(self._ranked, efforts, strict=True)):
            quicker = min(effort, self._seconds_left) / 4
            seconds = self._seconds_left - next((e for e in efforts[place + 1 :] if e < quicker), 0.0)
            seconds = max(
                seconds,
                min(2 * effort, _SECONDS_FOR_A_QUICK_BOUND) * (bound.method in _QUICK),
                _LEAST_SECONDS,
            )
            if effort < 4 * seconds and self._confirms(bound, seconds):
                return bound
            if (
                note := f"The {bound.method} bound's proof could not be rechecked in the time."
            ) not in self.notes:
                self.notes.append(note)
        if self._instance.is_plant:
            return Bound("heads", 0, proof=PlantProof(0, None))
        # Only a machine that stood still can have failed to check LB2.
        quickest = self._ranked[efforts.index(min(efforts))]
        assert quickest.proof is not None
        check_proof(self._instance, quickest.proof, quickest.value, float("inf"))
        return quickest

    def _leap(self, claimed: int) -> None:
        """On a small instance, go straight for what the provers claim."""
        jobs = len(self._instance.jobs)
        seconds = 0.9 * self._seconds_left - _effort(self._instance, self._ranked[0])
        if self._independent and jobs <= subsets.MOST_JOBS:
            if seconds_to_check(self._instance, SubsetProof(), claimed) < seconds:
                self._confirms(_bound(SubsetProof(), claimed), seconds)
        elif jobs <= JOBS_FOR_A_LEAP and claimed == self._result.objective:
            self._confirms(_bound(self._exhaustion(), claimed), seconds)

    def _climb(self, reached: int, claimed: int, top: int) -> None:
        """The effort soars with the bound, so steps grow while they are cheap and shrink when they fail."""
        proof, step = self._exhaustion(), max(1, (claimed - reached) // 2, (top - reached) // 32)
        while (step := min(step, top - reached)) and (before := self._seconds_left):
            began = self._clock.seconds
            # Never all the time, as the checker does not look at the clock while it sorts a layer.
            if self._confirms(_bound(proof, reached + step), before * (0.85 if step == 1 else 0.5)):
                reached += step
                if self._clock.seconds - began < min(before, _MOST_SECONDS) / 16:
                    step *= 2
            else:
                top, step = reached + step - 1, step // 2

    def _exhaustion(self) -> ExhaustionProof:
        jobs, machines = self._instance.processing.shape
        proofs = {bound.method: bound.proof for bound in self._result.bounds}
        priced, load = proofs.get("configuration"), proofs.get("load")
        if not isinstance(priced, ConfigurationProof):
            priced = ConfigurationProof((0,) * jobs, (Window(0, 0),))
        weights = load.weights if isinstance(load, LoadProof) else (1,) * machines
        return ExhaustionProof(priced.prices, priced.windows, weights)


def _bound(proof: Proof, value: int) -> Bound:
    return Bound(proof.kind, value, proof=proof)
