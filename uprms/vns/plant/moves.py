"""The moves. Two blocks of jobs trade places, on one machine or on two; one of them may be empty.

A move is drafted as the pieces of the old sequences that make up the new ones, and changes nothing yet.
"""

from typing import Annotated, NamedTuple

import numpy as np

from uprms.kernels import inline
from uprms.kernels.arrays import Array, Records, record
from uprms.kernels.random import Random, below
from uprms.vns.plant.shop import Shop, signed
from uprms.vns.plant.state import State, first_starting
from uprms.vns.shop import at

PIECES = 4
_LONGEST_BLOCK = 40
_SIDE = record(machine=np.int64, first=np.int64)  # a changed machine, and its first slot that changes
_PIECE = record(machine=np.int64, first=np.int64, stop=np.int64)  # slots of an old sequence


class Mix(NamedTuple):
    """Chances in a hundred."""

    single: int  # that a block is one job
    batch: int  # that a longer one is of one family
    to_kin: int  # that it goes beside a job of its family and date
    at_home: int  # that it otherwise stays on its machine
    one_way: int  # that no block comes back
    keeps_time: int  # that blocks which trade machines keep their times, not each other's places
    tails: int  # that two machines trade all their later jobs


class Draft(NamedTuple):
    sides: Annotated[Records, Array(_SIDE)]
    pieces: Annotated[
        Records, Array(_PIECE, 2)
    ]  # [side]: what follows the unchanged slots; the last is the tail
    mix: Mix


def make_draft(mix: Mix) -> Draft:
    # Spare rows keep two workers' drafts out of one cache line.
    return Draft(np.zeros(8, _SIDE), np.zeros((4, PIECES), _PIECE), mix)


@inline
def chance(random: Random, percent: int) -> bool:
    return below(random, 100) < percent


@inline
def _distance(random: Random, most: int) -> int:
    """From -most to most, and mostly short."""
    reach = 1 + (most >> below(random, 4 + (most >> 5 > 0) * 2 + (most >> 8 > 0) * 4))
    return below(random, 2 * reach + 1) - reach


@inline
def _batch_edge(shop: Shop, state: State, k: int, slot: int, step: int) -> int:
    """The furthest slot in that direction up to which the family stays the same."""
    kind = shop.jobs[state.sequences[at(k), at(slot)]].kind
    for _ in range(_LONGEST_BLOCK):
        if not 0 < slot + step <= state.lines[at(k)].length:
            break
        if shop.jobs[state.sequences[at(k), at(slot + step)]].kind != kind:
            break
        slot += step
    return slot


@inline
def _block(shop: Shop, state: State, mix: Mix, random: Random, k: int, slot: int) -> tuple[int, int]:
    """The first slot of a block that has this one, and the slot past its last."""
    if chance(random, mix.single):
        return slot, slot + 1
    if shop.has_families and chance(random, mix.batch):
        part = below(random, 4)
        first = slot if part == 0 else _batch_edge(shop, state, k, slot, -1)
        return first, 1 + (slot if part == 1 else _batch_edge(shop, state, k, slot, 1))
    room = state.lines[at(k)].length + 1 - slot
    return slot, slot + min(room, 2 + below(random, 1 + (min(room, _LONGEST_BLOCK) >> below(random, 5))))


@inline
def _destination(shop: Shop, state: State, mix: Mix, random: Random, job: int) -> tuple[int, int]:
    """A machine, and one of its slots or the one past the last."""
    facts, row = shop.jobs[at(job)], state.placed[at(job)]
    if chance(random, mix.to_kin):
        place = facts.place + _distance(random, 24)
        other = state.placed[shop.kin[at(min(max(place, 0), len(shop.kin) - 1))]]
        return signed(other.machine), other.slot + below(random, 2)
    k, slot = signed(row.machine), signed(row.slot)
    if not chance(random, mix.at_home):
        k = signed(
            shop.choices[at(job), at(below(random, facts.quick if below(random, 4) else facts.usable))]
        )
    if k != row.machine:
        slot = first_starting(state, k, row.start) - below(random, 2)
    length = state.lines[at(k)].length
    if k == row.machine or below(random, 2):
        slot += _distance(random, length)
    if not 0 < slot <= length + 1:
        slot = 1 + below(random, length + 1)
    return k, slot


@inline
def _set(draft: Draft, side: int, number: int, k: int, first: int, stop: int) -> None:
    piece = draft.pieces[at(side), at(number)]
    piece.machine, piece.first, piece.stop = k, first, stop


@inline
def _trade(
    state: State, draft: Draft, side: int, out: tuple[int, int, int], into: tuple[int, int, int], slot: int
) -> None:
    """One machine gives up the block `out`, and takes the other's before its old slot `slot`."""
    k, first, stop = out
    slot = first if first < slot < stop else slot
    draft.sides[at(side)].machine, draft.sides[at(side)].first = k, min(slot, first)
    _set(draft, side, 0, k, stop, slot)
    _set(draft, side, 1, into[0], into[1], into[2])
    _set(draft, side, 2, k, slot, first)
    _set(draft, side, 3, k, max(slot, stop), state.lines[at(k)].length + 1)


@inline
def draw_move(shop: Shop, state: State, draft: Draft, random: Random) -> int:
    """Returns how many machines it changes: none, if the draw came to nothing."""
    mix, job = draft.mix, below(random, len(shop.jobs))
    k = signed(state.placed[at(job)].machine)
    first, stop = _block(shop, state, mix, random, k, signed(state.placed[at(job)].slot))
    other, begin = _destination(shop, state, mix, random, job)
    if not shop.options[at(job), at(other)].processing:
        return 0
    end, length = begin, state.lines[at(other)].length
    if begin <= length:
        if not chance(random, mix.one_way):
            begin, end = _block(shop, state, mix, random, other, begin)
        elif shop.has_families:
            is_foreign = shop.jobs[state.sequences[at(other), at(begin)]].kind != shop.jobs[at(job)].kind
            if is_foreign and below(random, 4):
                begin = end = _batch_edge(shop, state, other, begin, -1)
    if other == k:
        if begin < first:
            first, stop, begin, end = begin, end, first, stop
        if stop > begin or (stop == begin and (first == stop or begin == end)):
            return 0
        draft.sides[0].machine, draft.sides[0].first = k, first
        _set(draft, 0, 0, other, begin, end)
        _set(draft, 0, 1, other, stop, begin)
        _set(draft, 0, 2, other, first, stop)
        _set(draft, 0, 3, other, end, length + 1)
        return 1
    here, there = first, begin
    if chance(random, mix.tails):
        if length - begin + state.lines[at(k)].length - first < 4 * _LONGEST_BLOCK:
            stop, end = state.lines[at(k)].length + 1, length + 1
    elif begin < end and chance(random, mix.keeps_time):
        here = first_starting(state, k, state.placed[state.sequences[at(other), at(begin)]].start)
        there = first_starting(state, other, state.placed[at(job)].start)
    _trade(state, draft, 0, (k, first, stop), (other, begin, end), here)
    _trade(state, draft, 1, (other, begin, end), (k, first, stop), there)
    return 2


@inline
def spell_out(state: State, draft: Draft, side: int) -> None:
    """Write the side's new sequence into its spare row."""
    row, k, slot = len(state.lines) - 2 + side, draft.sides[at(side)].machine, draft.sides[at(side)].first
    for same in range(slot):
        state.sequences[at(row), at(same)] = state.sequences[at(k), at(same)]
    for number in range(PIECES):
        piece = draft.pieces[at(side), number]
        for old in range(piece.first, piece.stop):
            state.sequences[at(row), at(slot)] = state.sequences[at(piece.machine), at(old)]
            slot += 1
    state.lines[at(row)].length = slot - 1


@inline
def adopt(state: State, draft: Draft, side: int) -> None:
    """Make the spare row the machine's sequence."""
    row, k = len(state.lines) - 2 + side, draft.sides[at(side)].machine
    state.lines[at(k)].length = state.lines[at(row)].length
    for slot in range(draft.sides[at(side)].first, state.lines[at(row)].length + 1):
        state.sequences[at(k), at(slot)] = state.sequences[at(row), at(slot)]
