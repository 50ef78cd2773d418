"""Each of the printed model's errors, on its smallest counter-example."""

import json
from types import SimpleNamespace

import numpy as np
import pytest

from tests.truth import ALL_RULES, EXAMPLE, optimum, passes_step_by_step, tiny
from uprms.cli import run
from uprms.core.run import Run
from uprms.core.tables import Tables
from uprms.milp.formulation import CORRECTED, PRINTED, Formulation, Reading
from uprms.milp.printed import formulate
from uprms.milp.solver import optimise
from uprms.model import Instance, Rules
from uprms.solve import solve

ONE_TOOL = Instance.from_arrays(
    np.ones((2, 2)), initial_setup=np.ones((2, 2)), setup=np.ones((2, 2, 2)), capacity=[1], demand=[[1], [1]]
)


def best_plan(instance, reading):
    tables = Tables(instance)
    model = formulate(tables, reading)
    outcome = optimise(Run(tables, 300), model.program)
    return None if outcome.ending == "infeasible" else model.plan(outcome.values)


def test_reports_72_on_the_example_and_is_rejected(capsys):
    code = run(["solve", str(EXAMPLE), "--engine", "milp-paper", "--time-limit", "300", "--json"])
    answer = json.loads(capsys.readouterr().out)
    assert (code, answer["status"], answer["makespan"]) == (1, "rejected", 72)
    assert {violation["kind"] for violation in answer["violations"]} == {"resource_overload"}
    assert answer["lower_bound"] == 70  # LB1, and not the model's objective


@pytest.mark.parametrize("error", [Reading(closed_slots=True), Reading(free_slot_zero=True)])
def test_each_error_in_the_slots_lets_two_jobs_share_one_tool(error):
    assert best_plan(ONE_TOOL, CORRECTED).makespan == optimum(ONE_TOOL) == 4
    plan = best_plan(ONE_TOOL, error)
    assert plan.makespan == 3
    assert not passes_step_by_step(ONE_TOOL, plan.to_schedule(ONE_TOOL))


def test_its_times_are_not_repaired():
    assert solve(ONE_TOOL, "milp-paper", time_limit=300).status == "rejected"


def test_constraint_6_forces_a_job_onto_a_slow_machine_and_no_bound_is_drawn_from_that():
    instance = Instance.from_arrays([[1, 3], [1, 3]])
    assert best_plan(instance, CORRECTED).makespan == optimum(instance) == 2
    assert best_plan(instance, Reading(every_machine_used=True)).makespan == 3
    result = solve(instance, "milp-paper", time_limit=300)
    assert (result.status, result.makespan, result.lower_bound) == ("feasible", 3, 1)


def test_constraint_6_leaves_no_solution_with_fewer_jobs_than_machines():
    result = solve(Instance.from_arrays([[1, 1]]), "milp-paper", time_limit=300)
    assert result.status == "unknown"
    assert "(6)" in result.notes[0]


def test_constraint_4_without_the_dummy_job_leaves_no_solution():
    tables = Tables(Instance.from_arrays([[1]]))
    program = formulate(tables).program
    assert optimise(Run(tables, 300), program).ending == "optimal"
    arrays = program.arrays()
    row = list(program.constraint_names()).index("c4_1_1")
    column = list(program.variable_names()).index("y_0_1_1")
    kept = (arrays["row"] != row) | (arrays["column"] != column)
    arrays |= {key: arrays[key][kept] for key in ("row", "column", "value")}
    assert optimise(Run(tables, 300), SimpleNamespace(arrays=lambda: arrays)).ending == "infeasible"


@pytest.mark.parametrize("rules", ALL_RULES)
def test_the_cuts_leave_its_optimum_as_it_is(rules):
    for seed in range(3):
        random = np.random.RandomState(seed)
        instance = Instance.from_arrays(
            random.randint(2, 6, (3, 2)),
            release=random.randint(0, 4, 3),
            initial_setup=random.randint(1, 3, (2, 3)),
            setup=random.randint(1, 3, (2, 3, 3)),
            capacity=[2],
            demand=[[2], [1 + seed % 2], [1]],
            rules=rules,
        )
        tables = Tables(instance)
        models = [Formulation(tables, PRINTED, 18, 0, cuts=cuts) for cuts in (True, False)]
        with_cuts, without = (optimise(Run(tables, 300), model.program).values[0] for model in models)
        assert round(with_cuts) == round(without)


def test_says_when_an_instance_is_outside_the_papers_problem():
    result = solve(tiny(1, Rules(setup_before_release=True), jobs=3), "milp-paper", time_limit=300)
    assert "The paper's problem has no other rules" in result.notes[0]
