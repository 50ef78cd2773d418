"""Has CP-SAT plan a few neighbouring jobs of the best schedule anew, again and again.

The jobs before such a window stay as they are, and those after it move up together. In the whole model
CP-SAT finds nothing at this size.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise, permutations

import numpy as np
from ortools.sat.python import cp_model

from uprms.core.plan import Plan
from uprms.core.run import Run
from uprms.core.threads import side_by_side
from uprms.cp.constraints import add_resources, add_sequences
from uprms.cp.hint import add_hint
from uprms.cp.solver import make_solver, watched
from uprms.cp.variables import DEPOT, OutOfTime, Variables
from uprms.model.numbers import Ints

JOBS = range(40, 301)
_FIRST_WIDTH, _LEAST_WIDTH = 6, 4  # jobs
_PARAMETERS = """
    max_deterministic_time: 0.015 cp_model_probing_level: 0 symmetry_level: 0 max_presolve_iterations: 1
"""


def improve(run: Run) -> None:
    alone = (replace(run, workers=1, seed=run.seed + number) for number in range(run.workers))
    side_by_side(run.board, *(partial(_improve, one) for one in alone))


def _improve(run: Run) -> None:
    """The windows grow while CP-SAT solves them to the end, and shrink when it does not."""
    random, width, jobs = np.random.default_rng(run.seed), float(_FIRST_WIDTH), run.tables.jobs
    while not run.over:
        assert run.board.best is not None
        first = int(np.clip(random.integers(-int(width) // 2, jobs), 0, jobs - int(width)))
        try:
            is_solved = reoptimise(run, run.board.best, first, first + int(width))
        except OutOfTime:
            return
        width = float(np.clip(width + (0.2 if is_solved else -0.6), _LEAST_WIDTH, jobs))


def reoptimise(run: Run, plan: Plan, first: int, stop: int) -> bool:
    """The window is these places in the order of the plan's jobs. Says whether CP-SAT got to the end."""
    before, window, after = np.split(plan.order(run.instance), [first, stop])
    heads, tails = (
        [part[plan.machine[part] == k].tolist() for k in range(run.tables.machines)]
        for part in (before, after)
    )
    members = [[*head, *window, *tail] for head, tail in zip(heads, tails, strict=True)]
    variables = Variables(run, plan.makespan, members)
    movers = [window[allowed[window]] for allowed in variables.allowed.T]
    add_sequences(variables, list(map(_arcs, heads, tails, movers)))
    add_resources(variables)
    add_hint(variables, plan)
    model = variables.model
    for job in before.tolist():
        model.add(variables.times[job].end == int(plan.end[job]))
    for job in after.tolist():
        model.add(variables.times[job].end == variables.makespan - (plan.makespan - int(plan.end[job])))
    model.minimize(variables.makespan)
    solver = make_solver(run)
    solver.parameters.merge_text_format(_PARAMETERS)
    status = watched(run, solver, model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        run.board.offer(variables.plan(solver.value), "cp")
    return bool(status == cp_model.OPTIMAL)


def _arcs(head: list[int], tail: list[int], window: Ints) -> Iterator[tuple[int, int]]:
    """Of one machine."""
    last, following = [DEPOT, *head][-1], [*tail, DEPOT][0]
    yield from pairwise([DEPOT, *head, *tail, DEPOT])
    yield from permutations(window.tolist(), 2)
    for job in window.tolist():
        yield from ((last, job), (job, following))
