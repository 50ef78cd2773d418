"""Bounds from the machines' loads: with each job's least setup, or with setups that can really follow on.

Both relax the assignment of jobs to machines; the second also gives each job one incoming setup and at most
one outgoing. A subgradient ascent looks for the multipliers. Any multipliers are a proof (LoadProof in
docs/certificates.md), and every step is evaluated in integers, so the ascent may stop at any moment.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uprms.core.run import Run
from uprms.core.tables import NEVER, Tables
from uprms.kernels import kernel
from uprms.model import Bound, LoadProof
from uprms.model.numbers import Ints

# The heaviest machine's weight. Times the sum of three of an instance's numbers, it stays well under NEVER.
_UNIT = 2**26
_LARGEST_TOLL = 2**58
_MOST_STEPS = 3000


class _Costs(NamedTuple):
    first: Ints  # [job, machine]: its end if it is the first job there; NEVER where not usable
    later: Ints  # [job, machine]: its processing plus its least setup after another job, or NEVER
    processing: Ints  # [job, machine]
    setup: NDArray[np.int32]  # as in Tables


@kernel
def _cheapest_entries(
    costs: _Costs, point: Ints, linked: bool, entry: Ints, machine: Ints, slope: Ints
) -> None:
    """`point` and `slope` are [machine, column]: the weight, the opening toll, then the jobs' tolls."""
    n, m = costs.first.shape
    for job in range(n):
        cheapest, load, column = NEVER, 0, 0
        # Starting from the last step's machine rules out most others at once.
        favourite = machine[job]
        for turn in range(m):
            k = favourite + turn - (m if favourite + turn >= m else 0)
            if costs.first[job, k] == NEVER:
                continue
            weight, rebate = point[k, 0], point[k, 2 + job] if linked else 0
            price = weight * costs.first[job, k] + point[k, 1] - rebate
            if price < cheapest:
                cheapest, machine[job], load, column = price, k, costs.first[job, k], 1
            if costs.later[job, k] == NEVER or weight * costs.later[job, k] - rebate >= cheapest:
                continue
            if not linked:
                cheapest, machine[job], load, column = weight * costs.later[job, k], k, costs.later[job, k], 0
                continue
            for previous in range(n):
                time = costs.setup[k, previous + 1, job] + costs.processing[job, k]
                price = weight * time + point[k, 2 + previous] - rebate
                if price < cheapest and previous != job and costs.first[previous, k] != NEVER:
                    cheapest, machine[job], load, column = price, k, time, 2 + previous
        entry[job] = cheapest
        slope[machine[job], 0] += load
        if column:
            slope[machine[job], column] += 1
        if linked:
            slope[machine[job], 2 + job] -= 1


def _costs(tables: Tables) -> _Costs:
    instance = tables.instance
    initial, release = instance.initial_setup.T, instance.release[:, None]
    start = np.maximum(release, initial) if instance.rules.setup_before_release else release + initial
    has_company = tables.usable & (tables.usable.sum(axis=0) > 1)
    return _Costs(
        np.ascontiguousarray(np.where(tables.usable, start + tables.processing, NEVER)),
        np.where(has_company, tables.least_setup_after_a_job + tables.processing, NEVER),
        tables.processing,
        tables.setup,
    )


def load_bound(run: Run) -> Bound:
    point = np.zeros((run.tables.machines, 2))
    point[:, 0] = 1
    return _ascend(run, "load", point, weight_step=0.3)


def setup_bound(run: Run, load: LoadProof) -> Bound:
    """For instances with sequence-dependent setups; it goes on from the load bound's multipliers."""
    point = np.zeros((run.tables.machines, 2 + run.tables.jobs))
    point[:, 0], point[:, 1] = load.weights, load.opening
    return _ascend(run, "setup", point / _UNIT, weight_step=0.1)


def _ascend(run: Run, method: str, point: NDArray[np.float64], weight_step: float) -> Bound:
    tables, costs = run.tables, _costs(run.tables)
    linked = point.shape[1] > 2
    entry, machine = np.zeros((2, tables.jobs), np.int64)
    toll_step = _toll_step(tables, costs, linked)
    heading = np.zeros_like(point)
    best, best_point, best_entry = -np.inf, np.zeros(point.shape, np.int64), entry
    step, stalled, patience = 1.0, 0, 40 if linked else 12
    for _ in range(_MOST_STEPS):
        exact = np.clip(point * _UNIT, -_LARGEST_TOLL, _LARGEST_TOLL).astype(np.int64)
        slope = np.zeros_like(exact)
        slope[:, 1] = -1
        _cheapest_entries(costs, exact, linked, entry, machine, slope)
        value = (entry.sum(dtype=float) - exact[:, 1].sum(dtype=float)) / exact[:, 0].sum()
        stalled = 0 if value > best + 1e-6 * abs(value) else stalled + 1
        if value > best:
            best, best_point, best_entry = value, exact, entry.copy()
        if stalled > patience:
            step, stalled = step / 2, 0
        if step < (0.01 if linked else 0.001) or run.over:
            break
        # Averaging the slopes damps the zigzag; clipping keeps one crowded machine from swamping a step.
        pull = np.clip(slope, -2.0, 2.0)
        pull[:, 0] = np.clip(slope[:, 0] / max(best, 1.0) - 1, -1, 1)
        heading += 0.3 * (pull - heading)
        point[:, 1:] += step * toll_step * heading[:, 1:] * point[:, :1]
        point *= np.exp(step * weight_step * heading[:, :1])
        point /= point[:, 0].max()
        point[:, 2:] = np.maximum(point[:, 2:], 0)
        # An opening toll below this would count on a machine that may stay unused.
        point[:, 1] = np.maximum(point[:, 1], -point[:, 0] * max(best - 2, 0))
    weights, opening, *_ = best_point[:, :2].T.tolist()
    tolls = tuple(map(tuple, best_point[:, 2:].tolist())) if linked else None
    proof = LoadProof(tuple(weights), tuple(opening), tolls)
    return Bound(method, _value(proof, sum(best_entry.tolist())), proof=proof, complete=run.remaining > 0)


def _toll_step(tables: Tables, costs: _Costs, linked: bool) -> float:
    """The size of the differences that the tolls have to even out."""
    if linked:
        return 0.2 * tables.setup_spread
    gaps = (costs.first - costs.later)[costs.later < NEVER]
    return 0.3 * float(np.abs(gaps).mean()) if gaps.size else 0.0


def _value(proof: LoadProof, entries: int) -> int:
    """The least makespan at which the machines can pay for all entries."""
    low, high = 0, NEVER
    while low < high:
        middle = (low + high) // 2
        paid = sum(max(0, w * middle + toll) for w, toll in zip(proof.weights, proof.opening, strict=True))
        low, high = (low, middle) if paid >= entries else (middle + 1, high)
    return low
