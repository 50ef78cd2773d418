"""The best that we can do in the time: bound, search, and whichever prover can pay at this size."""

from dataclasses import replace

from uprms import bnb
from uprms.bounds import post_strong_bounds
from uprms.core.run import Run
from uprms.core.threads import side_by_side
from uprms.vns import tuned


def warm_up(run: Run) -> None:
    """A good schedule and the strong bounds, for a prover to start from."""
    moves = 300 * run.tables.jobs**2
    tuned.solve(
        replace(run.part(0.05), iterations=None) if moves > 200_000 else replace(run, iterations=moves)
    )
    post_strong_bounds(run.part(0.3))


def solve(run: Run) -> None:
    tables = run.tables
    if tables.jobs <= 8 or bnb.suits_subsets(tables):
        bnb.solve(run.part(0.5))
    if run.over:
        return
    warm_up(run)
    if tables.jobs <= 25 and run.workers > 1:
        side_by_side(
            run.board, lambda: bnb.solve(run), lambda: tuned.solve(run.part(workers=run.workers - 1))
        )
    else:
        tuned.solve(run)
