"""Hand-solved cases. As a rule, M1 runs A in [2, 4, 9) and B in [9, 12, 16); M2 runs C in [9, 10, 16)."""

from dataclasses import replace

import pytest

from uprms import Instance, Rules, Schedule, ScheduledJob, Violation, validate
from uprms import ViolationKind as Kind


def instance(**changes):
    return Instance.from_arrays(
        **{
            "processing": [[5, 5], [4, None], [7, 6]],
            "release": [2, 0, 3],
            "initial_setup": [[2, 1, 1], [2, 1, 1]],
            "setup": [[[0, 3, 1], [1, 0, 1], [1, 1, 0]], [[0, 1, 1], [1, 0, 1], [1, 1, 0]]],
            "capacity": [3],
            "demand": [[2], [1], [2]],
            "jobs": ["A", "B", "C"],
            **changes,
        }
    )


def row(job, machine, setup_start=None, start=None, end=None):
    return ScheduledJob(job, machine, setup_start=setup_start, start=start, end=end)


A, B, C = row("A", "M1", 2, 4, 9), row("B", "M1", 9, 12, 16), row("C", "M2", 9, 10, 16)


def violations(*rows, claim=None, **changes):
    return list(validate(instance(**changes), Schedule(rows, claim)).violations)


def test_a_job_may_begin_at_the_moment_another_ends():
    verdict = validate(instance(), Schedule((C, B, A), 16))
    assert (verdict.feasible, verdict.makespan, verdict.notes) == (True, 16, ())


@pytest.mark.parametrize("time", ["setup_start", "start", "end"])
def test_any_one_time_gives_the_other_two(time):
    rows = [row(r.job, r.machine, **{time: getattr(r, time)}) for r in (C, B, A)]
    verdict = validate(instance(), Schedule(rows))
    assert verdict.feasible
    assert verdict.schedule == Schedule((A, B, C), 16)


def test_missing_job():
    assert violations(A, B) == [Violation(Kind.MISSING_JOB, "C is not in the schedule.", ("C",))]


def test_a_repeated_row_is_one_duplicate():
    assert violations(A, B, C, C) == [
        Violation(Kind.DUPLICATE_JOB, "C is scheduled 2 times; it must run once.", ("C",))
    ]


def test_unknown_job():
    assert violations(A, B, C, row("X", "M2", 0, 0, 9)) == [
        Violation(Kind.UNKNOWN_JOB, "The instance has no job X.", ("X",))
    ]


def test_unknown_machine():
    message = "C is on M9, but the instance has no such machine."
    assert violations(A, B, replace(C, machine="M9")) == [
        Violation(Kind.UNKNOWN_MACHINE, message, ("C",), "M9")
    ]


def test_ineligible_machine():
    assert violations(A, row("B", "M2", 16, 17, 21), C) == [
        Violation(Kind.INELIGIBLE_MACHINE, "B is not eligible for M2.", ("B",), "M2", None, 17, 21)
    ]


def test_wrong_duration_does_not_spill_over_to_the_next_job():
    message = "A is processed for 4 on M1, from 4 to 8, but takes 5 there."
    assert violations(replace(A, end=8), row("B", "M1", 8, 11, 15), C) == [
        Violation(Kind.WRONG_DURATION, message, ("A",), "M1", None, 4, 8, 4, 5)
    ]


@pytest.mark.parametrize("setup_start", [None, 9])
def test_setup_too_short(setup_start):
    message = "B needs a setup of 3 on M1 after A, but has 2 before it starts at 11."
    assert violations(A, row("B", "M1", setup_start, 11), C) == [
        Violation(Kind.SETUP_TOO_SHORT, message, ("A", "B"), "M1", None, 9, 11, 2, 3)
    ]


def test_initial_setup_too_short():
    message = "A needs a setup of 2 on M1 as the first job, but has 1 before it starts at 4."
    assert violations(replace(A, setup_start=3), B, C) == [
        Violation(Kind.SETUP_TOO_SHORT, message, ("A",), "M1", None, 3, 4, 1, 2)
    ]


@pytest.mark.parametrize("early", [row("B", "M1", 8, 11), row("B", "M1", start=8)])
def test_overlap(early):
    message = "B takes M1 at 8, but A holds it until 9."
    assert violations(A, early, C) == [Violation(Kind.OVERLAP, message, ("A", "B"), "M1", None, 8, 9, 8, 9)]


def test_a_long_job_overlaps_more_than_its_successor():
    long = Instance.from_arrays([[20], [2], [2]])
    rows = (row("J1", "M1", start=0), row("J2", "M1", start=3), row("J3", "M1", start=9))
    found = [(v.kind, v.jobs, v.start, v.end) for v in validate(long, Schedule(rows)).violations]
    assert found == [(Kind.OVERLAP, ("J1", "J2"), 3, 5), (Kind.OVERLAP, ("J1", "J3"), 9, 11)]


def test_negative_time():
    message = "A takes M1 at -1; nothing can happen before time 0."
    assert violations(row("A", "M1", -1, 4), B, C) == [
        Violation(Kind.NEGATIVE_TIME, message, ("A",), "M1", None, -1, 0, -1, 0)
    ]


def test_release_date_holds_the_setup_back_only_under_the_papers_rule():
    early = row("A", "M1", 0, 2)
    message = "A starts its setup at 0, before its release at 2."
    assert violations(early, B, C) == [Violation(Kind.RELEASE_DATE, message, ("A",), "M1", None, 0, 2, 0, 2)]
    rules = Rules(setup_before_release=True)
    assert violations(early, B, C, rules=rules) == []
    (late,) = violations(early, B, C, rules=rules, release=[3, 0, 0])
    assert late.message == "A starts its processing at 2, before its release at 3."


def test_resource_overload_counts_the_setup_only_under_the_papers_rule():
    early = row("C", "M2", 8, 9)
    message = "R1 is overloaded from 8 to 9: its use reaches 4 against a capacity of 3, held by A, C."
    assert violations(A, B, early) == [
        Violation(Kind.RESOURCE_OVERLOAD, message, ("A", "C"), None, "R1", 8, 9, 4, 3)
    ]
    assert violations(A, B, early, rules=Rules(setup_holds_resources=False)) == []


def test_an_early_setup_start_is_allowed_and_holds_the_resources_from_then():
    assert violations(A, row("B", "M1", 9, 20), C) == []
    assert [(v.start, v.end) for v in violations(A, B, replace(C, setup_start=5))] == [(5, 9)]


def test_an_unbroken_overload_is_one_violation_with_its_peak():
    crowd = Instance.from_arrays([[4] * 11] * 11, capacity=[1], demand=[[1]] * 10 + [[0]])
    rows = [row(f"J{i + 1}", f"M{i + 1}", start=i) for i in range(11)]
    (overload,) = validate(crowd, Schedule(rows)).violations
    assert (overload.start, overload.end, overload.found, len(overload.jobs)) == (1, 12, 4, 10)
    assert overload.message.endswith("held by J1, J2, J3, J4, J5, J6, J7, J8 and 2 more.")


def test_demand_is_that_on_the_jobs_machine():
    demand = [[[2, 2]], [[1, 1]], [[0, 3]]]
    assert [(v.jobs, v.found) for v in violations(A, B, C, demand=demand)] == [(("B", "C"), 4)]


@pytest.mark.parametrize("claim", [15, 17])
def test_false_makespan_claim(claim):
    verdict = validate(instance(), Schedule((A, B, C), claim))
    message = f"The schedule claims a makespan of {claim}, but its last job ends at 16."
    assert verdict.violations == (Violation(Kind.FALSE_MAKESPAN, message, found=claim, required=16),)
    assert (verdict.feasible, verdict.keeps_constraints) == (False, True)


@pytest.mark.parametrize(
    ("timing", "claim", "feasible", "unconfirmed"),
    [
        ("chosen", 15, True, 15),
        ("chosen", 16, True, None),
        ("chosen", 17, True, None),
        ("earliest", 15, False, None),
    ],
)
def test_a_claim_that_our_choice_of_timing_misses_is_unconfirmed(timing, claim, feasible, unconfirmed):
    verdict = validate(instance(), Schedule((A, B, C), claim, timing=timing))
    assert (verdict.feasible, verdict.unconfirmed_makespan) == (feasible, unconfirmed)


def test_every_violation_is_reported():
    found = violations(row("A", "M1", 0, 2, 8), row("B", "M1", 7, 10), row("X", "M9", 0), claim=3)
    assert {v.kind for v in found} == {
        Kind.MISSING_JOB,
        Kind.UNKNOWN_JOB,
        Kind.UNKNOWN_MACHINE,
        Kind.WRONG_DURATION,
        Kind.RELEASE_DATE,
        Kind.OVERLAP,
        Kind.FALSE_MAKESPAN,
    }


def test_an_empty_schedule_has_no_makespan():
    verdict = validate(instance(), Schedule((), 5))
    assert (verdict.makespan, [v.kind for v in verdict.violations]) == (None, [Kind.MISSING_JOB] * 3)


def test_messages_are_in_the_users_units():
    halves = Instance.from_arrays([[1.5]], release=[0.5], scale=2)
    (violation,) = validate(halves, Schedule([row("J1", "M1", start=0)])).violations
    assert violation.message == "J1 starts its setup at 0, before its release at 0.5."


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        ((row("A", "M1", 0, 2), B, C), "with setup_before_release = true (--setup-before-release)"),
        ((A, B, row("C", "M2", 8, 9)), "with setup_holds_resources = false (--no-setup-holds-resources)"),
        (
            (row("A", "M1", 0, 2), B, row("C", "M2", 6, 7)),
            "with setup_before_release = true (--setup-before-release) "
            "and with setup_holds_resources = false (--no-setup-holds-resources)",
        ),
        (
            [row(r.job, r.machine, start=r.setup_start, end=r.end) for r in (A, B, C)],
            "if start meant the start of the setup (--start-means setup)",
        ),
        (
            [row(r.job, r.machine, setup_start=r.start, end=r.end) for r in (A, B, C)],
            "if start meant the start of the processing (--start-means processing)",
        ),
    ],
)
def test_a_failed_schedule_keeps_its_verdict_and_learns_where_it_would_pass(rows, note):
    verdict = validate(instance(), Schedule(rows, notes=("read so",)))
    assert not verdict.feasible
    assert verdict.notes == ("read so", f"It would pass {note}.")


def test_a_lone_setup_start_may_have_meant_the_processing():
    rows = [row(r.job, r.machine, setup_start=r.start) for r in (A, B, C)]
    assert validate(instance(), Schedule(rows, 16)).notes == (
        "It would pass if start meant the start of the processing (--start-means processing).",
    )


def test_no_meaning_of_start_excuses_a_wrong_end():
    rows = [row(r.job, r.machine, start=r.setup_start, end=r.end - 1) for r in (A, B, C)]
    verdict = validate(instance(), Schedule(rows))
    assert (verdict.feasible, verdict.notes) == (False, ())


def test_an_author_who_states_both_kinds_of_start_is_taken_at_their_word():
    rows = (row("A", "M1", start=2), row("B", "M1", setup_start=12), row("C", "M2", setup_start=10))
    verdict = validate(instance(), Schedule(rows, 16))
    assert (verdict.feasible, verdict.notes) == (False, ())


def test_an_overload_names_up_to_eight_jobs_in_full():
    crowd = Instance.from_arrays([[4] * 8] * 8, capacity=[7], demand=[[1]] * 8)
    rows = [row(f"J{i}", f"M{i}", start=0) for i in range(1, 9)]
    (overload,) = validate(crowd, Schedule(rows)).violations
    assert overload.message.endswith("held by J1, J2, J3, J4, J5, J6, J7, J8.")


def test_a_resource_without_capacity_allows_only_jobs_that_do_not_need_it():
    found = violations(A, B, C, capacity=[0], demand=[[0], [1], [0]])
    assert [(v.jobs, v.start, v.end) for v in found] == [(("B",), 9, 16)]


def test_an_unknown_job_takes_no_time_unless_stated_and_needs_no_setup_after_it():
    assert [v.kind for v in violations(A, row("X", "M1", start=9), row("B", "M1", 9, 9), C)] == [
        Kind.UNKNOWN_JOB
    ]


def test_an_unstated_setup_may_begin_at_time_zero():
    assert violations(row("A", "M1", start=2), B, C, release=[0, 0, 0]) == []


def test_rows_that_state_different_times_are_put_in_order():
    rows = (row("J2", "M1", start=1), row("J1", "M1", setup_start=0))
    assert validate(Instance.from_arrays([[1], [1]]), Schedule(rows)).feasible


def test_of_two_jobs_that_end_together_the_first_is_blamed_for_an_overlap():
    rows = (row("J1", "M1", start=0), row("J2", "M1", start=1), row("J3", "M1", start=2))
    verdict = validate(Instance.from_arrays([[4], [3], [1]]), Schedule(rows))
    assert [v.jobs for v in verdict.violations] == [("J1", "J2"), ("J1", "J3")]
