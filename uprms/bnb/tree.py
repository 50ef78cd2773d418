"""Depth-first search over (job, machine), in the order in which jobs take their resources.

Each job goes as early as it can, but not before the one ahead of it. Placing an optimal schedule's jobs in
their own order this way makes none of them later, so the tree holds an optimum.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uprms.bnb.memory import MOST_JOBS, make_memory, seen_better
from uprms.bnb.prices import SAFETY, Floats, Prices, earnings, make_prices
from uprms.core.jit import inline, kernel
from uprms.core.plan import Plan
from uprms.core.run import Run
from uprms.core.tables import NEVER, Tables
from uprms.model import Bound
from uprms.model.numbers import Ints

_WORK_IN_A_CHUNK = 1_000_000


class _Problem(NamedTuple):
    processing: Ints  # [job, machine]; 0 where not usable
    setup: NDArray[np.int32]  # as in Tables
    release: Ints
    demand: Ints  # [job, machine, resource]
    capacity: Ints
    least_holding: Ints  # [job, machine]
    lead: Ints  # [machine]: how long before a job takes its resources its setup can begin
    holds: bool
    early: bool
    has_setups: bool


class _Path(NamedTuple):
    """All but the last four are by depth, which is the number of jobs placed."""

    last: Ints  # [depth, machine]: its last job, or -1
    free: Ints  # [depth, machine]: when that job ends
    placed: Ints  # the set of jobs, as bits
    owed: Floats  # [depth, row]: the prices of the jobs left; the last column is their load
    branches: Ints  # [depth, branch]: (job, machine, taken, end), the most promising last
    slack: Floats  # [depth, branch]
    open: Ints  # how many branches are left; -1 before they have been listed
    machine: Ints  # [job]; -1 while it is not placed
    end: Ints  # [job]
    running: Ints  # machines, the last to end first
    spare: Ints  # [i, resource]: what the first i of them leave


@inline
def _list_running(problem: _Problem, path: _Path, depth: int, clock: int) -> int:
    free, running = path.free[depth], path.running
    busy = 0
    for k in range(len(free)):
        if free[k] > clock:
            slot = busy
            while slot and free[running[slot - 1]] < free[k]:
                running[slot] = running[slot - 1]
                slot -= 1
            running[slot] = k
            busy += 1
    for resource in range(len(problem.capacity)):
        path.spare[0, resource] = problem.capacity[resource]
        for slot in range(busy):
            held = problem.demand[path.last[depth, running[slot]], running[slot], resource]
            path.spare[slot + 1, resource] = path.spare[slot, resource] - held
    return busy


@inline
def _earliest(
    problem: _Problem, path: _Path, depth: int, busy: int, clock: int, job: int, k: int
) -> tuple[int, int]:
    setup = problem.setup[k, min(path.last[depth, k] + 1, problem.setup.shape[1] - 1), job]
    start = max(path.free[depth, k] + setup, problem.release[job] + (0 if problem.early else setup))
    held_setup = setup if problem.holds else 0
    taken = max(clock, start - held_setup)
    for slot in range(busy):
        fits = True
        for resource in range(len(problem.capacity)):
            fits &= problem.demand[job, k, resource] <= path.spare[slot + 1, resource]
        if not fits:
            taken = max(taken, path.free[depth, path.running[slot]])
            break
    return taken, taken + held_setup + problem.processing[job, k]


@inline
def _slack(
    problem: _Problem,
    prices: Prices,
    path: _Path,
    depth: int,
    job: int,
    k: int,
    taken: int,
    end: int,
    target: int,
) -> float:
    """By how many ticks the tightest bound stays under the target after this branch; may be negative."""
    free, last = path.free[depth], path.last[depth]
    least = np.inf
    for row in range(len(prices.tick)):
        owed = path.owed[depth, row] - prices.job[job, row]
        owed += prices.weight[job, k, row] * problem.least_holding[job, k]
        for other in range(len(free)):
            if free[other] > taken:
                left = min(free[other] - taken, problem.least_holding[last[other], other])
                owed += prices.weight[last[other], other, row] * left
        if prices.tick[row]:
            spare = earnings(prices, row, taken, target) - owed + SAFETY * (owed + path.owed[0, row])
            least = min(least, spare / prices.tick[row])
            if least < 0:
                return least
    room = weights = 0.0
    for other in range(len(free)):
        since = end if other == k else max(free[other], taken - problem.lead[other])
        room += prices.machine[other] * (target - since)
        weights += prices.machine[other]
    load = path.owed[depth, -1] - prices.load[job] - SAFETY * (room + path.owed[0, -1])
    return min(least, (room - load) / weights)


@inline
def _branch(problem: _Problem, prices: Prices, path: _Path, depth: int, clock: int, target: int) -> int:
    """List the branches that may still end by the target; returns their number."""
    n, m = problem.processing.shape
    branches, slack = path.branches[depth], path.slack[depth]
    busy = _list_running(problem, path, depth, clock)
    count, first_end = 0, NEVER
    for job in range(n):
        if path.machine[job] >= 0:
            continue
        possible = False
        for k in range(m):
            if not problem.processing[job, k]:
                continue
            if max(path.free[depth, k], clock) + problem.least_holding[job, k] > target:
                continue
            possible = True
            taken, end = _earliest(problem, path, depth, busy, clock, job, k)
            if end > target:
                continue
            first_end = min(first_end, end)
            room = _slack(problem, prices, path, depth, job, k, taken, end, target)
            if room < 0:
                continue
            slot = count
            while slot and (slack[slot - 1], -branches[slot - 1, 2]) > (room, -taken):
                slack[slot] = slack[slot - 1]
                for column in range(4):
                    branches[slot, column] = branches[slot - 1, column]
                slot -= 1
            slack[slot] = room
            branches[slot, 0], branches[slot, 1], branches[slot, 2], branches[slot, 3] = job, k, taken, end
            count += 1
        if not possible:
            return 0
    if not problem.has_setups:
        # Without setups, it never pays to wait while some other job could have been done.
        for slot in range(count):
            if branches[slot, 2] >= first_end:
                branches[slot, 3] = NEVER
    return count


@kernel
def _explore(
    problem: _Problem, prices: Prices, path: _Path, memory: Ints, depth: int, target: int, nodes: int
) -> int:
    """Go on from `depth`. Returns where it paused: at the full depth with a schedule, or at -1 when done."""
    n, m = problem.processing.shape
    clock = 0
    while depth >= 0:
        if path.open[depth] < 0:
            path.open[depth] = _branch(problem, prices, path, depth, clock, target)
            nodes -= 1
            if nodes <= 0:
                break
        late = False
        for k in range(m):
            late |= path.free[depth, k] > target
        if late or not path.open[depth]:
            depth -= 1
            if depth >= 0:
                path.machine[path.branches[depth, path.open[depth], 0]] = -1
            continue
        path.open[depth] -= 1
        branch = path.branches[depth, path.open[depth]]
        job, k, clock, end = branch[0], branch[1], branch[2], branch[3]
        if end > target:
            continue
        last, free = path.last[depth + 1], path.free[depth + 1]
        for other in range(m):
            free[other] = path.free[depth, other]
            # Without setups it does not matter which job an idle machine had.
            last[other] = path.last[depth, other] if problem.has_setups or free[other] > clock else -1
        last[k], free[k] = job, end
        placed = path.placed[depth] | 1 << job % MOST_JOBS
        if depth + 1 < n and seen_better(memory, placed, clock, last, free, problem.lead):
            continue
        for row in range(len(prices.tick)):
            path.owed[depth + 1, row] = path.owed[depth, row] - prices.job[job, row]
        path.owed[depth + 1, -1] = path.owed[depth, -1] - prices.load[job]
        path.machine[job], path.end[job] = k, end
        depth += 1
        path.placed[depth], path.open[depth] = placed, -1 if depth < n else 0
        if depth == n:
            break
    return depth


def _problem(tables: Tables) -> _Problem:
    rules = tables.instance.rules
    shape = (tables.jobs, tables.machines, len(tables.capacity))
    return _Problem(
        tables.processing,
        tables.setup,
        tables.instance.release,
        np.broadcast_to(tables.demand, shape).copy(),
        tables.capacity,
        tables.least_holding,
        tables.setup.max(axis=(1, 2)).astype(np.int64) * (not rules.setup_holds_resources),
        rules.setup_holds_resources,
        rules.setup_before_release,
        tables.has_setups,
    )


def _root(tables: Tables, prices: Prices) -> _Path:
    n, m = tables.jobs, tables.machines
    return _Path(
        last=np.full((n + 1, m), -1),
        free=np.zeros((n + 1, m), np.int64),
        placed=np.zeros(n + 1, np.int64),
        owed=np.tile(np.append(prices.job.sum(axis=0), prices.load.sum()), (n + 1, 1)),
        branches=np.zeros((n, n * m, 4), np.int64),
        slack=np.zeros((n, n * m)),
        open=np.full(n + 1, -1),
        machine=np.full(n, -1),
        end=np.zeros(n, np.int64),
        running=np.zeros(m, np.int64),
        spare=np.zeros((m + 1, len(tables.capacity)), np.int64),
    )


class Tree:
    def __init__(self, run: Run, memory_bytes: int) -> None:
        self._memory_bytes = memory_bytes
        self._problem, self._prices = _problem(run.tables), make_prices(run)
        n, m, resources = self._problem.demand.shape
        self._nodes = 1 + _WORK_IN_A_CHUNK // (n * m * (m + resources + n * m // 50))

    def exhaust(self, target: int, run: Run) -> bool:
        """Look for schedules that end by `target`, and ever shorter ones; says whether `run` sufficed.

        If it did, the board has the optimum, or a bound above the target.
        """
        tables, board = run.tables, run.board
        path = _root(tables, self._prices)
        memory = make_memory(tables.jobs, tables.machines, self._memory_bytes)
        depth = 0
        while depth >= 0:
            if run.over:
                return False
            target = min(target, (board.makespan or NEVER) - 1)
            depth = _explore(self._problem, self._prices, path, memory, depth, target, self._nodes)
            if depth == tables.jobs:
                board.offer(Plan.from_ends(tables.instance, path.machine, path.end), "bnb")
        board.prove(Bound("bnb", target + 1))
        return True
