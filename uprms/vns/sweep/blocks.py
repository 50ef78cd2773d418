"""The move that exchanges two blocks of jobs, of which the second may be empty.

It draws the first, and looks for a second that adds little priced work. Most places cost a few lookups.
"""

import math
from typing import NamedTuple

from uprms.kernels import inline
from uprms.kernels.indexing import at
from uprms.kernels.random import Random, below
from uprms.vns.shop import Shop, setup_time, some_machine
from uprms.vns.sweep.lines import Lines, extend, spare
from uprms.vns.sweep.outlook import Outlook, link_price

_BATCH = -1  # in place of a length


class Block(NamedTuple):
    machine: int
    first: int  # slots
    stop: int


@inline
def _joins_batch(shop: Shop, lines: Lines, outlook: Outlook, k: int, slot: int) -> bool:
    row = at(lines.kept[at(k)])
    setup = setup_time(shop, k, lines.jobs[row, at(slot - 1)], lines.jobs[row, at(slot)])
    return setup < outlook.short_setup


@inline
def _batch_end(shop: Shop, lines: Lines, outlook: Outlook, k: int, slot: int) -> int:
    slot += 1
    while slot <= lines.length[at(lines.kept[at(k)])] and _joins_batch(shop, lines, outlook, k, slot):
        slot += 1
    return slot


@inline
def _removal_price(shop: Shop, lines: Lines, outlook: Outlook, block: Block, to: int) -> float:
    """What the block's processing and inner setups cost more on another machine."""
    k, change = block.machine, 0.0
    row = at(lines.kept[at(k)])
    for slot in range(block.first, block.stop if to != k else 0):
        previous, job = lines.jobs[row, at(slot - 1)], lines.jobs[row, at(slot)]
        change += outlook.job_price[at(job), at(to)] - outlook.job_price[at(job), at(k)]
        if slot > block.first:
            change += link_price(shop, outlook, to, previous, job) - link_price(
                shop, outlook, k, previous, job
            )
    return change


@inline
def draw_block(
    shop: Shop, lines: Lines, outlook: Outlook, random: Random, k: int, slot: int, lowest: int
) -> tuple[Block, int, int]:
    """A block at the slot; the machine that it is to go to; and the length of the block that comes back."""
    row = at(lines.kept[at(k)])
    kind, stop, end = below(random, 100), slot + 1, lines.length[row] + 1
    to = k if below(random, 2) else some_machine(shop, random, lines.jobs[row, at(slot)])
    if kind < 14:
        to, stop = k, stop + below(random, end - slot)
    elif kind < 36:
        while kind < 27 and slot > lowest and _joins_batch(shop, lines, outlook, k, slot):
            slot -= 1
        stop = _batch_end(shop, lines, outlook, k, stop - 1)
    elif kind < 50:
        stop = min(end, stop + 1)
    kind = below(random, 100)
    return Block(k, slot, stop), to, 0 if kind < 48 else 1 if kind < 85 else 2 if kind < 92 else _BATCH


@inline
def find_partner(
    shop: Shop,
    lines: Lines,
    outlook: Outlook,
    random: Random,
    block: Block,
    among: Block,
    length: int,
    room: float,
) -> tuple[Block, float]:
    """A block that begins `among` these slots, whose exchange costs at most `room`; and that cost.

    If there is none, the cost is infinite.
    """
    k, to = block.machine, among.machine
    home, row = at(lines.kept[at(k)]), at(lines.kept[at(to)])
    before, head = lines.jobs[home, at(block.first - 1)], lines.jobs[home, at(block.first)]
    tail, after = lines.jobs[home, at(block.stop - 1)], lines.jobs[home, at(block.stop)]
    leaving = _removal_price(shop, lines, outlook, block, to)
    leaving -= link_price(shop, outlook, k, before, head) + link_price(shop, outlook, k, tail, after)
    leaving += link_price(shop, outlook, k, before, after) if not length else 0.0
    end = lines.length[row] + 1
    count = min(among.stop, end + (length == 0)) - among.first
    if count <= 0 or leaving > room + outlook.job_length * (0.3 if length else 0.15):
        return among, math.inf
    offset = below(random, count)
    for _ in range(count):
        offset = offset + 1 if offset + 1 < count else 0
        first = among.first + offset
        stop = first + length
        if length == _BATCH:
            if _joins_batch(shop, lines, outlook, to, first):
                continue
            stop = _batch_end(shop, lines, outlook, to, first)
        if stop > end or (to == k and stop >= block.first and first <= block.stop):
            continue
        previous, job = lines.jobs[row, at(first - 1)], lines.jobs[row, at(first)]
        following = lines.jobs[row, at(stop)]
        cost = (
            leaving
            + link_price(shop, outlook, to, previous, head)
            - link_price(shop, outlook, to, previous, job)
        )
        cost += link_price(shop, outlook, to, tail, following)
        if length:
            last = lines.jobs[row, at(stop - 1)]
            cost += link_price(shop, outlook, k, before, job) + link_price(shop, outlook, k, last, after)
            cost -= link_price(shop, outlook, to, last, following)
            cost += _removal_price(shop, lines, outlook, Block(to, first, stop), k)
        if cost <= room:
            return Block(to, first, stop), cost
    return among, math.inf


@inline
def exchange(lines: Lines, one: Block, other: Block) -> None:
    if one.machine == other.machine and other.first < one.first:
        one, other = other, one
    for _ in range(1 + (one.machine != other.machine)):
        home, away = lines.kept[at(one.machine)], lines.kept[at(other.machine)]
        row, resume = spare(lines, one.machine), one.stop
        filled = extend(lines, row, 0, home, 0, one.first)
        filled = extend(lines, row, filled, away, other.first, other.stop)
        if home == away:
            filled = extend(lines, row, filled, home, one.stop, other.first)
            filled, resume = extend(lines, row, filled, home, one.first, one.stop), other.stop
        extend(lines, row, filled, home, resume, lines.length[at(home)] + 2)
        one, other = other, one
