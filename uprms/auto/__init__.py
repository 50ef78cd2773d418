"""The best that we can do in the time: bounds, search, and whichever prover can pay at this size.

This module is for instances of version 1, and `plant` for plants.
"""

from dataclasses import replace

from uprms import bnb
from uprms.auto import plant
from uprms.bounds import post_strong_bounds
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
    if run.workers == 1:
        warm_up(run)
        _prove(run.part(0.6))
        post_strong_bounds(run.part(0.2))
        vns.solve(run)
        return
    if run.tables.jobs <= _CP:
        warm_up(run)

    def bound_prove_and_help() -> None:
        alone = replace(run, workers=1, seed=run.seed + 2**31)
        post_strong_bounds(alone.part(0.5))
        _prove(alone)
        vns.solve(alone)

    side_by_side(run.board, lambda: vns.solve(replace(run, workers=run.workers - 1)), bound_prove_and_help)


def warm_up(run: Run) -> None:
    """A good schedule and the strong bounds, for a prover to start from."""
    vns.search_briefly(run)
    if run.tables.jobs > _BNB_ON_RESOURCES_AND_SETUPS:
        vns.solve(replace(run.part(0.05), iterations=None))
    post_strong_bounds(run.part(0.3))


def _prove(run: Run) -> None:
    tables = run.tables
    if run.over:
        return
    if _suits_bnb(tables):
        bnb.solve(run)
    elif tables.jobs <= _CP and not (tables.binding.size and tables.has_setups):
        with needing_or_tools(run):
            from uprms import cp

            cp.solve(run)
    elif tables.jobs <= _CLIMB and "configuration" in run.board.bounds:
        bnb.climb(run.part(0.05))


def _suits_bnb(tables: Tables) -> bool:
    """Where machines alone are the limit, its tree holds the same assignment in countless orders."""
    both = tables.binding.size > 0 and tables.has_setups
    return tables.jobs <= (_BNB_ON_RESOURCES_AND_SETUPS if both else _BNB_ON_ANYTHING)
