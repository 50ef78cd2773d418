"""An exact search that shares nothing with CP-SAT, so that each can check the other."""

from uprms.core.run import Run
from uprms.core.tables import Tables

_MOST_JOBS_FOR_SUBSETS = 16


def suits_subsets(tables: Tables) -> bool:
    return not tables.binding.size and tables.jobs <= _MOST_JOBS_FOR_SUBSETS


def solve(run: Run) -> None:
    """Posts each better schedule, and the optimum as a bound if the search ends."""
    if run.over:
        return
    if (
        suits_subsets(run.tables)
        and run.tables.machines * 2**run.tables.jobs * 8 < run.options.memory_mb << 20
    ):
        from uprms.bnb.subsets import search
    else:
        from uprms.bnb.tree import search
    search(run)
