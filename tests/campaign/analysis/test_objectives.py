"""Objectives other than the makespan, which may well be 0."""

import pytest

from tests.campaign.helpers import comparison_of, row
from uprms.campaign.analysis.statistics import profile
from uprms.campaign.regress import judge
from uprms.report.campaign.page import to_html
from uprms.report.campaign.tables import instances_sheet
from uprms.report.campaign.wording import remarks


def tardy(contender, tardiness, bound=None, makespan=50, **more):
    status = "optimal" if tardiness == bound else "feasible"
    return row(contender, makespan, bound, status=status, minimises="tardiness", objective=tardiness, **more)


def test_the_least_objective_wins_whatever_the_makespan_and_0_is_a_value():
    comparison = comparison_of(
        tardy("x", 0, 0, makespan=90),
        tardy("y", 8, 0, makespan=10),
        tardy("x", 30, 20, instance="b"),
        tardy("y", 40, instance="b"),
        tardy("x", 0, instance="c"),
        tardy("y", 0, 0, instance="c"),
    )
    assert (comparison.standings[0].objective, comparison.standings[0].makespan) == (0, 90)
    x, y = comparison.summaries.values()
    assert (x.solved, x.optimal, x.proved, x.mean_gap, x.above_zero) == (3, 2, 1, pytest.approx(0.5 / 3), 0)
    assert (y.solved, y.optimal, y.mean_gap, y.above_zero) == (3, 1, 0.5, 1)
    (pairing,) = comparison.pairings
    assert (pairing.wins, pairing.ties, pairing.mean_difference) == (2, 1, pytest.approx((-1 - 0.25) / 3))
    assert profile(comparison.standings, "y") == [1, 40 / 30]
    assert any("y is above a bound" in remark for remark in remarks(comparison))
    assert not comparison.findings and "Every objective is" in to_html(comparison)


def test_bounds_and_references_are_about_the_objective():
    (finding,) = comparison_of(tardy("x", 0), tardy("y", 5, 5)).findings
    assert finding.kind == "contradiction" and finding.message.endswith("with tardiness = 0.")
    assert [f.kind for f in comparison_of(tardy("x", 0), claims=(0, 3)).findings] == ["new_best"]
    assert judge(comparison_of(tardy("x", 0), claims=(0, 0)), 0)
    (check,) = judge(comparison_of(tardy("x", 1), claims=(0, 0)), 50).checks
    assert check.failure == "The objective (tardiness) 1 is above 0 (tolerance 50%)."


def test_a_mixed_set_names_each_instances_objective():
    sheet = instances_sheet(comparison_of(tardy("x", 3), row("x", 7, instance="b")))
    assert [line.cells[:4] for line in sheet.lines] == [
        ["a", "tardiness", "x", "3"],
        ["b", "makespan", "x", "7"],
    ]
