import numpy as np
import pytest

from tests.truth import ALL_RULES, SHAPES, optimum, passes_step_by_step, tiny
from uprms.core.tables import Tables
from uprms.formats import example
from uprms.generate import generate
from uprms.model import EngineOptions, InputError, Instance
from uprms.solve import solve
from uprms.vns.paper.decode import make_timeline, time_jobs
from uprms.vns.paper.search import CURRENT, ROUND_BEST, advance, make_search
from uprms.vns.paper.solution import Solution, first_stage
from uprms.vns.shop import make_shop

MEDIUM = generate(25, 3, 3, seed=4)


def search(instance, seed=0, iterations=None, start=None, **options):
    settings = {"seed": seed, "iterations": iterations, "start": start, "options": EngineOptions(**options)}
    return solve(instance, "vns-paper", time_limit=300, **settings)


def ends_step_by_step(instance, solution):
    """The paper's rule, with the use of each resource at each time step."""
    machines, rules = range(len(instance.machines)), instance.rules
    waiting = [[job for job in solution.order if solution.machine[job] == k] for k in machines]
    use, last, ends = np.zeros((500, len(instance.resources)), int), {}, {None: 0}
    while any(waiting):
        k = min((k for k in machines if waiting[k]), key=lambda k: solution.priority[waiting[k][0]])
        job = waiting[k].pop(0)
        setup, demand = instance.setup_time(k, last.get(k), job), instance.demand_of(job, k)
        start = max(
            ends[last.get(k)] + setup, instance.release[job] + setup * (not rules.setup_before_release)
        )
        held = np.arange(start - setup * rules.setup_holds_resources, start + instance.processing[job, k])
        while (use[held] + demand > instance.capacity).any():
            held += 1
        use[held] += demand
        last[k], ends[job] = job, held[-1] + 1
    return [ends[job] for job in range(len(instance.jobs))]


@pytest.mark.parametrize("rules", ALL_RULES)
@pytest.mark.parametrize("shape", ["plain", "no-setups", "non-triangular", "no-resources", "many-resources"])
def test_each_job_starts_as_early_as_those_of_higher_priority_allow(rules, shape):
    for seed in range(15):
        tables = Tables(tiny(seed, rules, shape, jobs=12))
        shop, solution = make_shop(tables), first_stage(tables, "none", seed)
        np.random.RandomState(seed).shuffle(solution.priority)
        line = make_timeline(shop)
        assert time_jobs(shop, solution, line) == line.end.max()
        assert line.end.tolist() == ends_step_by_step(tables.instance, solution)


def test_the_representation_holds_the_examples_optimum():
    shop, order = make_shop(Tables(example())), np.array([4, 5, 0, 3, 1, 2])
    solution = Solution(np.array([0, 1, 0, 1, 0, 1]), order, np.argsort(order))
    assert time_jobs(shop, solution, make_timeline(shop)) == 78


@pytest.mark.parametrize(
    ("rule", "order"), [("spt", [4, 5, 2, 3, 1, 0]), ("lpt", [0, 1, 2, 3, 4, 5]), ("erd", [4, 1, 5, 0, 3, 2])]
)
def test_stage_one_takes_the_fastest_machine_and_ranks_by_its_rule(rule, order):
    solution = first_stage(Tables(example()), rule, 0)
    assert (solution.machine.tolist(), solution.order.tolist()) == ([0, 1, 0, 1, 0, 1], order)
    result = search(example(), first_stage=rule, vmax=0)
    assert (result.makespan, result.iterations) == (max(ends_step_by_step(example(), solution)), 0)


def test_finds_78_on_the_example():
    assert search(example()).makespan == 78


@pytest.mark.parametrize("rules", ALL_RULES)
@pytest.mark.parametrize("shape", SHAPES)
def test_reaches_the_optimum_of_tiny_instances(rules, shape):
    for seed in range(4):
        instance = tiny(seed, rules, shape)
        assert search(instance, vmax=100).makespan == optimum(instance)


@pytest.mark.parametrize("name", ["I", "II", "III", "IV", "V"])
def test_each_structure_alone_copes_with_any_shape(name):
    for instance in (Instance.from_arrays([[3, 4]]), Instance.from_arrays([[3], [4]]), tiny(3), tiny(5)):
        result = search(instance, neighbourhoods=(name,), first_stage="none")
        assert passes_step_by_step(instance, result.schedule)


def test_a_seed_repeats_and_another_differs():
    first, again, other = (search(MEDIUM, seed, vmax=2) for seed in (1, 1, 2))
    assert (first.schedule, first.iterations) == (again.schedule, again.iterations)
    assert first.schedule != other.schedule


def test_stops_by_rmax_and_vmax():
    """Nothing can improve on one machine without setups, so every move is a rejection."""
    instance = Instance.from_arrays([[3], [4], [5]])
    assert search(instance, rmax=7, vmax=3, neighbourhoods=("I", "V")).iterations == 7 * 2 * 3
    assert search(instance, vmax=1).iterations == 30 * 5


def test_stops_by_iterations_or_time():
    assert search(MEDIUM, iterations=123).iterations == 123
    endless = solve(MEDIUM, "vns-paper", time_limit=0.2, options=EngineOptions(vmax=10**12))
    assert endless.iterations < 10**8


def test_annealing_accepts_worse_solutions():
    tables = Tables(MEDIUM)
    shop = make_shop(tables)
    state = make_search(tables, shop, first_stage(tables, "erd", 0), EngineOptions(), 0)
    assert any(
        advance(shop, state, 1, 0) and state.state[CURRENT] > state.state[ROUND_BEST] for _ in range(9000)
    )


def test_a_given_start_replaces_stage_one():
    good = search(MEDIUM, vmax=1)
    assert search(MEDIUM, start=good.schedule, vmax=0).makespan <= good.makespan


@pytest.mark.parametrize(
    "wrong",
    [
        {"rmax": 0},
        {"vmax": -1},
        {"vmax": 1.5},
        {"neighbourhoods": ()},
        {"neighbourhoods": "IV"},
        {"neighbourhoods": ("VI",)},
        {"neighbourhoods": ("I", "I")},
        {"first_stage": "edd"},
        {"milp_solver": "cplex"},
        {"memory_mb": 0},
    ],
)
def test_unusable_options_are_refused(wrong):
    with pytest.raises(InputError):
        EngineOptions(**wrong)
