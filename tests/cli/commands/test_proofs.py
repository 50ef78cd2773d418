"""`bound`, `certify`, and `validate --certificate`."""

import json
from pathlib import Path

import pytest

from tests.cli.samples import HALVES, IMPOSSIBLE, LATE, save
from uprms import CertificateCheck, Certification, validate
from uprms.cli.commands import certify as certify_command
from uprms.cli.commands import validate as validate_command

KEYS = ("feasible", "makespan", "lower_bound", "best_makespan", "optimal")


def test_bound_gives_each_methods_value_in_the_users_units(uprms):
    save("halves.json", HALVES)
    outcome = uprms("bound halves.json --scale 2 --json")
    assert (
        outcome.code == 0 and outcome.record["lower_bound"] == max(outcome.record["bounds"].values()) == 7.5
    )
    words = uprms("bound halves.json --scale 2").words
    assert all(f"{method} {value} " in words for method, value in outcome.record["bounds"].items())


def test_bound_on_an_infeasible_instance_is_exit_1(uprms):
    save("impossible.json", IMPOSSIBLE)
    outcome = uprms("bound impossible.json --json")
    assert (outcome.code, outcome.record["lower_bound"]) == (1, None) and "B " in outcome.record["infeasible"]


def test_an_optimal_schedule_gets_a_certificate_that_rechecks(uprms):
    outcome = uprms("certify crew.json crew.csv -o proof.json --better better.csv --json")
    assert (outcome.code, [outcome.record[key] for key in KEYS]) == (0, [True, 7, 7, 7, True])
    assert not Path("better.csv").exists() and "no better schedule" in outcome.err
    recheck = uprms("validate crew.json crew.csv --certificate proof.json --json")
    assert recheck.code == 0
    assert [recheck.record["certificate"][key] for key in ("valid", "lower_bound", "optimal")] == [
        True,
        7,
        True,
    ]


def test_a_certificate_fails_for_another_instance_or_with_a_raised_bound(uprms):
    save("slow.csv", [("A", "M1", 0, 0, 4), ("B", "M2", 6, 6, 9)])
    uprms("certify crew.json crew.csv -o proof.json")
    assert uprms("validate example.json best.csv --certificate proof.json").code == 1
    save("forged.json", json.loads(Path("proof.json").read_text()) | {"lower_bound": 9})
    outcome = uprms("validate crew.json slow.csv --certificate forged.json")
    assert outcome.code == 1 and "the certificate fails" in outcome.words and "Optimal" not in outcome.words


def test_a_recheck_that_runs_out_of_time_is_exit_3(uprms, monkeypatch):
    uprms("certify crew.json crew.csv -o proof.json")
    unfinished = CertificateCheck(valid=None, message="The time ran out.")
    monkeypatch.setattr(validate_command, "check_certificate", lambda *_, **__: unfinished)
    outcome = uprms("validate crew.json crew.csv --certificate proof.json")
    assert outcome.code == 3 and "The time ran out." in outcome.words


def test_a_better_schedule_is_shown_and_saved(uprms):
    save("late.csv", LATE)
    outcome = uprms("certify example.json late.csv --better better.csv")
    assert (
        outcome.code == 0
        and "Feasible, not optimal" in outcome.words
        and "A better schedule" in outcome.words
    )
    saved = uprms("validate example.json better.csv --json").record
    assert saved["feasible"] and saved["makespan"] < 83


def test_an_infeasible_schedule_gets_no_certificate(uprms):
    save("short.csv", [("A", "M1", 0, 0, 4)])
    outcome = uprms("certify crew.json short.csv -o proof.json --json")
    assert (outcome.code, outcome.record["feasible"], outcome.record["optimal"]) == (1, False, False)
    assert not Path("proof.json").exists()


def test_certify_settles_a_claim_that_validate_leaves_open(uprms):
    save("claim.txt", "2\n1 0\n1 1\nTotal makespan: 5\n")
    outcome = uprms("certify crew.json claim.txt --json")
    assert (outcome.code, [found["kind"] for found in outcome.record["violations"]]) == (
        1,
        ["false_makespan"],
    )


@pytest.mark.parametrize(("contradiction", "code"), [(None, 0), ("cp and bnb disagree.", 1)])
def test_undecided_is_exit_0_and_a_contradiction_exit_1(uprms, monkeypatch, contradiction, code):
    def undecided(instance, schedule, **_):
        verdict = validate(instance, schedule)
        return Certification(
            verdict=verdict, lower_bound=5, bound_by="cp", best_makespan=7, contradiction=contradiction
        )

    monkeypatch.setattr(certify_command, "certify_schedule", undecided)
    outcome = uprms("certify crew.json crew.csv --json")
    assert (outcome.code, outcome.record["optimal"], "CONTRADICTION" in outcome.err) == (
        code,
        None,
        bool(code),
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("-o same.json --better ./same.json", "two outputs"),
        ("--better crew.csv", "also an input"),
        ("--better better.pdf", "must end in .json"),
        ("-o proof.csv", "a certificate is JSON"),
    ],
)
def test_unusable_outputs_are_refused_before_the_work(uprms, monkeypatch, arguments, cause):
    monkeypatch.setattr(certify_command, "certify_schedule", lambda *_, **__: pytest.fail("the work began"))
    assert uprms(f"certify crew.json crew.csv {arguments}").refuses(cause)
