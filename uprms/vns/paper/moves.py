"""Local search structures I to V and the shaking structure (section IV-C).

A move is false if it finds nothing to change, or would put a job on a machine that it cannot use. The
solution is then to be discarded.
"""

from uprms.kernels import inline, kernel
from uprms.kernels.arrays import Ints1D
from uprms.kernels.random import Random, below
from uprms.vns.paper.solution import Solution
from uprms.vns.shop import Shop


@inline
def _swap(values: Ints1D, one: int, other: int) -> None:
    values[one], values[other] = values[other], values[one]


@inline
def _two_of(random: Random, count: int) -> tuple[int, int]:
    one = below(random, count)
    return one, (one + 1 + below(random, count - 1)) % count


@inline
def _partner(solution: Solution, random: Random, position: int, same_machine: bool) -> int:
    """The position of another job, drawn from those on the same machine or from the rest; -1 if none."""
    machine = solution.machine[solution.order[position]]
    count = 0
    for other in range(len(solution.order)):
        count += other != position and (solution.machine[solution.order[other]] == machine) == same_machine
    left = below(random, count)
    for other in range(len(solution.order)):
        if other != position and (solution.machine[solution.order[other]] == machine) == same_machine:
            if left == 0:
                return other
            left -= 1
    return -1


@inline
def _swap_on_one_machine(solution: Solution, random: Random) -> bool:
    """I"""
    position = below(random, len(solution.order))
    other = _partner(solution, random, position, True)
    if other >= 0:
        _swap(solution.order, position, other)
    return other >= 0


@inline
def _swap_between_machines(shop: Shop, solution: Solution, random: Random) -> bool:
    """II"""
    position = below(random, len(solution.order))
    other = _partner(solution, random, position, False)
    if other < 0:
        return False
    one, two = solution.order[position], solution.order[other]
    _swap(solution.order, position, other)
    _swap(solution.machine, one, two)
    return bool(shop.processing[one, solution.machine[one]] and shop.processing[two, solution.machine[two]])


@inline
def _swap_loads(shop: Shop, solution: Solution, random: Random) -> bool:
    """III"""
    if shop.processing.shape[1] < 2:
        return False
    one, other = _two_of(random, shop.processing.shape[1])
    changed = False
    for job in range(len(solution.order)):
        if solution.machine[job] == one or solution.machine[job] == other:
            solution.machine[job] = one + other - solution.machine[job]
            if not shop.processing[job, solution.machine[job]]:
                return False
            changed = True
    return changed


@inline
def _position(solution: Solution, job: int) -> int:
    position = 0
    while solution.order[position] != job:
        position += 1
    return position


@inline
def _swap_priorities(solution: Solution, random: Random) -> bool:
    """IV"""
    if len(solution.order) < 2:
        return False
    one, other = _two_of(random, len(solution.order))
    _swap(solution.priority, one, other)
    if solution.machine[one] == solution.machine[other]:
        _swap(solution.order, _position(solution, one), _position(solution, other))
    return True


@inline
def _any_machine(shop: Shop, random: Random, job: int) -> int:
    machine: int = shop.choices[job, below(random, shop.choice_count[job])]
    return machine


@inline
def _relocate(shop: Shop, solution: Solution, random: Random) -> bool:
    """V"""
    order, last = solution.order, len(solution.order) - 1
    position = below(random, len(order))
    job = order[position]
    machine = solution.machine[job] = _any_machine(shop, random, job)
    for later in range(position, last):
        _swap(order, later, later + 1)
    others = 0
    for earlier in range(last):
        others += solution.machine[order[earlier]] == machine
    to_pass, position = below(random, others + 1), last
    while to_pass > 0:
        position -= 1
        to_pass -= solution.machine[order[position]] == machine
        _swap(order, position, position + 1)
    return True


@kernel
def move(shop: Shop, solution: Solution, random: Random, structure: int) -> bool:
    """One random move of structure 1 to 5."""
    if structure == 1:
        return _swap_on_one_machine(solution, random)
    if structure == 2:
        return _swap_between_machines(shop, solution, random)
    if structure == 3:
        return _swap_loads(shop, solution, random)
    if structure == 4:
        return _swap_priorities(solution, random)
    return _relocate(shop, solution, random)


@kernel
def shake(shop: Shop, solution: Solution, random: Random) -> None:
    """Load all machines anew at random. The priorities stay, and give each machine's sequence."""
    for job in range(len(solution.order)):
        solution.machine[job] = _any_machine(shop, random, job)
        solution.order[solution.priority[job]] = job
