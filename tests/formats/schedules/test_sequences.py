import json
import random
from itertools import product

import pytest

from tests.formats.known import PAPER, ROWS, SAMPLES, lines, schedule_of
from tests.truth import ALL_RULES, SHAPES, passes_step_by_step, tiny
from uprms import InputError, Instance, Rules, validate
from uprms.formats import read_schedule

COUNTED = (SAMPLES / "counted.txt").read_text()
FORMS = {
    "counted": COUNTED,
    "counted from 1": "2\r\n3\t5 1 3\r\n3 6 4 2",
    "counted under a title": "Run 7\nMakespan: 78\n" + COUNTED,
    "labelled": (SAMPLES / "labelled.txt").read_text(),
    "printed lists": "Machine 0: [4, 0, 2]\nMachine 1: [5, 3, 1]",
    "rows in order": "job,machine\n" + lines("{job},{machine}"),
    "positions": "job,machine,position\n" + lines("{job},{machine},{end}", ROWS[::-1]),
    "json": json.dumps({"jobs": [{"job": job, "machine": machine} for job, machine, *_ in ROWS]}),
    "sheet": {"Plan": [["machine", "order", "job"], *([m, c, j] for j, m, *_, c in ROWS[::-1])]},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_sequences_gets_times(saved, form):
    schedule = read_schedule(saved(FORMS[form]), PAPER)
    assert (set(schedule.jobs), schedule.timing) == (set(schedule_of(ROWS).jobs), "chosen")
    assert "no times" in schedule.notes[-1]


@pytest.mark.parametrize(("early", "end"), [(False, 19), (True, 17)])
def test_without_competition_the_times_are_the_earliest_and_a_wrong_claim_is_false(saved, early, end):
    setup = [[[0, 2], [9, 0]], [[0, 0], [0, 0]]]
    instance = Instance.from_arrays(
        [[3, 1], [7, 1]], release=[0, 10], setup=setup, capacity=[1], demand=[[1], [1]], rules=Rules(early)
    )
    schedule = read_schedule(saved("2\n2 0 1\n0\nTotal makespan: 16"), instance)
    assert (schedule.timing, schedule.jobs[1].end) == ("earliest", end)
    assert [violation.kind for violation in validate(instance, schedule).violations] == ["false_makespan"]


def test_a_claim_that_our_choice_of_timing_misses_is_unconfirmed(saved):
    verdict = validate(PAPER, read_schedule(saved(COUNTED.replace("78", "70")), PAPER))
    assert (verdict.feasible, verdict.unconfirmed_makespan) == (True, 70)


def test_derived_times_are_feasible_and_called_earliest_only_if_no_job_could_be_earlier(saved):
    timings = set()
    for seed, (rules, shape, _) in enumerate(
        product(ALL_RULES, sorted(set(SHAPES) - {"millions"}), range(8))
    ):
        instance, draw = tiny(seed, rules, shape), random.Random(seed)
        order = draw.sample(range(len(instance.jobs)), len(instance.jobs))
        pairs = [(j, draw.choice(instance.processing[j].nonzero()[0].tolist())) for j in order]
        text = "job,machine\n" + "".join(f"J{j + 1},M{k + 1}\n" for j, k in pairs)
        schedule = read_schedule(saved(text), instance)
        assert passes_step_by_step(instance, schedule)
        last, waited = {}, False
        for (j, k), entry in zip(pairs, schedule.jobs, strict=True):
            previous, free = last.get(k, (None, 0))
            setup = instance.setup_time(k, previous, j)
            earliest = max(free + setup, instance.release[j] + setup * (not rules.setup_before_release))
            assert entry.start >= earliest
            waited |= entry.start > earliest
            last[k] = (j, entry.end)
        assert schedule.timing == ("chosen" if waited else "earliest")
        timings.add(schedule.timing)
    assert timings == {"chosen", "earliest"}


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("2\n4 4 0 9 2\n3 5 3 1", ["unknown_job"]),
        ("2\n2 4 0\n3 5 3 1", ["missing_job"]),
        ("2\n4 4 0 2 4\n3 5 3 1", ["duplicate_job"]),
        ("3\n2 4 0\n3 5 3 1\n1 2", ["unknown_machine"]),
    ],
)
def test_a_fault_in_the_sequences_gives_one_violation(saved, text, found):
    assert [one.kind for one in validate(PAPER, read_schedule(saved(text), PAPER)).violations] == found


def test_a_job_that_no_timing_could_place_is_left_to_the_validator(saved):
    instance = Instance.from_arrays([[3, None], [4, 4]], capacity=[1], demand=[[0], [2]])
    verdict = validate(instance, read_schedule(saved("M2: J1\nM1: J2"), instance))
    assert [one.kind for one in verdict.violations] == ["ineligible_machine", "resource_overload"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2\n3 4 0\n3 5 3 1", "line 2: the line's count is 3, but 2 jobs"),
        ("2\n3 4 0 2", "ends after 1 of 2 machines"),
        ("1\n3 4 0 2\n3 5 3 1", "line 3: expected the number of machines"),
        (COUNTED.replace("78", "7x8"), "line 5"),
        ("job,machine,position\nJ1,M1,1\nJ2,M1,1", "J1 and J2 both have position 1"),
        ("job,machine,position\nJ1,M1,1\nJ2,M1,", "line 3: has no position"),
    ],
)
def test_broken_sequences_are_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_schedule(saved(text), PAPER)
