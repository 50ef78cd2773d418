"""Each structure reaches exactly the neighbours that the paper describes."""

from itertools import combinations, product

import numpy as np

from uprms.core.tables import Tables
from uprms.kernels.random import seeded
from uprms.model import Instance
from uprms.vns.paper.moves import move, shake
from uprms.vns.paper.solution import Solution
from uprms.vns.shop import make_shop

SHOP = make_shop(Tables(Instance.from_arrays(np.ones((5, 3)))))
LOADS = ((3, 0, 4), (2, 1), ())
PRIORITY = (1, 4, 0, 3, 2)


def solution():
    return Solution(np.array([0, 1, 1, 0, 0]), np.array([3, 2, 0, 4, 1]), np.array(PRIORITY))


def parts(solution):
    loads = tuple(
        tuple(job for job in solution.order.tolist() if solution.machine[job] == k) for k in range(3)
    )
    return loads, tuple(solution.priority.tolist())


def reached(structure, shop=SHOP):
    random, tries = seeded(0), [solution() for _ in range(1000)]
    return {parts(each) for each in tries if move(shop, each, random, structure)}


def swapped(one, other):
    return tuple(tuple({one: other, other: one}.get(job, job) for job in load) for load in LOADS)


def test_i_swaps_two_jobs_on_one_machine():
    assert reached(1) == {(swapped(*pair), PRIORITY) for load in LOADS for pair in combinations(load, 2)}


def test_ii_swaps_two_jobs_on_different_machines():
    assert reached(2) == {(swapped(*pair), PRIORITY) for pair in product(LOADS[0], LOADS[1])}


def test_iii_swaps_the_loads_of_two_machines():
    a, b, c = LOADS
    assert reached(3) == {(loads, PRIORITY) for loads in ((b, a, c), (c, b, a), (a, c, b))}


def test_iv_swaps_two_priorities_and_on_one_machine_the_jobs_too():
    expected = set()
    for one, other in combinations(range(5), 2):
        priority = list(PRIORITY)
        priority[one], priority[other] = priority[other], priority[one]
        together = any(one in load and other in load for load in LOADS)
        expected.add((swapped(one, other) if together else LOADS, tuple(priority)))
    assert reached(4) == expected


def test_v_moves_one_job_to_any_position_on_any_machine():
    expected = set()
    for job, machine, position in product(range(5), range(3), range(4)):
        loads = [[other for other in load if other != job] for load in LOADS]
        loads[machine].insert(position, job)
        expected.add((tuple(map(tuple, loads)), PRIORITY))
    assert reached(5) == expected


def test_shaking_loads_all_machines_anew_and_keeps_the_priorities():
    random, seen = seeded(0), set()
    for _ in range(4000):
        shake(SHOP, shaken := solution(), random)
        loads, priority = parts(shaken)
        assert priority == PRIORITY
        assert all(list(load) == sorted(load, key=PRIORITY.__getitem__) for load in loads)
        seen.add(loads)
    assert len(seen) == 3**5


def test_no_move_puts_a_job_on_a_machine_that_it_cannot_use():
    shop = make_shop(Tables(Instance.from_arrays([[1, None, None], *[[1, 1, 1]] * 4])))
    for structure in range(1, 6):
        assert reached(structure, shop) == {found for found in reached(structure) if 0 in found[0][0]}
