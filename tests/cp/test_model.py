import pytest

from tests.runs import bare_run
from uprms import Instance, cp, generate
from uprms.bounds import post_strong_bounds


@pytest.mark.parametrize(
    "instance", [generate(8, 3, 2), generate(14, 3, 2, setup=(0, 0))], ids=["setups", "none"]
)
def test_cp_sat_calls_the_hint_complete_and_feasible(instance):
    run, log = bare_run(instance), []
    post_strong_bounds(run)
    solver = cp.make_solver(run)
    solver.parameters.merge_text_format(
        "log_search_progress:true log_to_stdout:false stop_after_first_solution:true"
    )
    solver.log_callback = log.append
    solver.solve(cp.build(run).model)
    assert any("hint is complete and is feasible" in line for line in log)


def test_there_are_no_circuits_without_setups():
    assert not any(cp.build(bare_run(generate(8, 3, 2, setup=(0, 0)))).arcs)


def test_arcs_that_cannot_end_by_the_horizon_are_left_out():
    instance = Instance.from_arrays([[5], [5]], release=[0, 20], setup=[[[0, 1], [1, 0]]])
    (arcs,) = cp.build(bare_run(instance)).arcs
    assert [(previous, job) for previous, job, *_ in arcs if min(previous, job) >= 0] == [(0, 1)]
