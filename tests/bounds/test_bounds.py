from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.truth import ALL_RULES, tiny
from uprms import Instance, Rules, bound, generate
from uprms.bounds.configuration import capacity_graph
from uprms.bounds.configuration.pricing import Pricing
from uprms.core.tables import Tables


def values(instance, **settings):
    return {method: found.value for method, found in bound(instance, **settings).bounds.items()}


def test_the_papers_bounds_on_its_example(example):
    # LB1: J1, J2, J3, J5 and J6 each need over half of R1, for 65 in all, and J5 starts at 4 + 1/2 at best.
    # LB2: J3 is released at 26, and needs 1 + 13.
    found = values(example)
    assert (found["lb1"], found["lb2"]) == (70, 40)


@pytest.mark.parametrize(("early", "optimum"), [(False, 17), (True, 12)])
def test_a_setup_adds_to_the_release_only_if_it_must_wait_for_it(early, optimum):
    instance = Instance.from_arrays(
        [[2]], release=[10], initial_setup=[[5]], capacity=[1], demand=[[1]], rules=Rules(early)
    )
    found = values(instance)
    assert found["lb1"] == found["lb2"] == optimum


def test_the_configuration_bound_sees_a_conflict_that_no_single_resource_shows():
    triangle = Instance.from_arrays(
        [[10] * 3] * 3, capacity=[1] * 3, demand=[[1, 1, 0], [0, 1, 1], [1, 0, 1]]
    )
    found = values(triangle)
    assert (found["energy"], found["configuration"]) == (20, 30)


def test_the_setup_bound_sees_that_only_one_job_can_follow_another():
    setup = np.full((1, 4, 4), 20)
    setup[0, 0] = 1
    found = values(Instance.from_arrays([[5]] * 4, setup=setup, initial_setup=[[0, 50, 50, 50]]))
    assert (found["load"], found["setup"]) == (23, 61)


def test_the_load_bound_comes_close_to_its_lp():
    instance = generate(60, 5, setup=(0, 0), release=(0, 0), processing=(100, 1000))
    n, m = instance.processing.shape
    loads = np.hstack([*(np.diag(row) for row in instance.processing), -np.ones((m, 1))])
    shares = np.hstack([np.kron(np.eye(n), np.ones(m)), np.zeros((n, 1))])
    lp = linprog(np.eye(n * m + 1)[-1], loads, np.zeros(m), shares, np.ones(n)).fun
    assert 0.998 * lp <= values(instance)["load"] <= 1.005 * lp


def test_an_instance_without_a_schedule_has_no_bound():
    bounds = bound(Instance.from_arrays([[None]]))
    assert (bounds.lower_bound, bounds.infeasible) == (None, "J1 is not eligible for any machine.")


@pytest.mark.parametrize("coarse", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_pricing_finds_the_heaviest_configuration(seed, coarse, monkeypatch):
    if coarse:
        monkeypatch.setattr(capacity_graph, "_GRAINS", ((0, 0), (0, 0)))
    instance = tiny(seed, ALL_RULES[0], ["plain", "many-resources", "many-machines"][seed % 3])
    tables = Tables(instance)
    weight = np.random.RandomState(seed).randint(0, 50, tables.usable.shape) * tables.usable
    heaviest = 0
    for jobs in product(range(-1, tables.jobs), repeat=tables.machines):
        pairs = [(job, k) for k, job in enumerate(jobs) if job >= 0]
        use = sum(instance.demand_of(*pair) for pair in pairs)
        if len({job for job, _ in pairs}) == len(pairs) and (use <= instance.capacity).all():
            heaviest = max(heaviest, sum(weight[pair] for pair in pairs))
    pricing = Pricing(tables)
    assert pricing.weigh(weight) >= heaviest
    assert pricing.heaviest(0, 10**6)[1] == heaviest
