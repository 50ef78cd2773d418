"""Summaries and paired tests. Seeds are averaged first: runs on one instance are not independent."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from uprms.campaign.analysis.findings import Standing


@dataclass(frozen=True, kw_only=True)
class Summary:
    """One contender over all instances. Gaps are fractions, over the instances that it solved."""

    contender: str
    runs: int
    rejected: int
    failed: int
    solved: int  # instances with a validated schedule from every seed
    optimal: int  # instances on which every seed reached the best proved bound
    proved: int  # instances on which every seed proved this itself
    mean_gap: float | None  # above the best bound that any contender proved
    worst_gap: float | None
    mean_above_reference: float | None  # above the reference's `upper`
    mean_seconds: float | None


@dataclass(frozen=True, kw_only=True)
class Pairing:
    """Wins are the first contender's. Solving an instance beats not solving it."""

    first: str
    second: str
    wins: int
    ties: int
    losses: int
    pairs: int  # instances that both solved; the rest is about these
    mean_difference: float | None  # first less second, as a fraction of the shorter of the two
    t_test_p: float | None  # two-sided; None where the test is undefined
    wilcoxon_p: float | None


def mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return math.fsum(known) / len(known) if known else None


def score(standing: Standing, contender: str) -> float | None:
    """The mean makespan, if every seed has one: leaving out the seeds that failed would flatter it."""
    makespans = [row.makespan for row in standing.of(contender)]
    if None in makespans:
        return None
    return makespans[0] if len(set(makespans)) == 1 else mean(makespans)


def summarise(standings: Sequence[Standing], contender: str) -> Summary:
    rows = [row for standing in standings for row in standing.of(contender)]
    solved = [(s, value) for s in standings if (value := score(s, contender)) is not None]
    gaps = [gap for standing, value in solved if (gap := standing.gap(value)) is not None]
    optimal = [standing for standing, value in solved if value == standing.lower_bound]
    return Summary(
        contender=contender,
        runs=len(rows),
        rejected=sum(row.status == "rejected" for row in rows),
        failed=sum(row.status == "failed" for row in rows),
        solved=len(solved),
        optimal=len(optimal),
        proved=sum(all(row.status == "optimal" for row in standing.of(contender)) for standing in optimal),
        mean_gap=mean(gaps),
        worst_gap=max(gaps, default=None),
        mean_above_reference=mean((value - s.upper) / s.upper for s, value in solved if s.upper),
        mean_seconds=mean(row.seconds for row in rows if row.status != "failed" and row.seconds),
    )


def pair(standings: Sequence[Standing], first: str, second: str) -> Pairing:
    scores = [(score(s, first), score(s, second)) for s in standings if s.of(first) and s.of(second)]
    ranked = [(a or math.inf, b or math.inf) for a, b in scores if a or b]
    # Relative, so that the instances with the largest times do not decide the test.
    differences = [round((a - b) / min(a, b), 12) for a, b in scores if a and b]
    t_test, wilcoxon = paired_tests(differences)
    return Pairing(
        first=first,
        second=second,
        wins=sum(a < b for a, b in ranked),
        ties=sum(a == b for a, b in ranked),
        losses=sum(a > b for a, b in ranked),
        pairs=len(differences),
        mean_difference=mean(differences),
        t_test_p=t_test,
        wilcoxon_p=wilcoxon,
    )


def paired_tests(differences: Sequence[float]) -> tuple[float | None, float | None]:
    """The two-sided p-values of the t-test and of Wilcoxon's signed-rank test, which leaves out ties."""
    if len(differences) < 2 or not any(differences):
        return None, None
    from scipy import stats

    t_test = float(stats.ttest_1samp(differences, 0).pvalue) if len(set(differences)) > 1 else None
    untied = [difference for difference in differences if difference]
    return t_test, float(stats.wilcoxon(untied).pvalue) if len(untied) > 1 else 1.0


def profile(standings: Sequence[Standing], contender: str) -> list[float]:
    """For a performance profile: its makespan over the best contender's, on each instance it solved."""
    ratios = []
    for standing in standings:
        if own := score(standing, contender):
            rivals = (score(standing, label) for label in {row.contender for row in standing.rows})
            ratios.append(own / min(value for value in rivals if value))
    return sorted(ratios)
