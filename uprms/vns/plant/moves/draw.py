"""Draws a move."""

from typing import NamedTuple

from uprms.kernels import inline
from uprms.kernels.indexing import at
from uprms.kernels.random import Random, below
from uprms.vns.plant.moves.blocks import LONGEST_BLOCK, batch_edge, block, chance, destination
from uprms.vns.plant.moves.draft import Draft, reorder, trade
from uprms.vns.plant.moves.fitting import fitting_place, fitting_stop
from uprms.vns.plant.moves.linking import relink
from uprms.vns.plant.shop import Shop, signed
from uprms.vns.plant.state import State, first_starting

# Chances in a hundred.
_ONE_WAY = 45  # that no block comes back
_KEEPS_TIME = 30  # that blocks which trade machines keep their times, not each other's places
_TAILS = 2  # that two machines trade all their later jobs


class Mix(NamedTuple):
    linked: int  # in how many moves of a hundred a machine's sequence is relinked
    fitted: int  # in how many of a hundred others the setups choose the block and its place
    rivals: int  # the job that moves has the longest setup of one to so many


@inline
def _some_job(shop: Shop, state: State, random: Random, rivals: int) -> int:
    job = below(random, len(shop.jobs))
    for _ in range(below(random, rivals)):
        rival = below(random, len(shop.jobs))
        one, two = state.placed[at(job)], state.placed[at(rival)]
        job = rival if two.start - two.begin > one.start - one.begin else job
    return job


@inline
def _counterpart(shop: Shop, state: State, random: Random, job: int, k: int, slot: int) -> tuple[int, int]:
    """The block that makes way for the job's. If it is empty, it seldom splits another family's batch."""
    if slot > state.lines[at(k)].length:
        return slot, slot
    if not chance(random, _ONE_WAY):
        return block(shop, state, random, k, slot)
    is_foreign = shop.jobs[state.sequences[at(k), at(slot)]].kind != shop.jobs[at(job)].kind
    if shop.has_families and is_foreign and below(random, 4):
        slot = batch_edge(shop, state, k, slot, -1)
    return slot, slot


@inline
def draw_move(shop: Shop, state: State, draft: Draft, mix: Mix, random: Random) -> int:
    """Returns how many machines it changes: none, if the draw came to nothing."""
    job = _some_job(shop, state, random, mix.rivals)
    if mix.linked and chance(random, mix.linked):
        return relink(shop, state, draft, random, job)
    k, first = signed(state.placed[at(job)].machine), signed(state.placed[at(job)].slot)
    other, begin = destination(shop, state, random, job)
    if not shop.options[at(job), at(other)].processing:
        return 0
    if chance(random, mix.fitted):
        begin = end = fitting_place(shop, state, random, job, other, begin)
        stop = fitting_stop(shop, state, random, k, first, other, begin)
    else:
        first, stop = block(shop, state, random, k, first)
        begin, end = _counterpart(shop, state, random, job, other, begin)
    if other == k:
        if begin < first:
            first, stop, begin, end = begin, end, first, stop
        if stop > begin or (stop == begin and (first == stop or begin == end)):
            return 0
        reorder(state, draft, k, first, stop, begin, end)
        return 1
    here, there = first, begin
    if chance(random, _TAILS):
        length, other_length = state.lines[at(k)].length, state.lines[at(other)].length
        if length - first + other_length - begin < 4 * LONGEST_BLOCK:
            stop, end = length + 1, other_length + 1
    elif begin < end and chance(random, _KEEPS_TIME):
        here = first_starting(state, k, state.placed[state.sequences[at(other), at(begin)]].start)
        there = first_starting(state, other, state.placed[at(job)].start)
    trade(state, draft, 0, (k, first, stop), (other, begin, end), here)
    trade(state, draft, 1, (other, begin, end), (k, first, stop), there)
    return 2
