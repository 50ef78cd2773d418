"""Inequalities that (11) to (15) imply. They remove no solution, but the solvers cannot find them alone."""

from typing import NamedTuple

import numpy as np

from uprms.core.never import NEVER
from uprms.core.tables import Tables
from uprms.milp.program import Program
from uprms.milp.scope import Scope
from uprms.model.numbers import Floats, Ints

_CLIQUES = 10  # sets of clashing jobs, each grown from one of the longest


class Holding(NamedTuple):
    """The columns between which each job holds its resources, and how much of that its slots may miss."""

    taken: Ints
    end: Ints
    makespan: Ints
    extra_moment: int  # 1 if an interval has one slot more than its length
    free_slots: int  # 1 if each job has a slot that costs nothing


class Cuts:
    def __init__(self, tables: Tables, scope: Scope, program: Program, holding: Holding) -> None:
        self._scope, self._program, self._holding = scope, program, holding
        instance = tables.instance
        self._capacity = instance.capacity[scope.resources]
        demand = instance.demand[:, :, scope.resources]
        self._demand = np.where(scope.usable[:, :, None], demand, NEVER).min(axis=1)
        self._clash = np.zeros((tables.jobs, tables.jobs), bool)  # the two together overload a resource
        for need, capacity in zip(self._demand.T, self._capacity, strict=True):
            self._clash |= need[:, None] + need > capacity
        np.fill_diagonal(self._clash, False)
        least_holding = np.where(scope.usable, tables.least_holding, NEVER).min(axis=1)
        self._keep_apart(least_holding)
        for number, halves in enumerate(self._exclusive_sets(least_holding), 1):
            self._bound_load(f"cut_load_{number}", np.array(halves))

    def _keep_apart(self, least_holding: Ints) -> None:
        """Of two jobs that clash, one comes before the other."""
        scope, holding = self._scope, self._holding
        overlap = holding.extra_moment + 2 * holding.free_slots
        # A job no longer than the overlap could lie wholly within the other.
        long = least_holding > overlap
        one, other = self._one, self._other = np.nonzero(np.triu(self._clash & long & long[:, None]))
        rows, labels = np.arange(len(one)), (one + 1, other + 1)
        before = self._before = self._program.variables("before", labels, 0, 1, priority=3)
        big_m = scope.horizon - scope.first_slot
        gap = ((rows, holding.end[one], 1), (rows, holding.taken[other], -1))
        self._program.require(
            "cut_before", labels, *gap, (rows, before, big_m[other]), most=overlap + big_m[other]
        )
        gap = ((rows, holding.end[other], 1), (rows, holding.taken[one], -1))
        self._program.require("cut_after", labels, *gap, (rows, before, -big_m[one]), most=overlap)

    def _exclusive_sets(self, least_holding: Ints) -> list[tuple[int, ...]]:
        """Weights for the jobs, such that those running at one moment weigh at most 2."""
        halves = 2 * (2 * self._demand > self._capacity) + (2 * self._demand == self._capacity)
        sets = {tuple(weights) for weights in (halves * (self._demand > 0)).T.tolist()}
        longest_first = np.argsort(-least_holding, kind="stable")
        for job in longest_first[:_CLIQUES]:
            weights, candidates = np.zeros_like(least_holding), np.ones(len(least_holding), bool)
            for other in (job, *longest_first):
                if candidates[other]:
                    weights[other] = 2
                    candidates &= self._clash[other]
            sets.add(tuple(weights.tolist()))
        return sorted(weights for weights in sets if sum(weights) > 2)

    def _bound_load(self, name: str, halves: Ints) -> None:
        """LB1 with the jobs' actual durations, from each time at which one of them can first begin."""
        first_slot, holding = self._scope.first_slot, self._holding
        since = np.unique(first_slot[halves > 0])
        weights = halves * (first_slot >= since[:, None])
        row, job = np.nonzero(weights)
        held = ((row, holding.end[job], halves[job]), (row, holding.taken[job], -halves[job]))
        room = 2 * (holding.extra_moment - since) + holding.free_slots * weights.sum(axis=1)
        self._program.require(name, (since,), *held, (np.arange(len(since)), holding.makespan, -2), most=room)

    def complete(self, values: Floats) -> None:
        """Set our variables in a solution whose times are set."""
        end = values[self._holding.end]
        values[self._before] = end[self._one] < end[self._other]
