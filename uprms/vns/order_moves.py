"""The neighbourhoods of the search with resources. Each writes its move as pieces, and returns their number."""

from uprms.core.jit import inline
from uprms.core.random import Random, below
from uprms.model.numbers import Ints
from uprms.vns.order import KEEP, QUICKEST, Order
from uprms.vns.shop import Shop, at, demand_word


@inline
def _piece(move: Ints, pieces: int, first: int, stop: int, machine: int) -> int:
    move[at(pieces), 0], move[at(pieces), 1], move[at(pieces), 2] = first, stop, machine
    return pieces + 1


@inline
def _exchange(move: Ints, n: int, a: int, a_stop: int, a_on: int, b: int, b_stop: int, b_on: int) -> int:
    """Two blocks of positions change places. With one of them empty, the other is inserted there."""
    if (b, b_stop) < (a, a_stop):
        a, a_stop, a_on, b, b_stop, b_on = b, b_stop, b_on, a, a_stop, a_on
    if a_stop > b or b_stop > n:
        return 0
    pieces = _piece(move, 0, 0, a, KEEP)
    pieces = _piece(move, pieces, b, b_stop, b_on)
    pieces = _piece(move, pieces, a_stop, b, KEEP)
    pieces = _piece(move, pieces, a, a_stop, a_on)
    return _piece(move, pieces, b_stop, n, KEEP)


@inline
def _some_machine(shop: Shop, random: Random, job: int) -> int:
    """Any usable machine, but mostly a quick one."""
    rank = 0
    while below(random, 5) < 3:
        rank += 1
    machine: int = shop.choices[at(job), at(rank % shop.choice_count[at(job)])]
    return machine


@inline
def _machine_when_moved(shop: Shop, random: Random, job: int, P) -> int:
    draw = below(random, 100)
    return KEEP if draw < P[10] else QUICKEST if draw < P[11] else _some_machine(shop, random, job)


@inline
def _near(random: Random, position: int, reach: int, n: int) -> int:
    low, high = max(0, position - reach), min(n - 1, position + reach)
    return low + below(random, high - low + 1)


@inline
def _beside_a_partner(shop: Shop, order: Order, random: Random, position: int, P) -> int:
    """The position of a job that this one could run beside, if a few draws find one."""
    job = order.jobs[at(position)]
    other = 0
    for _ in range(int(P[12])):
        other = below(random, len(order.jobs))
        partner = order.jobs[at(other)]
        overload = 0
        for word in range(len(shop.guard)):
            use = shop.empty[word] + demand_word(shop, word, job, order.machine[at(job)])
            overload |= (use + demand_word(shop, word, partner, order.machine[at(partner)])) & shop.guard[
                word
            ]
        if not overload:
            break
    return other


@inline
def _cut(order: Order, random: Random, P) -> int:
    """A position, if possible one where all earlier jobs have ended: blocks cut there keep their shape."""
    n = len(order.jobs)
    position = below(random, n + 1)
    for _ in range(int(P[13])):
        if position == n or order.makespan[at(position)] <= order.taken[at(position)]:
            break
        position += 1
    return position


@inline
def propose(shop: Shop, order: Order, random: Random, move: Ints, P) -> int:
    """Draw a neighbourhood and a move in it. Returns 0 if the draw makes no move."""
    n = len(order.jobs)
    kind = below(random, 100)
    a = below(random, n)
    job = order.jobs[at(a)]
    a_stop, a_on, b_on = a + 1, KEEP, KEEP
    if kind < P[0]:  # another machine
        a_on = _some_machine(shop, random, job)
        if a_on == order.machine[at(job)]:
            return 0
        b = b_stop = a
    elif kind < P[1]:  # insertion
        b = b_stop = _beside_a_partner(shop, order, random, a, P) + below(random, 2)
        a_on = _machine_when_moved(shop, random, job, P)
    elif kind < P[2]:  # insertion near
        b = b_stop = _near(random, a, int(P[14]), n + 1)
        a_on = _machine_when_moved(shop, random, job, P)
    elif kind < P[4]:  # swap
        if kind < P[3]:
            b = _near(random, _beside_a_partner(shop, order, random, a, P), 1, n)
        else:
            b = _near(random, a, int(P[14]), n)
        b_stop = b + 1
        a_on = _machine_when_moved(shop, random, job, P)
        b_on = _machine_when_moved(shop, random, order.jobs[at(b)], P)
    elif kind < P[5]:  # two jobs trade machines
        b = _near(random, a, int(P[15]), n)
        b_stop = b + 1
        other = order.jobs[at(b)]
        a_on, b_on = order.machine[at(other)], order.machine[at(job)]
        if a_on == b_on or not shop.processing[at(job), at(a_on)] or not shop.processing[at(other), at(b_on)]:
            return 0
    elif kind < P[6]:  # short blocks
        a_stop = a + 2 + below(random, 2)
        b = _beside_a_partner(shop, order, random, a, P) + below(random, 2)
        b_stop = b + below(random, 3)
    elif kind < P[7]:  # a block between two cuts goes to a third
        a, a_stop, b = _cut(order, random, P), _cut(order, random, P), _cut(order, random, P)
        a, a_stop = min(a, a_stop), max(a, a_stop)
        b_stop = b
        if a == a_stop:
            return 0
    else:  # reversal
        a_stop = min(n, a + 3 + below(random, 5))
        pieces = _piece(move, 0, 0, a, KEEP)
        for position in range(a_stop - 1, a - 1, -1):
            pieces = _piece(move, pieces, position, position + 1, KEEP)
        return _piece(move, pieces, a_stop, n, KEEP)
    if b == b_stop and a_on == KEEP and a <= b <= a_stop:
        return 0
    return _exchange(move, n, a, a_stop, a_on, b, b_stop, b_on)
