"""The objective, with one function for each term."""

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from uprms.cp.plant.variables import PlantVariables


def objective(v: PlantVariables) -> LinearExpr:
    weights = v.instance.objective.weights()
    return LinearExpr.weighted_sum([_TERMS[term](v) for term in weights], list(weights.values()))


def _makespan(v: PlantVariables) -> LinearExpr:
    makespan = v.number(0, v.horizon, lambda plan: plan.makespan)
    for job, tail in zip(v.jobs, v.plant.tail.tolist(), strict=True):
        v.model.add(job.end + tail <= makespan)
    for k, arcs in enumerate(v.arcs):
        # Redundant, but it is what makes the LP see a machine fill up.
        v.check_time()
        work = [(job.on[k], int(v.plant.processing[j, k])) for j, job in enumerate(v.jobs) if k in job.on]
        work += [(arc.literal, arc.setup) for arc in arcs]
        v.model.add(LinearExpr.weighted_sum([one[0] for one in work], [one[1] for one in work]) <= makespan)
    return makespan


def _tardiness(v: PlantVariables) -> LinearExpr:
    def lateness(j: int, due: int) -> IntVar:
        late = v.number(0, v.latest_end[j] - due, lambda plan: max(0, plan.end[j] - due))
        v.model.add(late >= v.jobs[j].end - due)
        return late

    jobs = _may_be_late(v)
    return LinearExpr.weighted_sum(
        [lateness(*job) for job in jobs.items()], v.instance.weight[list(jobs)].tolist()
    )


def _tardy_jobs(v: PlantVariables) -> LinearExpr:
    def is_late(j: int, due: int) -> IntVar:
        late = v.number(0, 1, lambda plan: plan.end[j] > due)
        v.model.add(v.jobs[j].end <= due).only_enforce_if(~late)
        return late

    jobs = _may_be_late(v)
    weights = v.instance.weight[list(jobs)] * v.instance.scale
    return LinearExpr.weighted_sum([is_late(*job) for job in jobs.items()], weights.tolist())


def _max_tardiness(v: PlantVariables) -> LinearExpr:
    most = v.number(0, v.horizon, lambda plan: max(0, (plan.end - v.instance.due).max()))
    for j, due in _may_be_late(v).items():
        v.model.add(most >= v.jobs[j].end - due)
    return most


def _completion(v: PlantVariables) -> LinearExpr:
    return LinearExpr.weighted_sum([job.end for job in v.jobs], v.instance.weight.tolist())


def _setup(v: PlantVariables) -> LinearExpr:
    return LinearExpr.sum([job.setup for job in v.jobs])


def _may_be_late(v: PlantVariables) -> dict[int, int]:
    """Each such job's due date."""
    return {j: int(v.instance.due[j]) for j in np.flatnonzero(v.instance.due < v.latest_end).tolist()}


_TERMS = {
    "makespan": _makespan,
    "tardiness": _tardiness,
    "tardy_jobs": _tardy_jobs,
    "max_tardiness": _max_tardiness,
    "completion": _completion,
    "setup": _setup,
}
