"""The tuned TVNS-SA. Stage one is the dispatching rule's schedule on the board; this is stage two.

Each worker anneals in ever longer cycles. Between cycles it shakes: it goes back to the best schedule
and reheats it.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Protocol

import numpy as np

from uprms.bounds import post_load_bound, post_quick_bounds
from uprms.core.plan import Plan
from uprms.core.random import Random, seeded
from uprms.core.run import Run
from uprms.core.tables import Tables
from uprms.core.threads import side_by_side
from uprms.vns.shop import Shop, make_shop

# Cycles start this much hotter in turn, to get over walls that the usual heat cannot climb.
_SHAKES = (1, 5, 25)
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
    def makespan(self) -> int: ...


def solve(run: Run) -> None:
    """Choose the search by the instance's structure. Each is imported, and so compiled, only if needed."""
    if run.board.best is None or run.over:
        return
    tables = run.tables
    if not tables.binding.size:
        _search_sequences(run)
    elif not _is_crowded(run):
        from uprms.vns.order_search import OrderSearch

        _search(run, OrderSearch)
    else:
        from uprms.vns.profile_search import ProfileSearch

        if tables.instance.setup is not None:
            # Good setups are found far sooner with the resources left out.
            moves = None if run.iterations is None else run.iterations // 10
            _search_sequences(replace(run.part(0.1 if moves is None else 1), iterations=moves))
            run = replace(run, iterations=run.iterations and run.iterations - (moves or 0))
        _search(run, ProfileSearch)


def _is_crowded(run: Run) -> bool:
    """Whether so many jobs run at once that a changed schedule seldom falls back into its old step."""
    machines = run.tables.machines
    if machines < (3 if run.tables.has_setups else 2):
        return False
    post_quick_bounds(run)
    post_load_bound(run.part(0.2))
    load, energy, lb1 = (run.board.bounds[method].value for method in ("load", "energy", "lb1"))
    return machines * load >= min(3.5, 0.95 * machines) * max(load, energy, lb1)


def _search_sequences(run: Run) -> None:
    from uprms.vns.sequence_search import SequenceSearch

    weight = np.array(post_load_bound(run.part(0.3)).weights, float)
    _search(run, partial(SequenceSearch, weight=np.maximum(weight / weight.mean(), 0.05)))


def _search(run: Run, kind: Callable[[Tables, Shop, Random], Search]) -> None:
    shop, start = make_shop(run.tables), run.board.best
    assert start is not None
    workers = [
        _Worker(run, kind(run.tables, shop, seeded(run.seed, number)), start, number)
        for number in range(run.workers)
    ]
    side_by_side(run.board, *(worker.work for worker in workers))
    for worker in workers:
        run.board.offer(worker.best, "vns")


class _Worker:
    """Under an iteration limit neither the clock nor another worker steers it, so that it is repeatable."""

    def __init__(self, run: Run, search: Search, start: Plan, number: int) -> None:
        self._run, self._search, self.best = run, search, start
        self._repeatable = run.iterations is not None
        self._posts = number == 0 or not self._repeatable
        self._moves = 0
        self._started = 0.0

    def work(self) -> None:
        length, cycle = self._search.first_cycle, 0
        while not self._done:
            shared = None if self._repeatable else self._run.board.best
            self._search.load(shared or self.best)
            if cycle == 0:
                self._search.anneal(0, 1.0)  # loads the kernel, which must not count as slow moves
                self._started = self._run.board.clock.seconds
            self._cycle(length, self._search.hot * _SHAKES[cycle % len(_SHAKES)])
            cycle += 1
            length = length * 5 // 4

    @property
    def _done(self) -> bool:
        if self._run.iterations is None:
            return self._run.over
        is_optimal = self.best.makespan <= self._run.board.lower_bound
        return is_optimal or self._moves >= self._run.iterations or not self._run.remaining

    def _moves_left(self) -> float:
        if self._run.iterations is not None:
            return self._run.iterations - self._moves
        return self._run.remaining * self._moves / max(self._run.board.clock.seconds - self._started, 1e-6)

    def _cycle(self, length: int, hot: float) -> None:
        search, made, record = self._search, 0, self.best.makespan
        while made < length and not self._done:
            whole = made + self._moves_left()
            # A cycle that would leave too little for a longer one takes all that is left.
            last = whole < 4 * length
            if last:
                hot = min(hot, search.hot)
            span = whole if last else length
            moves = int(max(1, min(search.chunk, (span or length) / _STEPS_IN_A_CYCLE)))
            if self._run.iterations is not None:
                moves = min(moves, self._run.iterations - self._moves)
            search.anneal(moves, hot * (search.cold / hot) ** (made / max(span, 1)))
            made += moves
            self._moves += moves
            self._run.board.count(moves)
            if last:
                length = max(length, made + 1)
            if search.makespan < record:
                record = search.makespan
                self.best = min(self.best, search.best(), key=lambda plan: plan.makespan)
                if self._posts:
                    self._run.board.offer(self.best, "vns")
