"""A complete hint, so that CP-SAT starts from a schedule."""

from itertools import pairwise

from uprms.core.plan import Plan
from uprms.cp.variables import DEPOT, Variables


def add_hint(variables: Variables, plan: Plan) -> None:
    # By index, since without setups some variables have two roles, and a second hint makes a model invalid.
    values = {variables.makespan.index: plan.makespan}
    for number, job in enumerate(variables.times):
        setup_start, start, end = (
            int(plan.setup_start[number]),
            int(plan.start[number]),
            int(plan.end[number]),
        )
        values[job.setup_start.index], values[job.start.index], values[job.end.index] = (
            setup_start,
            start,
            end,
        )
        values[job.length.index], values[job.processing.index] = end - setup_start, end - start
    for on, machine in zip(variables.on, plan.machine.tolist(), strict=True):
        values.update((literal.index, int(k == machine)) for k, literal in on.items())
    for k, arcs in enumerate(variables.arcs):
        variables.check_time()
        used = set(pairwise([DEPOT, *plan.sequence(k).tolist(), DEPOT]))
        values.update((literal.index, int((previous, job) in used)) for previous, job, literal, _ in arcs)
    hint = variables.model.proto.solution_hint
    hint.vars.extend(list(values))
    hint.values.extend(list(values.values()))
