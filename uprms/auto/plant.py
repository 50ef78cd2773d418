"""For a plant: the search, the bounds and CP-SAT, side by side."""

from dataclasses import replace

from uprms.bounds import post_strong_bounds
from uprms.core.rounds import needing_or_tools
from uprms.core.run import Run
from uprms.core.threads import side_by_side
from uprms.vns import engine as vns

# Up to these sizes, in jobs, CP-SAT gets this share of one core's time.
_SHARES_OF_CP = ((14, 0.9), (24, 0.4))
_CP_AT_ONCE = 8  # it is done before the bounds would be


def solve(run: Run) -> None:
    if run.workers == 1 or _share_of_cp(run):
        vns.search_briefly(run)
    if run.tables.jobs <= _CP_AT_ONCE:
        _prove(run.part(0.5))
    if run.over:
        return
    if run.workers == 1:
        if not _share_of_cp(run):
            vns.solve(replace(run.part(0.05), iterations=None))
        post_strong_bounds(run.part(0.25))
        _prove(run.part(0.7))
        vns.solve(run)
        return

    def bound_prove_and_help() -> None:
        alone = replace(run, workers=1, seed=run.seed + 2**31)
        cp_decides = run.tables.jobs <= _SHARES_OF_CP[0][0] or run.board.best is None
        post_strong_bounds(alone.part(0.1 if cp_decides else 0.8))
        _prove(alone)
        post_strong_bounds(alone.part(0.8 * cp_decides))
        vns.solve(replace(alone, joins=True))

    side_by_side(run.board, lambda: vns.solve(replace(run, workers=run.workers - 1)), bound_prove_and_help)


def _share_of_cp(run: Run) -> float:
    return next((share for jobs, share in _SHARES_OF_CP if run.tables.jobs <= jobs), 0.0)


def _prove(run: Run) -> None:
    """While there is no schedule, only CP-SAT can show that there is none."""
    if not run.over and (share := _share_of_cp(run) or 0.5 * (run.board.best is None)):
        with needing_or_tools(run):
            from uprms import cp

            cp.solve(run.part(share))
