import numpy as np
import pytest

from tests.truth import ALL_RULES, SHAPES, optimum, passes_step_by_step, tiny
from uprms.core.dispatch import dispatch
from uprms.core.run import Run
from uprms.core.tables import Tables
from uprms.formats import example
from uprms.generate import generate
from uprms.milp.corrected import formulate, whole_bound
from uprms.milp.formulation import CORRECTED, Formulation
from uprms.milp.scope import MAX_COEFFICIENT
from uprms.milp.solver import optimise
from uprms.model import EngineOptions, InputError, Instance
from uprms.solve import solve

SMALL_NUMBERS = [shape for shape in SHAPES if shape != "millions"]


def test_proves_78_on_the_example():
    result = solve(example(), "milp", time_limit=300)
    assert (result.status, result.makespan, result.lower_bound, result.bound_by) == (
        "optimal",
        78,
        78,
        "milp",
    )


@pytest.mark.parametrize("rules", ALL_RULES)
@pytest.mark.parametrize("shape", SMALL_NUMBERS)
@pytest.mark.parametrize(("solver", "seeds"), [("scip", (1, 2, 3)), ("highs", (6,))])
def test_equals_enumeration(rules, shape, solver, seeds):
    for seed in seeds:
        instance = tiny(seed + 30 * ALL_RULES.index(rules), rules, shape, jobs=4 if solver == "scip" else 3)
        result = solve(instance, "milp", time_limit=300, options=EngineOptions(milp_solver=solver))
        assert (result.status, result.makespan) == ("optimal", optimum(instance))
        assert passes_step_by_step(instance, result.schedule)


@pytest.mark.parametrize("rules", ALL_RULES)
def test_the_numbered_constraints_suffice_without_cuts_bound_or_start(rules):
    for seed in range(4):
        instance = tiny(seed, rules, jobs=3)
        tables = Tables(instance)
        model = Formulation(tables, CORRECTED, dispatch(tables).makespan + 2, 0, cuts=False)
        plan = model.plan(optimise(Run(tables, 300), model.program).values)
        assert plan.makespan == optimum(instance)
        assert passes_step_by_step(instance, plan.to_schedule(instance))


@pytest.mark.parametrize("rules", ALL_RULES)
def test_any_schedule_within_the_horizon_is_a_solution(rules):
    """So the start is a valid hint, and no cut or big M excludes a schedule."""
    for seed in range(60):
        tables = Tables(tiny(seed, rules, SMALL_NUMBERS[seed % len(SMALL_NUMBERS)]))
        model = formulate(tables)
        values, arrays = model.values(dispatch(tables)), model.program.arrays()
        sums = np.bincount(arrays["row"], arrays["value"] * values[arrays["column"]], len(arrays["most"]))
        assert ((arrays["lower"] <= values) & (values <= arrays["upper"])).all()
        assert ((arrays["least"] <= sums) & (sums <= arrays["most"])).all()


def test_a_machine_that_is_absurdly_slow_puts_no_large_number_into_the_model():
    instance = Instance.from_arrays(
        [[3, 10**9], [10**9, 4], [5, 5]], initial_setup=[[0, 0, 10**9], [0, 0, 0]]
    )
    assert abs(formulate(Tables(instance)).program.arrays()["value"]).max() < 20
    assert solve(instance, "milp", time_limit=300).lower_bound == optimum(instance)


def at_the_limits(seed):
    """Large times without resources, or demands that miss or fit a large capacity by one."""
    random, most = np.random.RandomState(seed), MAX_COEFFICIENT
    if seed % 2:
        times = most // 9 - random.randint(0, 4, (4, 2))
        setup = random.choice([0, 1, most // 9, 10**9], (2, 4, 4), p=[0.3, 0.3, 0.35, 0.05])
        return Instance.from_arrays(times, setup=setup, release=random.randint(0, 3, 4))
    demand = most // random.choice([2, 2, 3], (4, 1, 1)) + random.randint(-1, 3, (4, 2, 3))
    demand[0, 0, 0] = 10**9
    return Instance.from_arrays(random.randint(1, 6, (4, 3)), capacity=[most, most], demand=demand)


@pytest.mark.parametrize("solver", ["scip", "highs"])
def test_the_largest_numbers_that_are_accepted_give_the_true_optimum(solver):
    for seed in range(6):
        tables = Tables(at_the_limits(seed))
        model = formulate(tables)
        arrays = model.program.arrays()
        for key in ("value", "lower", "upper", "least", "most"):
            assert abs(arrays[key][np.isfinite(arrays[key])]).max() <= 2 * MAX_COEFFICIENT
        outcome = optimise(Run(tables, 300, options=EngineOptions(milp_solver=solver)), model.program)
        assert whole_bound(outcome.bound) == model.plan(outcome.values).makespan == optimum(tables.instance)


@pytest.mark.parametrize(
    ("bound", "whole"),
    [(78.0, 78), (77.9999999, 78), (78.0000001, 78), (77.5, 78), (-np.inf, 0), (np.inf, 0)],
)
def test_a_bound_is_never_rounded_up_by_the_solvers_noise(bound, whole):
    assert whole_bound(bound) == whole


@pytest.mark.parametrize("engine", ["milp", "milp-paper"])
@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (generate(60, 8, 8), "time-indexed ones, with about .* the limit is 2,000,000"),
        (generate(3000, 50, setup=(0, 0)), "sequence variables"),
        (Instance.from_arrays([[10**7, 10**7]] * 3), "horizon would be 20,000,000"),
        (
            Instance.from_arrays([[5, 5]] * 3, capacity=[10**9], demand=[[6 * 10**8], [45 * 10**7], [1]]),
            "capacity of R1",
        ),
    ],
)
def test_a_model_that_is_too_large_is_refused_with_the_reason(engine, instance, reason):
    with pytest.raises(InputError, match=reason):
        solve(instance, engine, time_limit=300)
