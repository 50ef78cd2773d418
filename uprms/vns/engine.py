"""The tuned TVNS-SA. Stage one is the dispatching rule's schedule on the board; this is stage two."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from uprms.bounds import post_quick_bounds
from uprms.bounds.choice import post_load_bound
from uprms.core.run import Run
from uprms.core.tables import Tables
from uprms.kernels.random import Random, seeded
from uprms.model.numbers import Floats
from uprms.vns.chains.search import ProfileSearch
from uprms.vns.order.search import Polish
from uprms.vns.order.starts import beams_pay, offer_beam_starts, offer_packed_starts
from uprms.vns.order.windows import MOST_JOBS_AT_ONCE, order_search
from uprms.vns.pool.search import PoolSearch, suits_a_pool
from uprms.vns.sequences.search import SequenceSearch
from uprms.vns.shop import Shop, make_shop
from uprms.vns.sweep.search import SweepSearch, SweepWorker, can_sweep
from uprms.vns.worker import Search, Worker, work_side_by_side

_LEAST_JOBS_FOR_A_SWEEP = 50


def solve(run: Run) -> None:
    """Choose the search by the instance's structure."""
    if run.instance.is_plant:
        from uprms.vns.plant import engine

        engine.solve(run)
        return
    if run.board.best is None or run.over:
        return
    if run.tables.binding.size:
        _search_with_resources(run)
    else:
        _search_sequences(run)


def _search_with_resources(run: Run) -> None:
    tables = run.tables
    if tables.jobs > MOST_JOBS_AT_ONCE:
        offer_packed_starts(run)
    at_once = _at_once(run) if tables.machines >= (3 if tables.has_setups else 2) else 0.0
    if 0 < at_once <= tables.machines / 2 and suits_a_pool(tables):
        # What is left is for the case that machines run short after all.
        run = _for_a_share(run, 0.9, partial(_search, kind=PoolSearch))
    has_sequences = tables.instance.setup is not None
    if has_sequences and at_once >= 2.5 and tables.jobs >= _LEAST_JOBS_FOR_A_SWEEP and can_sweep(tables):
        _search(_for_a_share(run, 0.96, partial(_search, kind=SweepSearch, worker=SweepWorker)), Polish)
    elif at_once < min(3.5, 0.95 * tables.machines):
        if beams_pay(run):
            run = _for_a_share(run, 0.65, offer_beam_starts)
        _search(run, order_search)
    else:
        # So many jobs run at once that a changed order seldom falls back into its old step.
        if has_sequences:
            # Good setups are found far sooner with the resources left out.
            run = _for_a_share(run, 0.1, _search_sequences)
        _search(run, ProfileSearch)


def search_briefly(run: Run) -> None:
    """A fixed number of moves, about a twentieth of a second's worth, which no share of the clock cuts."""
    if run.instance.is_plant:
        from uprms.vns.plant import engine

        engine.search_briefly(run)
        return
    jobs = run.tables.jobs
    moves = min(300 * jobs**2, 3_000_000 // jobs) // (1 if run.tables.binding.size else 6)
    solve(replace(run.whole, iterations=moves, workers=1))


def _for_a_share(run: Run, share: float, search: Callable[[Run], None]) -> Run:
    """Search for this share of the time, or of the moves if they are counted. Returns what is left."""
    if run.iterations is None:
        search(run.part(share))
        return run
    moves = run.iterations * round(100 * share) // 100
    search(replace(run.part(), iterations=moves))
    return replace(run, iterations=run.iterations - moves)


def _at_once(run: Run) -> float:
    """About how many jobs run side by side."""
    post_quick_bounds(run)
    _machine_weights(run)
    if "load" not in run.board.bounds:
        return 0.0  # the time is up
    load, energy, lb1 = (run.board.bounds[method].value for method in ("load", "energy", "lb1"))
    return run.tables.machines * load / max(load, energy, lb1, 1)


def _machine_weights(run: Run) -> Floats:
    # A repeatable search must not depend on how far the bound has come.
    return post_load_bound(run.part(0.3) if run.iterations is None else run.whole)


def _search_sequences(run: Run) -> None:
    weight = _machine_weights(run)
    _search(run, partial(SequenceSearch, weight=np.maximum(weight / weight.mean(), 0.05)))


def _search(run: Run, kind: Callable[[Tables, Shop, Random], Search], worker: type[Worker] = Worker) -> None:
    shop, start = make_shop(run.tables), run.board.best
    assert start is not None
    workers = [
        worker(run, kind(run.tables, shop, seeded(run.seed, number)), start, number)
        for number in range(run.workers)
    ]
    work_side_by_side(run, workers)
