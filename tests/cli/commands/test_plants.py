"""The commands, on an instance with every feature."""

from pathlib import Path

import pytest

from tests.formats.known import bakery
from uprms import Certification, Instance, validate, write

# Oven 2 sets up for 4 and bakes nothing in time, so dough takes Oven 1: it ends at 45, 5 late at weight 3.
OPTIMUM = 2 * 3 * 5 + 15 + 1 + 5


@pytest.fixture(autouse=True)
def plant(folder):
    write(bakery(), "bakery.json")


def test_solve_validate_and_certify_speak_of_the_objective(uprms):
    solved = uprms("solve bakery.json --time-limit 600 --json -o plan.json").record
    assert (solved["status"], solved["objective"], solved["lower_bound"]) == ("optimal", OPTIMUM, OPTIMUM)
    assert (solved["terms"]["tardiness"], solved["terms"]["makespan"]) == (15, solved["makespan"])
    late = {"job": "dough", "machine": "Oven 1", "due": 40, "end": 45, "lateness": 5, "weight": 3}
    assert late in solved["late_jobs"]
    certified = uprms("certify bakery.json plan.json --time-limit 600 --json -o proof.json").record
    assert (certified["optimal"], certified["objective"], certified["terms"]) == (
        True,
        OPTIMUM,
        solved["terms"],
    )
    checked = uprms("validate bakery.json plan.json --certificate proof.json")
    assert checked.code == 0
    assert f"objective {OPTIMUM} 2 x tardiness + setup" in checked.words
    assert "no schedule has an objective below" in checked.words
    assert "dough Oven 1 2026-03-02 06:40 2026-03-02 06:45 5 minutes 3" in checked.words


def test_the_objective_can_be_overridden(uprms):
    solved = uprms("solve bakery.json --objective tardy_jobs=3 --time-limit 600 --json -o plan.json").record
    assert (solved["objective"], solved["objective_weights"]) == (9, {"tardy_jobs": 3})
    judged = uprms("validate bakery.json plan.json --json")
    assert (judged.code, [found["kind"] for found in judged.record["violations"]]) == (1, ["false_objective"])
    assert uprms("bound bakery.json --objective lateness").refuses("there is no term 'lateness'")


def test_an_objective_of_zero_is_optimal(uprms):
    record = uprms("solve example.json --objective tardiness --json").record
    assert [record[key] for key in ("status", "objective", "lower_bound", "gap")] == ["optimal", 0, 0, 0]


def test_the_gap_is_null_above_a_bound_of_zero(uprms):
    write(Instance.from_arrays([[4], [4]], due=[4, 4], objective="tardy_jobs"), "two.json")
    record = uprms("solve two.json --time-limit 0 --json").record
    assert [record[key] for key in ("objective", "lower_bound", "gap")] == [1, 0, None]


@pytest.mark.parametrize("engine", ["bnb", "milp", "vns-paper", "milp-paper"])
def test_an_engine_that_does_not_cover_a_feature_names_it(uprms, engine):
    assert uprms(f"solve bakery.json --engine {engine}").refuses(engine, "downtime", "precedences", "cp")


def test_export_names_it_too(uprms):
    assert uprms("export bakery.json -o model.lp").refuses("the MILP", "downtime")


def test_families_are_version_1_in_other_words(uprms):
    setups = {"families": ["a", "b"], "family": ["b", "a", "b"], "family_setup": [[0, 2], [9, 1]]}
    write(
        Instance.from_arrays([[3]] * 3, machine_family=["a"], time={"unit": "hour"}, **setups), "paint.json"
    )
    for engine in ("bnb", "milp"):
        record = uprms(f"solve paint.json --engine {engine} --time-limit 600 --json -o plan.json").record
        assert (record["status"], record["makespan"], record["terms"]["setup"]) == ("optimal", 12, 3)
    assert uprms("certify paint.json plan.json --time-limit 600 -o proof.json").code == 0
    assert uprms("validate paint.json plan.json --certificate proof.json --json").record["certificate"][
        "valid"
    ]


def test_deadlines_that_collide(uprms):
    write(Instance.from_arrays([[4], [3]], deadline=[5, 6]), "tight.json")
    outcome = uprms("solve tight.json --time-limit 600")
    assert (outcome.code, "The deadlines of J1 and J2 cannot both be kept." in outcome.words) == (1, True)


@pytest.mark.parametrize(("claim", "code"), [(2 + 2 + 5, 0), (8, 1)])
def test_certify_settles_the_objective_of_sequences(uprms, claim, code):
    tool = {"capacity": [1], "demand": [[1], [1]], "objective": "completion"}
    write(Instance.from_arrays([[5, None], [None, 2]], **tool), "tool.json")
    rows = '[{"job": "J1", "machine": "M1"}, {"job": "J2", "machine": "M2"}]'
    Path("order.json").write_text(f'{{"objective": {claim}, "jobs": {rows}}}')
    outcome = uprms("certify tool.json order.json --time-limit 600 --json")
    assert (outcome.code, outcome.record["objective"]) == (code, 9)


def test_an_unconfirmed_objective_is_exit_3(uprms):
    tool = {"capacity": [1], "demand": [[1], [1]], "objective": "completion"}
    write(Instance.from_arrays([[5, None], [None, 2]], **tool), "tool.json")
    rows = '[{"job": "J1", "machine": "M1"}, {"job": "J2", "machine": "M2"}]'
    Path("order.json").write_text(f'{{"objective": 8, "jobs": {rows}}}')
    for command in ("validate tool.json order.json", "plot tool.json order.json -o chart.html"):
        outcome = uprms(command)
        assert (outcome.code, "misses the claimed objective of 8" in outcome.words) == (3, True)


def test_an_undecided_certify_does_not_deny_that_there_is_a_better_schedule(uprms, monkeypatch):
    def undecided(instance, schedule, **_):
        return Certification(verdict=validate(instance, schedule))

    monkeypatch.setattr("uprms.cli.commands.certify.certify_schedule", undecided)
    outcome = uprms("certify example.json best.csv --better better.csv")
    assert "optimality undecided" in outcome.words
    assert outcome.err == "No better schedule was found, so better.csv was not written.\n"


def test_inspect_gives_the_whole_range_of_releases_by_machine(uprms):
    write(Instance.from_arrays([[2, 5], [None, 1]], release=[[9, 3], [None, 4]]), "late.json")
    assert uprms("inspect late.json --json").record["summary"]["releases"] == "3 to 9, by machine"
