"""Sweeps, as a worker's cycles. Each starts from the best schedule's sequences."""

from itertools import cycle

import numpy as np

from uprms.core.plan import Plan
from uprms.core.tables import Tables
from uprms.kernels.random import Random
from uprms.vns.shop import Shop, make_shop
from uprms.vns.sweep.anneal import anneal
from uprms.vns.sweep.front import ENDLESS, MOST_MACHINES
from uprms.vns.sweep.stages import OPENING
from uprms.vns.sweep.state import make_sweep
from uprms.vns.worker import Worker

_MOVES_FOR_A_JOB = 6000  # in the first sweep. Several short ones do better than a long one
# Sweeps take turns: their warmth, and how much of the opening they skip. That keeps the best sequences.
_TURNS = ((1.2, 0.0), (1.7, 0.8), (1.0, 0.8))


def can_sweep(tables: Tables) -> bool:
    """Its decoder wants all resources in one word."""
    return len(make_shop(tables).guard) == 1 and tables.machines <= MOST_MACHINES


class SweepWorker(Worker):
    def _heat(self, hot: float, made: int, span: float) -> float:
        """In place of a heat, the part of the cycle that is done."""
        return made / max(span, 1)


class SweepSearch:
    hot = cold = 1.0  # it sets its own temperatures

    def __init__(self, tables: Tables, shop: Shop, random: Random) -> None:
        self._tables, self.sweep = tables, make_sweep(tables)
        self._anneal = anneal.bind(shop, self.sweep, random)
        self._turns = cycle(_TURNS)
        self._skipped = self._progress = 0.0
        self.chunk = 1 + 2_000_000 // (tables.machines**2 + 2 * tables.jobs // tables.machines + 25)
        self.first_cycle = _MOVES_FOR_A_JOB * tables.jobs

    def load(self, plan: Plan) -> None:
        lines, now = self.sweep.lines, self.sweep.now
        for k, row in enumerate(lines.kept):
            jobs = plan.sequence(k)
            lines.length[row], lines.jobs[row, 1 : len(jobs) + 2] = len(jobs), np.append(jobs, -1)
        now.fill(0)
        now["target"], now["record"] = ENDLESS, plan.makespan
        self.sweep.best_machine[:], self.sweep.best_end[:] = plan.machine, plan.end
        self.sweep.front.bias[:] = 0
        now["warmth"], skipped = next(self._turns)
        self._skipped = self._progress = skipped * OPENING
        self._anneal(0, self._progress, self._progress)

    def anneal(self, moves: int, progress: float) -> None:
        if moves:
            until = self._skipped + (1 - self._skipped) * min(progress, 1.0)
            since, self._progress = self._progress, max(self._progress, until)
            self._anneal(moves, since, self._progress)

    @property
    def objective(self) -> int:
        return int(self.sweep.now["record"][0])

    def best(self) -> Plan:
        return Plan.from_ends(self._tables.instance, self.sweep.best_machine, self.sweep.best_end)
