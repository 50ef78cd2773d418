"""The CP-SAT engine."""

import math
import threading
from collections.abc import Sequence

from ortools.sat.python import cp_model

from uprms.core.run import Run
from uprms.core.threads import side_by_side
from uprms.cp.constraints import add_resources, add_sequences
from uprms.cp.hint import add_hint
from uprms.cp.redundant import add_redundant
from uprms.cp.safety import SAFE_PARAMETERS, is_within_range
from uprms.cp.variables import OutOfTime, Variables
from uprms.model import Bound

# A model with more literals than this takes gigabytes, and is not even presolved in minutes.
_MOST_LITERALS = 600_000
_MOST_JOBS_TO_PROVE = 30


def solve(run: Run) -> None:
    """Posts each better schedule and bound. The board's best schedule is the horizon and the hint."""
    tables = run.tables
    per_machine = tables.usable.sum(axis=0)
    if (per_machine ** (2 if tables.has_setups else 1) + 5 * per_machine).sum() > _MOST_LITERALS:
        run.board.note("cp did not search: its model would be too large.")
        return
    try:
        variables = build(run)
    except OutOfTime:
        if not run.board.closed:
            run.board.note("cp did not search: the time ran out while its model was being built.")
        return
    _search(run, variables)


def retime(run: Run, sequences: Sequence[Sequence[int]]) -> None:
    """As `solve`, but with each machine's sequence fixed; its bounds hold for those sequences alone."""
    try:
        variables = build(run, sequences)
    except OutOfTime:
        return
    _search(run, variables)


def build(run: Run, sequences: Sequence[Sequence[int]] | None = None) -> Variables:
    start = run.board.best
    assert start is not None  # every run starts with a schedule
    variables = Variables(run, start.makespan, sequences)
    add_sequences(variables, sequences)
    add_resources(variables)
    add_redundant(variables)
    add_hint(variables, start)
    variables.model.minimize(variables.makespan)
    return variables


class _Poster(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, variables: Variables) -> None:
        super().__init__()
        self._variables = variables

    def on_solution_callback(self) -> None:
        self._variables.run.board.offer(self._variables.plan(self.value), "cp")


def make_solver(run: Run) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = run.workers
    parameters.random_seed = run.seed % 2**31
    parameters.max_time_in_seconds = min(run.remaining, 1e9)
    # Its own handler kills the process on a later Ctrl-C, and aborts it when the solve is in a thread.
    parameters.catch_sigint_signal = False
    parameters.merge_text_format(SAFE_PARAMETERS)
    if run.workers == 1:
        # The LP pays where the machines' loads decide, and only slows the search where resources do.
        parameters.linearization_level = 0 if run.tables.binding.size and run.tables.has_setups else 1
    elif run.workers < 4 and run.tables.jobs <= _MOST_JOBS_TO_PROVE:
        # By default only one of so few workers would search the whole tree.
        parameters.subsolvers.extend(["no_lp", "default_lp"])
        parameters.num_full_subsolvers = 2
    return solver


def _search(run: Run, variables: Variables) -> None:
    solver, ended = make_solver(run), threading.Event()

    trusted = is_within_range(variables.tables, variables.horizon)
    if not trusted:
        run.board.note("cp proves no bound here: a capacity times the makespan is more than CP-SAT can add.")

    def post_bound(value: float) -> None:
        if trusted and math.isfinite(value) and value > 0:
            run.board.prove(Bound("cp", math.ceil(value - 0.25)))

    def work() -> None:
        try:
            solver.best_bound_callback = post_bound
            status = solver.solve(variables.model, _Poster(variables))
        finally:
            ended.set()
        if status == cp_model.MODEL_INVALID:
            run.board.note(
                f"cp did not search: CP-SAT refused the model ({variables.model.validate()[:80]})."
            )
        elif status == cp_model.INFEASIBLE:
            # The hint is a solution, so this will be reported as a contradiction.
            post_bound(variables.horizon + 1)
        elif status != cp_model.UNKNOWN:
            post_bound(solver.best_objective_bound)

    def watch() -> None:
        while not ended.wait(0.01):
            if run.over:
                solver.stop_search()  # again and again: one that comes before the search begins is lost

    side_by_side(run.board, work, watch)
