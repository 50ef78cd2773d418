"""The best that we can do in the time: bounds, search, and whichever prover can pay at this size.

This module is for instances of version 1, and `plant` for plants.
"""

from dataclasses import replace

from uprms import bnb
from uprms.auto import plant
from uprms.bounds import post_strong_bounds
from uprms.bounds.choice import configurations_lead
from uprms.bounds.routes.closing import can_close
from uprms.core.rounds import needing_or_tools
from uprms.core.run import Run
from uprms.core.tables import Tables
from uprms.core.threads import side_by_side
from uprms.vns import engine as vns

# The sizes, in jobs, up to which each pays within seconds.
_BNB_AT_ONCE = 8
_BNB_ON_ANYTHING = 12
_BNB_ON_RESOURCES_AND_SETUPS = 24
_CP = 40
_CLIMB = 150


def solve(run: Run) -> None:
    if run.instance.is_plant:
        plant.solve(run)
        return
    if run.tables.jobs <= _BNB_AT_ONCE or bnb.suits_subsets(run):
        if run.tables.jobs > _BNB_AT_ONCE:
            vns.search_briefly(run)
        bnb.solve(run.whole)
    if run.over:
        return
    if run.workers == 1 or run.tables.jobs <= _CP:
        warm_up(run, deep=False)
    if run.workers == 1:
        _bound_and_prove(run.part(0.6))
        vns.solve(run)
        return

    def bound_prove_and_help() -> None:
        alone = replace(run, workers=1, seed=run.seed + 2**31)
        _bound_and_prove(alone)
        vns.solve(replace(alone, joins=True))

    side_by_side(run.board, lambda: vns.solve(replace(run, workers=run.workers - 1)), bound_prove_and_help)


def warm_up(run: Run, *, deep: bool = True) -> None:
    """A good schedule and the strong bounds, for a prover to start from."""
    is_large = run.tables.jobs > _BNB_ON_RESOURCES_AND_SETUPS
    vns.search_briefly(run)
    if is_large or (deep and run.tables.jobs > _BNB_ON_ANYTHING):
        vns.solve(replace(run.part(0.05), iterations=None))
    post_strong_bounds(run.part(0.3), deep=deep and is_large)


def _bound_and_prove(run: Run) -> None:
    """Returns when neither pays any longer."""
    tables = run.tables
    if _suits_bnb(tables):
        if not run.over:
            bnb.solve(run.part(0.9))
        post_strong_bounds(run)
        return
    suits_cp = tables.jobs <= _CP and not (tables.binding.size and tables.has_setups)
    post_strong_bounds(run.part(0.4 if suits_cp else 0.8))
    if not run.over and (suits_cp or can_close(run)):
        with needing_or_tools(run):
            from uprms import cp

            (cp.solve if suits_cp else cp.close)(run)
    _climb(run)
    post_strong_bounds(run)


def _climb(run: Run) -> None:
    """For three times as long after each success."""
    board, seconds, reached = run.board, 0.07 * run.remaining, 0
    if run.tables.jobs <= _CLIMB and configurations_lead(run):
        while board.lower_bound > reached and not run.over:
            reached = board.lower_bound
            bnb.climb(run.part(seconds=seconds))
            seconds *= 3


def _suits_bnb(tables: Tables) -> bool:
    """Where machines alone are the limit, its tree holds the same assignment in countless orders."""
    both = tables.binding.size > 0 and tables.has_setups
    return tables.jobs <= (_BNB_ON_RESOURCES_AND_SETUPS if both else _BNB_ON_ANYTHING)
