"""Hand-solved cases. As a rule, M1 runs A in [2, 4, 9) and B in [9, 12, 16); M2 runs C in [9, 10, 16)."""

import re
from dataclasses import replace

import pytest

from tests.validate.test_violations import A, B, C, instance, row, violations
from uprms import Rules, Schedule, Violation, validate
from uprms import ViolationKind as Kind
from uprms.model import LateJob

EARLY = Rules(setup_before_release=True)
CLOCK = {"unit": "minute", "origin": "2026-03-02T06:00"}


def test_work_may_touch_downtime_at_both_ends():
    assert violations(A, B, C, downtime=[[[0, 2], [16, 20]], [[3, 9]]]) == []


@pytest.mark.parametrize(("down", "up", "start", "end"), [(5, 10, 9, 10), (15, 30, 15, 16), (11, 12, 11, 12)])
def test_downtime(down, up, start, end):
    message = f"C holds M2 from 9 to 16, but M2 is down from {down} to {up}."
    assert violations(A, B, C, downtime={"M2": [[0, 1], [down, up], [40, 50]]}) == [
        Violation(Kind.DOWNTIME, message, ("C",), "M2", None, start, end)
    ]


def test_a_setup_that_is_stated_early_meets_downtime():
    found = violations(A, B, row("C", "M2", 9, 20, 26), downtime={"M2": [[12, 13]]})
    assert [violation.kind for violation in found] == [Kind.DOWNTIME]


def test_an_end_acts_as_a_release_date_under_both_rules():
    assert violations(A, B, C, after={"C": ["A"]}) == []
    early = row("C", "M2", 8, 9, 15)
    message = "C starts its setup at 8, but must wait for A to end at 9."
    assert violations(A, B, early, after={"C": ["A"]}, capacity=[4]) == [
        Violation(Kind.PRECEDENCE, message, ("A", "C"), "M2", None, 8, 9, 8, 9)
    ]
    assert violations(A, B, early, after={"C": ["A"]}, capacity=[4], rules=EARLY) == []
    (found,) = violations(A, B, C, after={"C": ["A", "B"]}, rules=EARLY)
    assert found.message == "C starts its processing at 10, but must wait for B to end at 16."


def test_a_missing_job_is_not_waited_for():
    assert [found.kind for found in violations(B, C, after={"C": ["A"]})] == [Kind.MISSING_JOB]


def test_a_release_by_machine():
    assert violations(A, B, C, release=[[2, 50], [0, 0], [50, 9]]) == []
    (found,) = violations(A, B, C, release=[[2, 0], [0, 0], [0, 10]])
    assert found.message == "C starts its setup at 9, before its release on M2 at 10."


def test_deadline():
    assert violations(A, B, C, deadline=[9, None, 15]) == [
        Violation(
            Kind.DEADLINE, "C ends at 16, after its deadline at 15.", ("C",), "M2", None, 15, 16, 16, 15
        )
    ]


@pytest.mark.parametrize(
    ("held", "start", "end"), [("setup", 9, 10), ("processing", 12, 16), ("both", 9, 16)]
)
def test_when_a_resource_is_held(held, start, end):
    (found,) = violations(A, B, C, capacity=[2], held=[held])
    assert (found.kind, found.jobs, found.start, found.end) == (
        Kind.RESOURCE_OVERLOAD,
        ("B", "C"),
        start,
        end,
    )


def test_a_setup_of_no_length_holds_no_crew_unless_it_is_stated_early():
    changes = {"capacity": [2], "held": ["setup"], "initial_setup": [[2, 0, 0], [0, 0, 0]]}
    assert violations(A, B, row("C", "M2", 10, 10, 16), **changes) == []
    assert [found.kind for found in violations(A, B, C, **changes)] == [Kind.RESOURCE_OVERLOAD]


def test_a_calendar_lowers_and_raises_the_capacity():
    assert (
        violations(A, B, C, capacity=[2], calendar=[[[0, 2, 0], [9, 12, 3], [12, 16, 4], [16, 20, 0]]]) == []
    )
    (found,) = violations(A, B, C, capacity=[2], calendar=[[[9, 15, 3]]])
    assert (found.start, found.end, found.found, found.required) == (15, 16, 3, 2)


def test_an_overload_is_told_by_its_first_worst_moment():
    (found,) = violations(A, B, C, calendar=[[[5, 7, 1], [7, 9, 0], [9, 11, 2], [11, 13, 1]]])
    assert (
        found.message
        == "R1 is overloaded from 5 to 13: its use reaches 2 against a capacity of 0, held by A, B, C."
    )


def test_the_terms_and_the_late_jobs():
    objective = {"makespan": 1, "tardiness": 10, "tardy_jobs": 100, "max_tardiness": 1000, "setup": 10_000}
    plant = instance(due=[7, 16, 11], weight=[3, 2, 0], objective=objective)
    verdict = validate(plant, Schedule((A, B, C), objective=65_376))
    terms = {
        "makespan": 16,
        "tardiness": 6,
        "tardy_jobs": 3,
        "max_tardiness": 5,
        "completion": 59,
        "setup": 6,
    }
    assert (verdict.feasible, verdict.terms, verdict.objective) == (True, terms, 65_376)
    assert verdict.late_jobs == (LateJob("C", "M2", 11, 16, 0), LateJob("A", "M1", 7, 9, 3))
    assert verdict.schedule == Schedule((A, B, C), 16, objective=65_376)
    assert validate(instance(), Schedule((A, B, C))).terms["max_tardiness"] == 0


def test_a_scale_changes_no_objective():
    rows = [row(r.job, r.machine, end=10 * r.end) for r in (A, B, C)]
    plant = instance(due=[7, 16, 11], objective="tardy_jobs,makespan", scale=10)
    assert plant.in_units(validate(plant, Schedule(rows)).objective) == 2 + 16


@pytest.mark.parametrize("claim", [40, 42])
def test_a_false_objective(claim):
    verdict = validate(instance(objective="completion"), Schedule((A, B, C), objective=claim))
    message = f"The schedule claims an objective of {claim}, but its completion is 41."
    assert verdict.violations == (Violation(Kind.FALSE_OBJECTIVE, message, found=claim, required=41),)
    assert (bool(verdict), verdict.keeps_constraints, verdict.unconfirmed_objective) == (False, True, None)


@pytest.mark.parametrize(("claim", "unconfirmed"), [(40, 40), (41, None), (42, None)])
def test_an_objective_that_our_timing_does_not_reach_is_unconfirmed(claim, unconfirmed):
    verdict = validate(
        instance(objective="completion"), Schedule((A, B, C), objective=claim, timing="chosen")
    )
    assert (bool(verdict), verdict.unconfirmed_objective) == (True, unconfirmed)


def test_with_no_job_placed_there_is_no_objective():
    verdict = validate(instance(), Schedule((), notes=("Read.",)))
    assert (verdict.objective, verdict.terms, verdict.schedule, verdict.notes) == (
        None,
        {},
        Schedule(()),
        ("Read.",),
    )


def test_messages_tell_the_time():
    plant = instance(time=CLOCK)
    at, long = plant.show_moment, plant.show_duration
    assert ("06:09" in at(9), "6 min" in long(6)) == (True, True)
    found = violations(row("A", "M1", -1, 4, 9), B, replace(C, end=15), time=CLOCK)
    assert [violation.message for violation in found] == [
        f"A takes M1 at {at(-1)}; nothing can happen before {at(0)}.",
        f"C is processed for {long(5)} on M2, from {at(10)} to {at(15)}, but takes {long(6)} there.",
    ]


def test_an_end_at_the_close_of_a_shift_is_not_told_as_the_next_morning():
    """Each tick is one day's only working hour, so a moment that begins something is at 06:00."""
    hours = {"unit": "hour", "origin": "2026-03-02T06:00", "working_hours": ["Mon-Sun 06:00-07:00"]}
    plant = {
        "after": {"C": ["B"]},
        "deadline": [8, None, None],
        "downtime": [[], [[10, 11]]],
        "capacity": [2],
    }
    found = violations(A, replace(B, setup_start=8), replace(C, end=15), claim=3, time=hours, **plant)
    assert {violation.kind.value: re.findall(r"0([67]):00", violation.message) for violation in found} == {
        "deadline": ["7", "7"],
        "overlap": ["6", "7"],
        "wrong_duration": ["6", "7"],
        "downtime": ["6", "7", "6", "7"],
        "precedence": ["6", "7"],
        "resource_overload": ["6", "7"],
        "false_makespan": ["7"],
    }
