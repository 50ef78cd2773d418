"""Lower bounds on the makespan. Each is valid under all four rule combinations, and when cut short."""

from collections.abc import Callable
from dataclasses import replace

from uprms.bounds.configuration.windows import energy_bound
from uprms.bounds.paper import lb1, lb2
from uprms.core.run import Run, check_time_limit
from uprms.core.tables import Tables
from uprms.core.threads import supervise
from uprms.model import Bound, Bounds, Instance, Interrupted, LoadProof, Progress
from uprms.model.extensions import refuse_plant

# Beyond these the configuration LP gets nowhere in any time that one would wait.
_MOST_JOBS_FOR_THE_LP = 2000
_MOST_MACHINES_FOR_THE_LP = 64


def bound(
    instance: Instance, *, time_limit: float = 10.0, progress: Callable[[Progress], None] | None = None
) -> Bounds:
    """Every bound that applies to the instance. Ctrl-C raises `Interrupted`, with the bounds so far."""
    check_time_limit(time_limit)
    refuse_plant(instance, "bound")
    run = Run(Tables(instance), time_limit)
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
    if "lb1" not in run.board.bounds:
        _post(run, lambda: lb2(run.tables))
        if run.tables.binding.size:
            _post(run, lambda: energy_bound(run.tables))
        _post(run, lambda: lb1(run.tables))


def post_load_bound(run: Run) -> LoadProof:
    from uprms.bounds.load import load_bound

    proof = (run.board.bounds.get("load") or _post(run, lambda: load_bound(run))).proof
    assert isinstance(proof, LoadProof)
    return proof


def post_strong_bounds(run: Run, *, even_if_weak: bool = False) -> None:
    """Post whichever of the others are not on the board yet."""
    tables, posted = run.tables, run.board.bounds
    post_quick_bounds(run)
    if run.over:
        return
    load = post_load_bound(run.part(0.3))
    has_sequences = tables.instance.setup is not None
    # With neither resources nor release dates the LP could only repeat the load bound.
    applies = tables.binding.size or tables.instance.release.any()
    small_enough = tables.jobs <= _MOST_JOBS_FOR_THE_LP and tables.machines <= _MOST_MACHINES_FOR_THE_LP
    if applies and small_enough and "configuration" not in posted and not run.over:
        from uprms.bounds.configuration.columns import configuration_bound

        share = 1.0 if not has_sequences else 0.9 if tables.binding.size else 0.4
        _post(run, lambda: configuration_bound(run.part(share)))
    promising = even_if_weak or run.board.bounds["load"].value > 0.8 * run.board.lower_bound
    if has_sequences and promising and "setup" not in posted and not run.over:
        from uprms.bounds.load import setup_bound

        _post(run, lambda: setup_bound(run, load))
