import math

import pytest

from tests.campaign.helpers import comparison_of, row
from uprms.campaign.analysis.statistics import paired_tests, profile

COMPARISON = comparison_of(
    *(
        row("x", 100, 100, seconds=1),
        row("x", 100, 90, seed=1, seconds=3),
        row("y", 110),
        row("y", 130, seed=1),
    ),
    *(row("x", 60, 40, instance="b"), row("y", 60, 50, instance="b")),
    *(
        row("x", 10, 10, instance="c"),
        row("y", 10, instance="c"),
        row("y", instance="c", seed=1, status="failed"),
    ),
    *(row("x", instance="d"), row("y", instance="d", status="rejected", rejected_makespan=1)),
    claims=(None, 50),
)


def test_a_summary_averages_seeds_first_and_measures_against_the_best_bound():
    x, y = COMPARISON.summaries.values()
    assert (x.runs, x.solved, x.optimal, x.proved, x.mean_seconds) == (5, 3, 2, 1, 2)
    assert (x.mean_gap, x.worst_gap) == pytest.approx((0.2 / 3, 0.2))
    assert x.mean_above_reference == pytest.approx((1 + 0.2 - 0.8) / 3)
    assert (y.solved, y.optimal, y.failed, y.rejected) == (2, 0, 1, 1)
    assert y.mean_gap == pytest.approx(0.2)


def test_a_schedule_beats_none_and_two_failures_are_no_tie():
    (pairing,) = COMPARISON.pairings
    assert (pairing.wins, pairing.ties, pairing.losses, pairing.pairs) == (2, 1, 0, 2)
    assert pairing.mean_difference == pytest.approx(-0.1)
    assert profile(COMPARISON.standings, "y") == [1, 1.2]


def test_the_paired_tests_agree_with_their_closed_forms():
    # With 2 degrees of freedom p = 1 - t / sqrt(t^2 + 2), and here t^2 = 12.
    assert paired_tests([1, 2, 3]) == pytest.approx((1 - math.sqrt(12 / 14), 2 / 8))
    # Of the 64 ways to sign the ranks 1 to 6, three have negative ranks that sum to 2 or less.
    assert paired_tests([0, 1, -2, 3, 4, 5, 6, 0])[1] == pytest.approx(2 * 3 / 64)


@pytest.mark.filterwarnings("error")
def test_an_undefined_test_gives_no_number():
    assert paired_tests([]) == paired_tests([1]) == paired_tests([0, 0]) == (None, None)
    assert paired_tests([0.1] * 4) == (None, pytest.approx(2 / 16))
    assert paired_tests([0, 0.1]) == pytest.approx((0.5, 1))
