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
from uprms.vns.shop import Shop, make_shop
from uprms.vns.worker import Search, Worker, work_side_by_side


def solve(run: Run) -> None:
    """Choose the search by the instance's structure."""
    if run.instance.is_plant:
        from uprms.vns.plant import engine

        engine.solve(run)
        return
    if run.board.best is None or run.over:
        return
    tables = run.tables
    if not tables.binding.size:
        _search_sequences(run)
    elif not _is_crowded(run):
        from uprms.vns.order.search import OrderSearch

        _search(run, OrderSearch)
    else:
        from uprms.vns.chains.search import ProfileSearch

        if tables.instance.setup is not None:
            # Good setups are found far sooner with the resources left out.
            moves = None if run.iterations is None else run.iterations // 10
            _search_sequences(replace(run.part(0.1 if moves is None else 1), iterations=moves))
            run = replace(run, iterations=run.iterations and run.iterations - (moves or 0))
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


def _is_crowded(run: Run) -> bool:
    """Whether so many jobs run at once that a changed schedule seldom falls back into its old step."""
    machines = run.tables.machines
    if machines < (3 if run.tables.has_setups else 2):
        return False
    post_quick_bounds(run)
    _machine_weights(run)
    if "load" not in run.board.bounds:
        return False  # the time is up
    load, energy, lb1 = (run.board.bounds[method].value for method in ("load", "energy", "lb1"))
    return machines * load >= min(3.5, 0.95 * machines) * max(load, energy, lb1)


def _machine_weights(run: Run) -> Floats:
    # A repeatable search must not depend on how far the bound has come.
    return post_load_bound(run.part(0.3) if run.iterations is None else run.whole)


def _search_sequences(run: Run) -> None:
    from uprms.vns.sequences.search import SequenceSearch

    weight = _machine_weights(run)
    _search(run, partial(SequenceSearch, weight=np.maximum(weight / weight.mean(), 0.05)))


def _search(run: Run, kind: Callable[[Tables, Shop, Random], Search]) -> None:
    shop, start = make_shop(run.tables), run.board.best
    assert start is not None
    workers = [
        Worker(run, kind(run.tables, shop, seeded(run.seed, number)), start, number)
        for number in range(run.workers)
    ]
    work_side_by_side(run, workers)
