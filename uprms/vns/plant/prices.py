"""The cost that guides the search. Unlike the objective, it is a sum over jobs and machines.

A term that is a maximum becomes a charge on all that stands above a level, which follows the schedule. The
charge sets in gently, over a width that shrinks with the heat. So every job or machine near the top feels it.
"""

from typing import Any, NamedTuple

import numpy as np

from uprms.kernels import inline
from uprms.model.numbers import Ints


class Peak(NamedTuple):
    rate: float = 0.0
    level: float = 0.0
    width: float = 1.0


class Prices(NamedTuple):
    """Each for one tick, but `tardy_jobs`."""

    tardiness: float
    curve: float  # for the square of the lateness
    tardy_jobs: float
    completion: float
    setup: float
    overrun: float  # of a deadline
    makespan: Peak
    max_tardiness: Peak


def peak_of(values: Ints, rate: float, width: float) -> Peak:
    """The level is where a tick more on all values costs `rate`, as it does in their maximum."""
    highest = np.sort(values[values >= values.max() - width])[::-1]
    levels = (np.cumsum(highest) - width) / np.arange(1, len(highest) + 1)
    return Peak(rate, float(levels.max()), width)


@inline
def peak_cost(peak: Peak, value: int) -> tuple[float, float]:
    """The cost, and its slope."""
    excess = max(0.0, value - peak.level)
    gentle = min(excess, peak.width)
    slope = peak.rate / peak.width * gentle
    return slope * (excess - 0.5 * gentle), slope


@inline
def job_cost(prices: Prices, job: Any, setup: int, end: int) -> tuple[float, float]:
    """The cost, and its slope in the end. It is convex in the end, but for the step of `tardy_jobs`."""
    late, overrun = end - job.due, end - job.deadline
    slope = job.weight * (prices.completion + prices.tardiness * (late > 0) + 2 * prices.curve * max(late, 0))
    cost = job.weight * (prices.completion * end + (prices.tardiness + prices.curve * late) * max(late, 0))
    cost += job.weight * prices.tardy_jobs * (late > 0) + prices.setup * setup
    if overrun > 0:
        cost, slope = cost + prices.overrun * overrun, slope + prices.overrun
    if prices.max_tardiness.rate:
        more, steeper = peak_cost(prices.max_tardiness, late)
        cost, slope = cost + more, slope + steeper
    return cost, slope


@inline
def machine_cost(prices: Prices, machine: Any, end: int) -> float:
    cost: float = prices.overrun * max(0, end - machine.closes)
    return cost + peak_cost(prices.makespan, end)[0] if prices.makespan.rate else cost
