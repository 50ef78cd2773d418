import runpy
from pathlib import Path

import pytest

from tests.campaign.helpers import comparison_of, row, saved, simple, tool
from tests.truth import ALL_RULES, optimum, tiny
from uprms import InputError, Instance
from uprms.campaign import update_reference as update
from uprms.campaign.regress import judge, regress
from uprms.formats import read
from uprms.formats.references import read_references

SET = Path(__file__).parents[2] / "instances" / "regression"
REFERENCE = SET / "reference.csv"


def test_the_search_reaches_every_optimum_of_the_regression_set():
    """Most take few moves, so only those that were missed get the generous budget."""
    left = sorted(SET.glob("*.json"))
    assert len(left) >= 60
    for iterations in (100_000, 2_000_000, 50_000_000):
        regression = regress(left, REFERENCE, iterations=iterations, time_limit=600)
        assert all(check.failure.startswith("The makespan") for check in regression.failures), regression
        if not (left := [SET / f"{check.row.instance}.json" for check in regression.failures]):
            break
    assert regression


def test_the_regression_set_has_optima_under_all_rules_and_enumeration_agrees_on_the_smallest():
    references = read_references(REFERENCE)
    instances = {path.stem: read(path) for path in SET.glob("*.json")}
    assert set(references) == set(instances)
    assert all(known.lower == known.upper for known in references.values())
    assert {instance.rules for instance in instances.values()} == set(ALL_RULES)
    smallest = {name: optimum(instance) for name, instance in instances.items() if "-n5-m2-" in name}
    assert len(smallest) >= 4
    assert smallest == {name: references[name].upper for name in smallest}


def test_the_regression_set_is_what_its_script_generates():
    generated = runpy.run_path(str(SET / "generate.py"))["instances"]()
    stored = {path.stem: read(path).content_hash() for path in SET.glob("*.json")}
    assert {instance.name: instance.content_hash() for instance in generated} == stored


def test_a_starved_search_fails():
    regression = regress(SET.glob("*n12*.json"), REFERENCE, iterations=1)
    assert not regression
    assert all("above" in check.failure for check in regression.failures)
    assert regression.failures[0].name in repr(regression)


def test_a_command_is_held_to_the_same_standard():
    names = ("serial", "overlap", "fail")
    good, invalid, broken = regress(map(simple, names), dict.fromkeys(names, (7, 12)), tool()).checks
    assert good.failure is None
    assert invalid.failure.startswith("The schedule is invalid")
    assert broken.failure.startswith("The run failed")


@pytest.mark.parametrize(
    ("run", "tolerance", "failure"),
    [
        (row("x", 100), 0, None),
        (row("x", 90), 0, None),
        (row("x", 115), 15, None),
        (row("x", 100.1), 0.1, None),
        (row("x", 116), 15, "16.00% above 100"),
        (row("x", 101, seconds=1, settings={"time_limit": 1}), 0, "time limit ended"),
        (row("x", 89), 50, "claims a lower bound of 90"),
        (row("x", 105, 105), 50, "claims a makespan of 100"),
        (row("x", 100, contradiction="a bound is above it"), 0, "a bound is above it"),
        (row("x"), 0, "no schedule"),
        (row("x", status="infeasible"), 0, "no schedule"),
    ],
)
def test_a_run_passes_from_lower_to_the_tolerance_above_upper(run, tolerance, failure):
    (check,) = judge(comparison_of(run, claims=(90, 100)), tolerance).checks
    assert check.failure is None if failure is None else failure in check.failure


@pytest.mark.parametrize(
    ("instances", "keywords", "cause"),
    [
        ([], {}, "there are none"),
        ([simple("a"), simple("unlisted")], {}, "no upper value for unlisted"),
        ([simple("open")], {}, "no upper value for open"),
        ([simple("a")], {"contender": "bounds"}, "nothing to test"),
        ([simple("a")], {"seeds": []}, "at least one"),
        ([simple("a")], {"tolerance": float("nan")}, "tolerance"),
        ([simple("a")], {"tolerance": float("inf")}, "tolerance"),
    ],
)
def test_a_test_that_would_check_nothing_is_refused(instances, keywords, cause):
    with pytest.raises(InputError, match=cause):
        regress(instances, {"a": (7, 7), "open": (7, None)}, **keywords)


def test_an_update_replaces_claims_by_what_was_proved(tmp_path):
    instance, path = tiny(3), tmp_path / "reference.csv"
    path.write_text(f"instance,lower,upper\n{instance.name},1,1\n")
    assert not update.update_reference(instance, path, time_limit=60).obstacles
    assert read_references(path) == {instance.name: (optimum(instance),) * 2}


def test_an_update_leaves_unproved_values_empty(tmp_path):
    update.update_reference(saved(tmp_path, "a"), tmp_path / "reference.csv", [tool()])
    assert read_references(tmp_path / "reference.csv") == {"a": (None, 12)}


@pytest.mark.parametrize(
    "rows",
    [
        [row("bnb", 8, 8), row("cp", 7, 7)],
        [row("bnb", 7, 7), row("cp", status="failed", error="crashed")],
        [row("bnb", status="infeasible")],
    ],
)
def test_an_update_writes_nothing_after_a_contradiction_or_a_failure(tmp_path, monkeypatch, rows):
    monkeypatch.setattr(update, "compare", lambda *_, **__: comparison_of(*rows))
    assert update.update_reference(simple(), tmp_path / "reference.csv").obstacles
    assert not (tmp_path / "reference.csv").exists()


@pytest.mark.parametrize("text", ["instance,lower,upper\nother,1,2\n", "my notes\n"])
def test_an_update_overwrites_nothing_that_it_would_not_replace(tmp_path, text):
    (tmp_path / "reference.csv").write_text(text)
    with pytest.raises(InputError, match=r"reference\.csv"):
        update.update_reference(Instance.from_arrays([[1]]), tmp_path / "reference.csv")
    assert (tmp_path / "reference.csv").read_text() == text
