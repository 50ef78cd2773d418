import _thread
import signal
import sys
from dataclasses import replace

import pytest

import uprms
from tests.runs import bare_run
from uprms import Bound, EngineOptions, InputError, Instance, Interrupted, Schedule, Status, generate, solve
from uprms.solve import ENGINES
from uprms.solve.concluding import conclude


@pytest.mark.parametrize("engine", ["auto", "cp", "bnb"])
def test_the_provers_prove_78_on_the_example(example, engine):
    result = solve(example, engine, time_limit=60)
    assert (result.status, result.makespan, result.lower_bound, result.gap) == (Status.OPTIMAL, 78, 78, 0)
    assert result.bound_by == ("bnb" if engine == "auto" else engine)


def test_vns_finds_78_on_the_example(example):
    result = solve(example, "vns", iterations=20_000, workers=2)
    assert (result.status, result.makespan, result.found_by, result.iterations) == (
        Status.FEASIBLE,
        78,
        "vns",
        40_000,
    )


@pytest.mark.parametrize(
    "instance",
    [generate(30, 3, 3), generate(30, 4), generate(30, 5, 1, capacity=(12, 12), demand=(1, 4))],
    ids=["order", "sequences", "profile"],
)
def test_the_same_seed_iterations_and_workers_give_the_same_schedule(instance):
    first, again, other = (
        solve(instance, "vns", seed=seed, iterations=30_000, workers=3, time_limit=limit).schedule
        for seed, limit in ((1, 60), (1, 500), (2, 60))
    )
    assert first == again != other


@pytest.mark.parametrize("engine", ENGINES)
def test_a_job_that_fits_nowhere_is_named_with_the_reason(engine):
    result = solve(Instance.from_arrays([[1], [1]], capacity=[2], demand=[[1], [3]]), engine)
    assert (result.status, result.schedule) == (Status.INFEASIBLE, None)
    assert result.notes == ("J2 fits nowhere: it needs 3 of R1, whose capacity is 2.",)


def test_the_reason_covers_eligibility_and_each_machine():
    assert solve(Instance.from_arrays([[None]])).notes == ("J1 is not eligible for any machine.",)
    (note,) = solve(Instance.from_arrays([[1, 1, None]], capacity=[2], demand=[[[3, 4, 0]]])).notes
    assert "on M1 it needs 3 of R1" in note
    assert "on M2 it needs 4 of R1" in note


@pytest.mark.parametrize("engine", ["auto", "vns", "cp", "bnb"])
def test_there_is_a_schedule_even_with_no_time(engine):
    result = solve(generate(60, 4, 2), engine, time_limit=0)
    assert (result.status, result.found_by) == (Status.FEASIBLE, "dispatch")
    assert 0 < result.lower_bound < result.makespan


@pytest.mark.parametrize(("engine", "options"), [("cp", None), ("bnb", EngineOptions(memory_mb=1))])
def test_a_prover_that_cannot_cope_says_so_and_keeps_the_start(engine, options, monkeypatch):
    monkeypatch.setattr("uprms.auto.warm_up", lambda run: None)
    result = solve(generate(400, 6, 1), engine, time_limit=600, options=options)
    assert result.status is Status.FEASIBLE
    assert any(note.startswith(f"{engine} did not search") for note in result.notes)


def test_bnb_is_still_exact_when_its_table_overflows():
    instance = generate(13, 3, 3, group="small", seed=5)
    results = [solve(instance, "bnb", time_limit=100, options=EngineOptions(memory_mb=mb)) for mb in (1, 256)]
    assert {(result.status, result.makespan) for result in results} == {(Status.OPTIMAL, results[0].makespan)}


def test_a_start_schedule_is_kept_unless_it_is_beaten(example):
    best = solve(example).schedule
    result = solve(example, start=best, time_limit=0)
    assert (result.makespan, result.found_by) == (78, "start")
    with pytest.raises(InputError, match=r"start schedule: is not feasible\. J1 is not in"):
        solve(example, start=Schedule(best.jobs[1:]))


def test_an_engines_invalid_schedule_is_rejected(example):
    run = bare_run(example)
    plan = run.board.best
    run.board.offer(replace(plan, end=plan.end - 1), "broken")
    result = conclude(run, "broken")
    assert (result.status, len(result.violations), result.gap) == (Status.REJECTED, 6, None)


def test_a_bound_above_a_validated_makespan_is_a_contradiction_and_no_optimum(example):
    run = bare_run(example)
    run.board.prove(Bound("liar", run.board.makespan + 1))
    result = conclude(run, "liar")
    assert (result.status, result.lower_bound) == (Status.FEASIBLE, None)
    assert result.contradiction.startswith("liar claims that no schedule ends before")


@pytest.mark.parametrize("engine", ["auto", "vns", "cp", "bnb"])
def test_ctrl_c_raises_with_the_best_schedule_and_leaves_signal_handling_alone(engine):
    def press(progress):
        if progress.seconds > 0.7:
            _thread.interrupt_main()

    instance, handler = generate(50, 4, 4), signal.getsignal(signal.SIGINT)
    with pytest.raises(Interrupted) as caught:
        solve(instance, engine, time_limit=600, progress=press)
    assert uprms.validate(instance, caught.value.result.schedule).feasible
    assert signal.getsignal(signal.SIGINT) is handler


def test_the_api_prints_nothing(example, capfd):
    for engine in ("auto", "cp"):
        uprms.certify(example, solve(example, engine).schedule)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "settings",
    [{"engine": "x"}, {"time_limit": -1}, {"time_limit": float("nan")}, {"workers": 0}, {"seed": -1}],
)
def test_bad_settings_are_refused(example, settings):
    with pytest.raises(InputError):
        solve(example, **settings)


@pytest.mark.parametrize("engine", ["auto", "bnb"])
def test_a_provers_false_optimum_is_refuted_by_a_search_that_knows_nothing_of_it(
    example, engine, monkeypatch
):
    monkeypatch.setattr("uprms.auto.warm_up", lambda run: None)
    monkeypatch.setattr("uprms.bnb.solve", lambda run: run.board.prove(Bound("bnb", run.board.makespan)))
    result = solve(example, engine, time_limit=60)
    assert (result.status, result.makespan, result.lower_bound) == (Status.FEASIBLE, 78, None)
    assert result.contradiction.startswith("bnb claims that no schedule ends before 93")


def test_a_limit_that_passes_before_any_search_is_noted(example):
    (note,) = solve(example, time_limit=0).notes
    assert note.startswith("The time limit passed before any search")
    assert solve(example, time_limit=60).notes == ()


def test_vns_alone_says_that_its_bound_is_only_a_quick_one(example):
    (note,) = solve(example, "vns", iterations=1, time_limit=60).notes
    assert note.startswith("The bound is only a quick one")


@pytest.mark.parametrize(("limit", "finder"), [(0, "dispatch"), (600, "vns")])
def test_a_large_plant_is_dispatched_only_if_the_search_has_nothing(limit, finder, monkeypatch):
    monkeypatch.setattr(sys.modules["uprms.solve"], "MOST_JOBS_TO_DISPATCH", 20)
    result = uprms.solve(uprms.generate(30, 3, 2, group="plant"), "vns", time_limit=limit, iterations=100)
    assert result.status == "feasible"
    assert result.found_by == finder
