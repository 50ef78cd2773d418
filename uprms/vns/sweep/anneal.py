"""The sweep's annealing: what a state costs, and whether a move is kept."""

import math

from uprms.kernels import inline, kernel
from uprms.kernels.indexing import at
from uprms.kernels.random import Random, below, uniform
from uprms.vns.shop import Shop
from uprms.vns.sweep.front import ENDLESS, Trail, advance, first_step_seeing, keep_steps
from uprms.vns.sweep.lines import editable, settle
from uprms.vns.sweep.outlook import add_up, haste, time_left
from uprms.vns.sweep.propose import draw_bias, propose
from uprms.vns.sweep.stages import DRAG, move_on
from uprms.vns.sweep.state import Sweep

_MOVES_IN_A_ROUND = 1000  # at one heat, horizon and set of prices
_HASTE = 0.75
# The makespan alone is a plateau. So work counts too, and so does each machine that ends near the target.
_WORK = 0.45
_CROWDING = 0.5
_NEAR = 0.3  # in job lengths


@inline
def _add_up_changes(shop: Shop, sweep: Sweep) -> int:
    """Returns the first step that the changed sequences can alter."""
    now, lines, kept = sweep.now[0], sweep.lines, sweep.front.kept
    first: int = now.steps + 1
    for count in range(lines.changed[0]):
        k = lines.changed[count + 1]
        row, old, slot = at(lines.row[at(k)]), at(lines.kept[at(k)]), kept.slot[at(now.frozen), at(k)]
        add_up(shop, lines, sweep.outlook, k, slot)
        if sweep.latest_release:
            begin = max(kept.clock[at(now.frozen)], kept.free[at(now.frozen), at(k)])
            lines.haste[row] = haste(shop, lines, k, slot, begin, now.estimate, now.horizon)
        while slot <= lines.length[row] and lines.jobs[row, at(slot)] == lines.jobs[old, at(slot)]:
            slot += 1
        if lines.jobs[row, at(slot)] != lines.jobs[old, at(slot)]:
            first = min(first, first_step_seeing(lines, sweep.front, now.frozen, now.steps, k, slot))
    return first


@inline
def _penalties(sweep: Sweep) -> float:
    """The part of the cost that needs no timing."""
    lines, work, hurry = sweep.lines, 0.0, 0.0
    for k in range(len(lines.row)):
        work += lines.work[at(lines.row[k])]
        hurry += lines.haste[at(lines.row[k])]
    return _WORK * work if sweep.now[0].horizon == ENDLESS else _HASTE * hurry / len(lines.row)


@inline
def _time_cost(sweep: Sweep, trail: Trail, step: int) -> tuple[float, int]:
    """The rest of the cost; and the makespan, if all jobs have been timed."""
    now, machines = sweep.now[0], len(sweep.lines.row)
    if now.horizon < ENDLESS:
        return DRAG * time_left(sweep.lines, sweep.outlook, trail, step, now.horizon), ENDLESS
    makespan, excess = 0, 0.0
    for k in range(machines):
        makespan = max(makespan, trail.free[at(step), k])
        excess += max(0.0, trail.free[at(step), k] - now.target + _NEAR * sweep.outlook.job_length)
    return makespan + _CROWDING * excess / machines, makespan


@inline
def _keep_as_best(sweep: Sweep) -> None:
    lines, front = sweep.lines, sweep.front
    for k in range(len(lines.kept)):
        for slot in range(1, lines.length[lines.kept[k]] + 1):
            job = lines.jobs[lines.kept[k], slot]
            sweep.best_machine[job], sweep.best_end[job] = k, front.kept.free[front.step[job] + 1, k]


@inline
def _open_lottery(sweep: Sweep) -> int:
    lines, tickets = sweep.lines, 0
    for k in range(len(lines.kept)):
        for _ in range(sweep.front.kept.slot[sweep.now[0].frozen, k], lines.length[lines.kept[k]] + 1):
            sweep.lottery[tickets] = k
            tickets += 1
    return tickets


@inline
def _round(shop: Shop, sweep: Sweep, random: Random, moves: int, heat: float) -> None:
    now, lines, front = sweep.now[0], sweep.lines, sweep.front
    tickets, behind = _open_lottery(sweep), front.kept.clock[now.frozen]
    cost = left = room = math.inf
    afresh = True  # make no move, but evaluate all that is not frozen
    while afresh or (moves and tickets):
        job, bias, allowed, first = -1, 0, 0.0, now.frozen
        if afresh:
            cost = room = math.inf
            for k in range(len(lines.kept)):
                editable(lines, k)
        else:
            moves -= 1
            k, allowed = sweep.lottery[at(below(random, tickets))], -heat * math.log(uniform(random))
            slot, room = propose(shop, sweep, random, k, allowed / DRAG)
            if not slot:
                settle(lines, False)
                continue
            job = lines.jobs[at(lines.kept[at(k)]), at(slot)]
            bias, first = front.bias[at(job)], now.steps + 1
            if not lines.changed[0]:
                first = first_step_seeing(lines, front, now.frozen, now.steps, k, slot)
        first = min(first, _add_up_changes(shop, sweep))
        new_left = (
            time_left(lines, sweep.outlook, front.kept, now.frozen, behind) if lines.changed[0] else left
        )
        if new_left - left > room and not afresh:
            settle(lines, False)
            continue
        penalties, trail, steps = _penalties(sweep), front.kept, now.steps
        if first <= now.steps and now.horizon:
            if not afresh:
                front.bias[at(job)] = draw_bias(sweep, random)
            limit = int(min(cost + allowed - penalties, ENDLESS)) if now.horizon == ENDLESS else ENDLESS
            trail, steps = front.tried, advance(shop, lines, front, first, now.horizon, limit)
        new_cost, makespan = _time_cost(sweep, trail, steps) if steps >= 0 else (math.inf, ENDLESS)
        is_kept = new_cost + penalties <= cost + allowed or makespan < now.target
        settle(lines, is_kept)
        if is_kept:
            keep_steps(front, first, steps)
            cost, left, now.steps = new_cost + penalties, new_left, steps
        else:
            front.bias[at(job)] = bias
        afresh = makespan < now.target
        now.target = min(now.target, makespan)
        if makespan < now.record:
            now.record = makespan
            _keep_as_best(sweep)


@kernel
def anneal(shop: Shop, sweep: Sweep, random: Random, moves: int, progress: float, until: float) -> None:
    """Take the sweep from one `progress` to another, out of 1. A sweep's first call must make no moves."""
    rounds = 1 + moves // _MOVES_IN_A_ROUND
    for count in range(rounds):
        _round(shop, sweep, random, moves // rounds, sweep.now[0].heat)
        move_on(shop, sweep, progress + (until - progress) * (count + 1) / rounds)
