import csv
import json
from dataclasses import replace

import numpy as np
import pytest

from tests.truth import optimum
from uprms.campaign.analysis.findings import Standing
from uprms.cli import run
from uprms.model import EngineOptions
from uprms.paper import design, experiments
from uprms.paper.claims import claims
from uprms.paper.design import FULL, QUICK, Design, Size
from uprms.paper.measures import paired_test
from uprms.solve import solve


class Unhurried(Design):
    """Moves take the place of the equal time, in which a slow machine might find nothing."""

    def experiments(self):
        *others, timed = super().experiments()
        counted = [replace(each, time_limit=600, iterations=2000) for each in timed.contenders]
        return [*others, timed._replace(contenders=counted)]


TOY = Unhurried(
    small=(Size(3, 2, 1),),
    large=(Size(8, 2, 2), Size(9, 2, 4)),
    at_equal_time=(Size(8, 2, 2),),
    per_size=2,
    milp_seconds=60,
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("paper")


@pytest.fixture(scope="module")
def results(folder):
    return experiments.run_experiments(TOY, folder, parallel=1)


@pytest.fixture
def command(results, folder, monkeypatch):
    monkeypatch.setattr(design, "QUICK", TOY)
    return lambda *flags: run(["paper", "--quick", "--out", str(folder), *flags])


def changed(comparison, contender, **fields):
    standings = (
        Standing(s.instance, tuple(replace(r, **fields) if r.contender == contender else r for r in s.rows))
        for s in comparison.standings
    )
    return replace(comparison, standings=tuple(standings))


def test_the_full_design_has_the_papers_288_instances_and_the_quick_one_a_subset():
    full, quick = (
        {e.name: {i.content_hash() for i in e.instances} for e in d.experiments()} for d in (FULL, QUICK)
    )
    assert {name: len(hashes) for name, hashes in full.items()} == {
        "example": 1,
        "small": 96,
        "large": 192,
        "equal-time": 48,
    }
    assert all(quick[name] <= full[name] for name in full)
    assert full["equal-time"] < full["large"]


def test_the_t_test_agrees_with_a_case_worked_by_hand():
    """The differences 1, 2, 3 have mean 2 and deviation 1; Student's t for 2 degrees and 97.5% is 4.3027."""
    test = paired_test(np.array([11.0, 22, 33]), np.array([10.0, 20, 30]))
    half = 4.3027 / 3**0.5
    assert test == pytest.approx((2, 1, 2 - half, 2 + half, 12**0.5, 1 - (12 / 14) ** 0.5), abs=1e-4)
    assert paired_test(np.ones(3), np.ones(3)).p is None


def test_the_command_resumes_and_writes_claims_tables_and_figures(command, folder, capsys):
    stored = [path.read_bytes() for path in sorted(folder.rglob("runs.jsonl"))]
    assert command("--json") == 0
    assert [path.read_bytes() for path in sorted(folder.rglob("runs.jsonl"))] == stored
    printed = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert len(printed) == 8
    assert all(claim["measured"] in (folder / "claims.md").read_text() for claim in printed)
    assert "optimum is 78. As printed, the model gives 72 (rejected)" in printed[0]["measured"]
    for number in (2, 5, 6, 7, 14, 15, 16):
        assert (folder / f"figure-{number}.png").read_bytes().startswith(b"\x89PNG")

    def table(number):
        return list(csv.DictReader((folder / f"table-{number}.csv").read_text().splitlines()))

    _, small, large, _ = TOY.experiments()
    options = EngineOptions(first_stage="lpt", vmax=0)
    above = [solve(i, "vns-paper", options=options).makespan / optimum(i) - 1 for i in small.instances]
    assert float(table(6)[0]["LPT mean"]) == pytest.approx(100 * np.mean(above))
    fourth = [
        solve(i, "vns-paper", options=EngineOptions(neighbourhoods=("IV",))) for i in large.instances[:2]
    ]
    assert float(table(8)[0]["TVNS(IV) max"]) == pytest.approx(100 * max(result.gap for result in fourth))
    assert (len(table(7)), len(table(9))) == (1, 2 * 15)


@pytest.mark.parametrize(
    ("campaign", "contender", "claim"),
    [
        ("small", "ERD", "ERD is the best start"),
        ("large", "IV", "IV is the best neighbourhood"),
        ("large", "IV", "Stage one helps"),
    ],
)
def test_a_verdict_follows_the_measurements(results, campaign, contender, claim):
    def verdict(makespan):
        names = {campaign, "equal_time"}
        other = replace(
            results, **{n: changed(getattr(results, n), contender, makespan=makespan) for n in names}
        )
        return {each.claim: each.verdict for each in claims(other)}[claim]

    assert (verdict(1), verdict(10**6)) == ("holds", "does not hold")


@pytest.mark.parametrize(
    ("contender", "fields", "code"),
    [
        ("milp", {"status": "failed", "makespan": None, "error": "out of memory"}, 3),
        ("bnb", {"status": "feasible"}, 3),
        ("ERD", {"status": "rejected", "makespan": None}, 1),
        ("milp", {"lower_bound": 10**6}, 1),
    ],
)
def test_a_wrong_or_missing_answer_stops_the_report(
    command, results, monkeypatch, capsys, contender, fields, code
):
    spoilt = replace(results, small=changed(results.small, contender, **fields))
    monkeypatch.setattr(experiments, "run_experiments", lambda *_, **__: spoilt)
    assert command() == code
    assert "No tables were written" in capsys.readouterr().err


@pytest.mark.parametrize(
    "flags", [["--milp-time-limit", "0"], ["--equal-time", "nan"], ["--seed", "-1"], ["--rmax", "0"]]
)
def test_unusable_limits_are_refused_before_any_run(flags, tmp_path):
    assert run(["paper", "--out", str(tmp_path / "new"), *flags]) == 2
    assert not (tmp_path / "new").exists()
