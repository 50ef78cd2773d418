from pathlib import Path

import pytest

import uprms
from tests.runs import bare_run
from uprms import Instance, Status, cp
from uprms.solve.concluding import conclude

CASES = Path(__file__).with_name("cases")


def test_the_known_schedule_of_32_is_feasible():
    instance = uprms.read(CASES / "false-optimum.json")
    verdict = uprms.validate(instance, uprms.read_schedule(CASES / "false-optimum-better.json", instance))
    assert (verdict.feasible, verdict.makespan) == (True, 32)


@pytest.mark.parametrize("name", ["false-optimum", "contradiction"])
@pytest.mark.parametrize(
    "taken_out",
    [(), ("uprms.cp.solver.SAFE_PARAMETERS", ""), ("uprms.cp.redundant.divisor_for", lambda total: 1)],
)
def test_either_cure_keeps_large_demands_from_giving_a_false_optimum(name, taken_out, monkeypatch):
    if taken_out:
        monkeypatch.setattr(*taken_out)
    run = bare_run(uprms.read(CASES / f"{name}.json"))
    cp.solve(run)
    result = conclude(run, "cp")
    assert (result.status, result.makespan) == (Status.OPTIMAL, 32)


def test_no_bound_is_taken_from_sums_that_could_pass_64_bits():
    demand = [[10**9 - 1 - job] for job in range(4)]
    run = bare_run(Instance.from_arrays([[10**9, 10**9]] * 4, capacity=[10**9], demand=demand))
    cp.solve(run)
    assert (run.board.makespan, run.board.bounds) == (4 * 10**9, {})
    assert run.board.notes[0].startswith("cp proves no bound here")
