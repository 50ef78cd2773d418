"""The kernel: draw a move, judge it in ever dearer steps, and keep it or not."""

import math
from typing import NamedTuple

from uprms.core.never import NEVER
from uprms.kernels import inline, kernel
from uprms.kernels.indexing import at
from uprms.kernels.random import Random, below, uniform
from uprms.vns.plant.moves.blocks import chance
from uprms.vns.plant.moves.draft import PIECES, Draft, adopt, spell_out
from uprms.vns.plant.moves.draw import Mix, draw_move
from uprms.vns.plant.prices import Prices
from uprms.vns.plant.shop import Shop
from uprms.vns.plant.state import State, keep_if_best, tally
from uprms.vns.plant.timing.pieces import side_rise
from uprms.vns.plant.timing.together import Floor, adopt_times, new_round, time_together


class Coupling(NamedTuple):
    """How moves are judged where machines share resources or wait for each other."""

    is_coupled: bool
    nudges: float  # the share of moves that only change a job's turn
    holds: int  # in how many of a hundred of these the job is held back too
    reach: int  # by how much, at most
    unscreened: float  # the share of moves that are timed to the end however bad they look


@inline
def _nudge(shop: Shop, state: State, floor: Floor, coupling: Coupling, random: Random) -> None:
    """Give a job an earlier or a later turn at the resources; by choice, an earlier one to one that waits."""
    job = below(random, len(shop.jobs))
    for _ in range(below(random, 6)):
        if state.placed[at(job)].leader != job:
            job = below(random, len(shop.jobs))
    row, now = state.placed[at(job)], floor.round[0]
    free = state.placed[state.sequences[row.machine, at(row.slot - 1)]].end
    distance = 1 + int(uniform(random) * coupling.reach)
    now.nudged, now.not_before = job, 0
    if row.begin > free and below(random, 4):
        now.turn = free + int(uniform(random) * (row.start - free)) - below(random, 2) * distance
    else:
        now.turn = row.start + distance
    if chance(random, coupling.holds):
        # With a crew, the earliest place for one job's setup can be the only one for a later job's.
        other = state.placed[at(below(random, len(shop.jobs)))]
        now.not_before = other.start if below(random, 2) else other.end
        if not row.begin < now.not_before <= row.end + coupling.reach:
            now.not_before = row.begin + 1 + (distance >> below(random, 4))
    now.since = max(0, min(free, now.turn))
    floor.fronts[row.machine].settled = row.slot + 1


@inline
def _announce(state: State, draft: Draft, floor: Floor, side: int) -> None:
    k, first, row = draft.sides[at(side)].machine, draft.sides[at(side)].first, len(state.lines) - 2 + side
    front, tail, now = floor.fronts[at(k)], draft.pieces[at(side), PIECES - 1], floor.round[0]
    front.row, front.changed = row, first
    front.settled = state.lines[at(row)].length + 1 - max(0, tail.stop - tail.first - 1)
    now.since = min(now.since, state.placed[state.sequences[at(k), at(first - 1)]].end)


@inline
def _rise_alone(
    shop: Shop, state: State, draft: Draft, prices: Prices, sides: int, most: float, coupled: bool
) -> float:
    """First by the quick bound; and then exactly, if that is under `most` and machines are independent."""
    rise = 0.0
    for exact in range(1 if coupled else 2):
        rise = 0.0
        for side in range(sides):
            rise += side_rise(shop, state, draft, prices, side, exact == 1, coupled)
        if rise >= most:
            break
    return rise


@kernel
def anneal(
    shop: Shop,
    state: State,
    draft: Draft,
    mix: Mix,
    floor: Floor,
    random: Random,
    coupling: Coupling,
    prices: Prices,
    moves: int,
    heat: float,
    is_untimed: bool,
) -> tuple[float, bool]:
    """Returns how many moves went uphill, small rises counting in part, and whether it was ever feasible.

    Before the first move all sums are renewed at these prices; and the times too, if `is_untimed`.
    """
    uphill, was_feasible = 0.0, False
    coupled, machines = coupling.is_coupled, len(shop.machines)
    for move in range(-1, moves):
        sides, rise, allowed, most = 0, 0.0, math.inf, math.inf
        if move >= 0:
            allowed = -heat * math.log(uniform(random))
            most = math.inf if coupled and uniform(random) < coupling.unscreened else allowed
            if not (coupled and uniform(random) < coupling.nudges):
                sides = draw_move(shop, state, draft, mix, random)
                rise = _rise_alone(shop, state, draft, prices, sides, most, coupled) if sides else math.inf
                if rise >= most:
                    continue
        for side in range(sides):
            spell_out(state, draft, side)
        together = coupled and (move >= 0 or is_untimed)
        if together:
            new_round(floor)
            for side in range(sides):
                _announce(state, draft, floor, side)
            if move < 0:
                floor.round[0].since = 0
                for k in range(machines):
                    floor.fronts[k].changed, floor.fronts[k].settled = NEVER, NEVER
            elif not sides:
                _nudge(shop, state, floor, coupling, random)
            rise = time_together(shop, state, floor, prices, most)
            if rise >= allowed:
                continue
        for side in range(sides):
            adopt(state, draft, side)
        for number in range(machines if together or move < 0 else sides):
            k, first = number, 1
            if together:
                adopt_times(state, floor, k)
                first = floor.fronts[number].first
                if first == floor.fronts[number].slot and floor.fronts[number].row == k and move >= 0:
                    continue
            elif move >= 0:
                k, first = draft.sides[number].machine, draft.sides[number].first
            tally(shop, state, prices, k, first, coupled)
        uphill += min(max(0.0, 2 * rise / heat), 1.0) if move >= 0 else 0.0
        was_feasible |= keep_if_best(shop, state)
    return uphill, was_feasible
