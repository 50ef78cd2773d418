"""One machine's best route, by labels over (group of the last job, cell).

Each state keeps its two cheapest labels that came from different groups, so that a job which is alone in its
group can refuse a route that left it one job ago. A label lasts until a cheaper one comes: a route may wait.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from uprms.bounds.sums.costs import Ends, cost_at
from uprms.kernels import inline, kernel
from uprms.kernels.arrays import Array, Floats1D, Floats2D, Ints1D, Ints2D, Records, ShortInts2D, record
from uprms.kernels.indexing import at

# A job on the machine. Its setup may begin from the cell `ready` on, and it may start from `first` to `last`.
VISIT = record(
    job=np.int64,
    group=np.int64,
    cells=np.int64,
    ready=np.int64,
    first=np.int64,
    last=np.int64,
    processing=np.int64,
    earliest_end=np.int64,
)
# A setup after a job of the group `source`. The number after the last group is the machine's start.
ARC = record(fee=np.int64, cells=np.int32, source=np.int32)
_LABEL = record(cost=np.int64, end=np.int32, visit=np.int16, source=np.int16)

_NONE = 2**61


class Machine(NamedTuple):
    visits: Annotated[Records, Array(VISIT)]
    arcs: Annotated[Records, Array(ARC, 2)]  # [visit, rank], the shortest first
    has_setups: bool
    is_alone: Ints1D  # [group]: it has one job
    room: Ints1D  # [cell]: how many cells from here on the machine is up
    demand: Ints2D  # [visit, rented resource], while it is processed
    crew: Ints2D  # likewise, during its setup


class Labels(NamedTuple):
    rows: Annotated[Records, Array(_LABEL, 2)]  # [cell, 2 x group + rank]
    least: Ints1D  # [cell]: the cost of its cheapest label
    ranking: ShortInts2D  # [cell, rank]: the groups, the cheapest first; only where there are no setups


class Market(NamedTuple):
    ends: Ends
    unit: int
    step: int
    prices: Ints1D  # [job]
    rent: Ints2D  # [rented resource, cell]: the sum before this cell
    taken: Floats1D  # [job]: how often, in the routes so far
    use: Floats2D  # [rented resource, cell]: its change here, likewise


def labels_for(machines: list[Machine]) -> Labels:
    groups, cells = max(len(one.is_alone) for one in machines), len(machines[0].room)
    rows, ranking = np.zeros((cells, 2 * groups), _LABEL), np.zeros((cells, groups), np.int32)
    return Labels(rows, np.zeros(cells, np.int64), ranking)


@kernel
def extend(machine: Machine, labels: Labels, market: Market, first: int, stop: int) -> None:
    """Sets the labels of these cells, from those before."""
    rows, groups = labels.rows, len(machine.is_alone)
    for group in range(groups if first == 0 else 0):
        _write(rows[0, 2 * group], 0 if group == groups - 1 else _NONE, 0, -1, groups - 1)
        _write(rows[0, 2 * group + 1], _NONE, 0, -1, groups - 1)
        labels.ranking[0, group] = groups - 1 - group
    for cell in range(max(1, first), stop):
        for place in range(at(2 * groups)):
            rows[at(cell), place] = rows[at(cell - 1), place]
        least = labels.least[cell - 1]
        for visit in range(len(machine.visits)):
            own = machine.visits[at(visit)]
            if own.first <= cell - own.cells <= own.last and own.cells <= machine.room[at(cell - own.cells)]:
                least = min(least, _end_here(machine, labels, market, visit, cell))
        labels.least[cell] = least
        if not machine.has_setups:
            _rank(labels, cell, groups)


@inline
def _end_here(machine: Machine, labels: Labels, market: Market, visit: int, cell: int) -> int:
    """Returns the cost of the group's best label."""
    own, rows = machine.visits[at(visit)], labels.rows
    best, second = rows[at(cell), at(2 * own.group)], rows[at(cell), at(2 * own.group + 1)]
    start, ready = cell - own.cells, own.ready
    end = max(own.earliest_end, (start - 1) * market.step + 1 + own.processing)
    own_cost = market.unit * cost_at(market.ends[at(own.job)], end) - market.prices[at(own.job)]
    for r in range(len(market.rent)):
        own_cost += machine.demand[visit, r] * (market.rent[r, at(cell)] - market.rent[r, at(start)])
    refused = own.group if machine.is_alone[at(own.group)] else -1
    to_beat = _to_beat(machine, best, second) - own_cost
    for rank in range(at(machine.arcs.shape[1])):
        # The groups come in an order in which `floor`, the least that they could offer, never falls.
        if machine.has_setups:
            arc = machine.arcs[at(visit), rank]
            source, begin, fee = int(arc.source), start - arc.cells, arc.fee
            if begin < ready:
                break
            floor = labels.least[at(begin)] + fee
        else:
            source, begin, fee = labels.ranking[at(start), rank], start, 0
            floor = rows[at(start), at(2 * source)].cost
        if floor >= to_beat:
            break
        cost = _label_before(labels, begin, source, refused).cost + fee
        if cost < to_beat and source != refused and machine.room[at(begin)] >= cell - begin:
            for r in range(len(market.rent)):
                cost += machine.crew[visit, r] * (market.rent[r, at(start)] - market.rent[r, at(begin)])
            _offer(best, second, cost + own_cost, cell, visit, source)
            to_beat = _to_beat(machine, best, second) - own_cost
    cheapest: int = best.cost
    return cheapest


@inline
def _to_beat(machine: Machine, best: Any, second: Any) -> int:
    """Only a label that may be refused needs a second. No route gains enough to bring _NONE below half."""
    cost: int = second.cost if machine.is_alone[at(best.source)] else best.cost
    return min(cost, _NONE // 2)


@inline
def _offer(best: Any, second: Any, cost: int, end: int, visit: int, source: int) -> None:
    if cost < best.cost:
        if source != best.source:
            _write(second, best.cost, best.end, best.visit, best.source)
        _write(best, cost, end, visit, source)
    elif cost < second.cost and source != best.source:
        _write(second, cost, end, visit, source)


@inline
def _rank(labels: Labels, cell: int, groups: int) -> None:
    """Sorts the last cell's ranking by insertion."""
    row, ranking = labels.rows[cell], labels.ranking[cell]
    for rank in range(groups):
        group, place = labels.ranking[at(cell - 1), at(rank)], rank
        while place and row[at(2 * ranking[at(place - 1)])].cost > row[at(2 * group)].cost:
            ranking[at(place)] = ranking[at(place - 1)]
            place -= 1
        ranking[at(place)] = group


@inline
def _label_before(labels: Labels, cell: int, group: int, refused: int) -> Any:
    is_refused = labels.rows[at(cell), at(2 * group)].source == refused
    return labels.rows[at(cell), at(2 * group + is_refused)]


@inline
def _write(label: Any, cost: int, end: int, visit: int, source: int) -> None:
    label.cost, label.end, label.visit, label.source = cost, end, visit, source


@kernel
def take_best_route(machine: Machine, labels: Labels, market: Market, copies: int) -> int:
    """Its cost less its jobs' prices. Adds it to `taken` and `use`, once for each of `copies`."""
    least: int = labels.least[-1]
    group = len(machine.is_alone) - 1
    while labels.rows[-1, 2 * group].cost > least:
        group -= 1
    label = labels.rows[-1, 2 * group]
    while label.visit >= 0:
        own, rank = machine.visits[label.visit], 0
        while machine.arcs[label.visit, rank].source != label.source:
            rank += 1
        start = label.end - own.cells
        begin = start - machine.arcs[label.visit, rank].cells
        market.taken[own.job] += copies
        for r in range(len(market.rent)):
            demand, crew = copies * machine.demand[label.visit, r], copies * machine.crew[label.visit, r]
            market.use[r, begin] += crew
            market.use[r, start] += demand - crew
            market.use[r, label.end] -= demand
        label = _label_before(labels, begin, label.source, own.group if machine.is_alone[own.group] else -1)
    return least
