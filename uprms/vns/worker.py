"""One core's annealing, in ever longer cycles. Between them it shakes: it reheats the best schedule."""

import math
from collections.abc import Sequence
from typing import Protocol

from uprms.core.plan import Plan
from uprms.core.run import Run
from uprms.core.threads import side_by_side

_STEPS_IN_A_CYCLE = 30


class Search(Protocol):
    hot: float
    cold: float
    chunk: int  # moves that take a few milliseconds
    first_cycle: int

    def load(self, plan: Plan) -> None: ...
    def anneal(self, moves: int, heat: float) -> None: ...
    def best(self) -> Plan: ...
    @property
    def objective(self) -> float: ...  # of `best`; infinite while there is none


class Worker:
    """Under an iteration limit neither the clock nor another worker steers it, so that it is repeatable.

    While there is no schedule to start from, the search goes on from where it stands.
    """

    # Cycles start this much hotter in turn, to get over walls that the usual heat cannot climb.
    shakes: tuple[float, ...] = (1, 5, 25)
    growth = 1.25  # from one cycle's length to the next

    def __init__(self, run: Run, search: Search, start: Plan | None, number: int) -> None:
        self._run, self._search, self.best = run, search, start
        self._repeatable = run.iterations is not None
        self._posts = number == 0 or not self._repeatable
        self._moves = 0
        self._started = 0.0
        # With time for one cycle only, a worker that comes late cools in step with the others.
        late = run.board.clock.seconds / run.whole.deadline if run.joins and not run.over else 0.0
        self._only_heat = search.hot * (search.cold / search.hot) ** (0.0 if self._repeatable else late)

    def work(self) -> None:
        length, cycle = self._search.first_cycle, 0
        while not self._done:
            shared = None if self._repeatable else self._run.board.best
            if plan := shared or self.best:
                self._search.load(plan)
            if cycle == 0:
                self._search.anneal(0, 1.0)  # loads the kernel, which must not count as slow moves
                self._started = self._run.board.clock.seconds
            self._cycle(length, self._search.hot * self.shakes[cycle % len(self.shakes)])
            cycle += 1
            length = int(length * self.growth)

    @property
    def _objective(self) -> float:
        return self.best.objective if self.best else math.inf

    @property
    def _done(self) -> bool:
        if self._run.over or self._objective <= self._run.board.lower_bound:
            return True
        return self._run.iterations is not None and self._moves >= self._run.iterations

    def _moves_left(self) -> float:
        if self._run.iterations is not None:
            return self._run.iterations - self._moves
        return self._run.remaining * self._moves / max(self._run.board.clock.seconds - self._started, 1e-6)

    def _heat(self, hot: float, made: int, span: float) -> float:
        heat: float = hot * (self._search.cold / hot) ** (made / max(span, 1))
        return heat

    def _cycle(self, length: int, hot: float) -> None:
        search, made, record = self._search, 0, self._objective
        while made < length and not self._done:
            whole = made + self._moves_left()
            # A cycle that would leave too little for a longer one takes all that is left.
            last = whole < 4 * length
            if last:
                hot = min(hot, search.hot if self._moves > made else self._only_heat)
            span = whole if last else length
            moves = int(max(1, min(search.chunk, (span or length) / _STEPS_IN_A_CYCLE)))
            if self._run.iterations is not None:
                moves = min(moves, self._run.iterations - self._moves)
            search.anneal(moves, self._heat(hot, made, span))
            made += moves
            self._moves += moves
            self._run.board.count(moves)
            if last:
                length = max(length, made + 1)
            if search.objective < record:
                record, plan = search.objective, search.best()
                self.best = self.best if self.best and self.best.objective <= plan.objective else plan
                if self._posts:
                    self._run.board.offer(self.best, "vns")


def work_side_by_side(run: Run, workers: Sequence[Worker]) -> None:
    side_by_side(run.board, *(worker.work for worker in workers))
    for worker in workers:
        if worker.best:
            run.board.offer(worker.best, "vns")
