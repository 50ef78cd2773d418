"""Lower bounds on the objective. Each is valid under all four rule combinations, and when cut short."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from uprms.bounds.configuration.columns import configuration_bound
from uprms.bounds.configuration.windows import energy_bound
from uprms.bounds.load import load_bound, setup_bound
from uprms.bounds.paper import lb1, lb2
from uprms.bounds.plant import quick_bounds as quick_bounds_of_a_plant
from uprms.bounds.plant.relaxed import on_the_relaxation
from uprms.bounds.sums.prices import price_bound
from uprms.bounds.sums.queue import queue_bound
from uprms.core.plant.tables import PlantTables
from uprms.core.rounds import Method, pursuit
from uprms.core.run import Run, check_time_limit
from uprms.core.tables import Tables
from uprms.core.threads import supervise
from uprms.model import Bound, Bounds, Instance, Interrupted, LoadProof, Progress
from uprms.model.numbers import Floats

# Beyond these the configuration LP gets nowhere in any time that one would wait.
_MOST_JOBS_FOR_THE_LP = 2000
_MOST_MACHINES_FOR_THE_LP = 64


def bound(
    instance: Instance, *, time_limit: float = 10.0, progress: Callable[[Progress], None] | None = None
) -> Bounds:
    """Every bound that applies to the instance. Ctrl-C raises `Interrupted`, with the bounds so far."""
    check_time_limit(time_limit)
    run = Run(Tables.of(instance), time_limit)
    if reason := run.tables.why_infeasible():
        return Bounds(bounds={}, infeasible=reason)
    post_quick_bounds(run)
    interrupted = supervise(run, lambda run: post_strong_bounds(run, even_if_weak=True), progress)
    clock = run.board.clock
    result = Bounds(bounds=run.board.bounds, seconds=clock.seconds, compile_seconds=clock.compile_seconds)
    if interrupted:
        raise Interrupted(result)
    return result


def _post(run: Run, method: Callable[[], Bound]) -> Bound:
    started = run.board.clock.seconds
    found = method()
    run.board.prove(replace(found, seconds=run.board.clock.seconds - started))
    return found


def post_quick_bounds(run: Run) -> None:
    """Those that need no search, no solver and no kernel."""
    stated = run.tables.stated
    if stated.is_plant and "heads" not in run.board.bounds:
        for found in quick_bounds_of_a_plant(
            run.tables.plant if stated is run.instance else PlantTables(stated)
        ):
            run.board.prove(found)
    if not run.instance.is_plant and "lb1" not in run.board.bounds:
        _post(run, lambda: lb2(run.tables))
        if run.tables.binding.size:
            _post(run, lambda: energy_bound(run.tables))
        _post(run, lambda: lb1(run.tables))


def post_load_bound(run: Run) -> Floats:
    """Returns what a tick on each machine is worth."""
    pursuit(run, load_bound).advance(run, _least_rounds(run.tables))
    found = run.board.bounds.get("load")
    known = found and isinstance(found.proof, LoadProof) and found.proof.weights
    return np.array(known, float) if known else np.ones(run.tables.machines)


def post_strong_bounds(run: Run, *, even_if_weak: bool = False) -> None:
    """Start the others, or go on with those that were cut short."""
    tables = run.tables
    post_quick_bounds(run)
    if run.instance.is_plant:
        _post_for_a_plant(run, even_if_weak)
        return
    post_load_bound(run.part(0.3))
    if "load" not in run.board.bounds:
        return
    has_sequences = tables.instance.setup is not None
    # With neither resources nor release dates the LP could only repeat the load bound.
    applies = tables.binding.size or tables.instance.release.any()
    small_enough = tables.jobs <= _MOST_JOBS_FOR_THE_LP and tables.machines <= _MOST_MACHINES_FOR_THE_LP
    shares: dict[Method, float] = {}
    if applies and small_enough:
        shares[configuration_bound] = 1.0 if not has_sequences else 0.9 if tables.binding.size else 0.4
        pursuit(run, configuration_bound).advance(
            run.part(shares[configuration_bound]), _least_rounds(tables)
        )
    if has_sequences and (even_if_weak or run.board.bounds["load"].value > 0.8 * run.board.lower_bound):
        shares[setup_bound] = 1.0
        pursuit(run, setup_bound).advance(run, _least_rounds(tables))
    for method in (load_bound, *shares):
        pursuit(run, method).advance(run)


def _post_for_a_plant(run: Run, even_if_weak: bool) -> None:
    terms = set(run.instance.objective.weights())
    # The makespan comes first, since the bounds on the other terms add to the best that is known of it.
    if "makespan" in terms and not run.whole.over:
        share = run if terms == {"makespan"} else run.part(0.4)
        post_strong_bounds(on_the_relaxation(share), even_if_weak=even_if_weak)
    if terms != {"makespan"}:
        pursuit(run, queue_bound).advance(run, 1)
        if pursuit(run, queue_bound).ended:
            pursuit(run, price_bound).advance(run)


def _least_rounds(tables: Tables) -> int:
    """All of them on a small instance, and the first on the largest."""
    return 1 + 20_000 // (tables.jobs * tables.machines * (1 + tables.jobs // 20))
