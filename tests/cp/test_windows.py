import pytest

from tests.runs import bare_run
from tests.truth import ALL_RULES, SHAPES, optimum, tiny
from uprms import generate, validate
from uprms.cp import windows


@pytest.mark.parametrize("rules", ALL_RULES, ids=repr)
def test_windows_shorten_a_schedule_keep_it_valid_and_claim_no_bound(rules):
    instance = generate(14, 3, 2, release=(0, 100), rules=rules)
    run = bare_run(instance)
    start = run.board.best
    for first in (0, 3, 6, 10):
        before = run.board.best
        windows.reoptimise(run, before, first, first + 4)
        assert validate(instance, run.board.best.to_schedule(instance)).feasible
        earlier = before.order(instance)[:first]
        assert (run.board.best.end[earlier] == before.end[earlier]).all()
    assert run.board.makespan < start.makespan
    assert run.board.lower_bound == 0


@pytest.mark.parametrize("shape", SHAPES)
def test_a_window_of_all_jobs_gives_the_optimum(shape):
    runs = (bare_run(tiny(seed, ALL_RULES[seed % 4], shape, jobs=4)) for seed in range(8))
    for run in (run for run in runs if not run.tables.why_infeasible()):
        assert windows.reoptimise(run, run.board.best, 0, 4)
        assert run.board.makespan == optimum(run.instance)
