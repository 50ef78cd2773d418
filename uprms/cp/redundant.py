"""Constraints that cut off no schedule, but let CP-SAT prove more."""

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from uprms.cp.variables import DEPOT, Variables

_MOST_CLIQUES = 30
_MOST_JOBS_FOR_CLIQUES = 500


def add_redundant(variables: Variables) -> None:
    _add_machine_loads(variables)
    _add_energy(variables)
    if variables.tables.binding.size and variables.tables.jobs <= _MOST_JOBS_FOR_CLIQUES:
        _add_cliques(variables)


def _add_machine_loads(variables: Variables) -> None:
    instance = variables.tables.instance
    for k, arcs in enumerate(variables.arcs):
        variables.check_time()
        terms = [
            (job.on[k], int(instance.processing[j, k])) for j, job in enumerate(variables.jobs) if k in job.on
        ]
        for previous, job, literal, setup in arcs:
            if previous == DEPOT != job:
                release = int(instance.release[job])
                setup = max(release, setup) if instance.rules.setup_before_release else release + setup
            terms.append((literal, setup))
        load = LinearExpr.weighted_sum([term[0] for term in terms], [term[1] for term in terms])
        variables.model.add(load <= variables.makespan)


def _add_energy(variables: Variables) -> None:
    """Where demand depends on the machine, this steers the assignment."""
    tables = variables.tables
    if tables.demand.shape[1] == 1:
        return
    literals = [on for job in variables.jobs for on in job.on.values()]
    for resource, capacity in enumerate(tables.capacity.tolist()):
        energy = (tables.demand[:, :, resource] * tables.least_holding)[variables.allowed]
        if energy.sum(dtype=float) + capacity * variables.horizon < 2**60:
            variables.model.add(
                LinearExpr.weighted_sum(literals, energy.tolist()) <= capacity * variables.makespan
            )


def _add_cliques(variables: Variables) -> None:
    """Jobs of which no two fit together run one at a time. One clique is grown from each job, longest first."""
    tables, model = variables.tables, variables.model
    holds = tables.instance.rules.setup_holds_resources
    demand = np.where(variables.allowed[:, :, None], tables.demand, tables.capacity).min(axis=1)
    clash = (demand[:, None] + demand[None] > tables.capacity).any(axis=2)
    np.fill_diagonal(clash, False)
    length = np.where(variables.allowed, tables.least_holding, np.inf).min(axis=1)
    appeal = length * (1 + clash.sum(axis=1))
    cliques = set()
    for seed in range(tables.jobs):
        variables.check_time()
        clique, candidates = [seed], clash[seed].copy()
        while candidates.any():
            clique.append(int((appeal * candidates).argmax()))
            candidates &= clash[clique[-1]]
        cliques.add(tuple(sorted(clique)))
    ready = tables.earliest_holding.min(axis=1)
    for members in sorted(cliques, key=lambda members: (-length[list(members)].sum(), members))[
        :_MOST_CLIQUES
    ]:
        jobs = [variables.jobs[job] for job in members]
        if len(jobs) > 1:
            model.add_no_overlap(job.held for job in jobs)
            first = (
                0 if holds and tables.instance.rules.setup_before_release else int(ready[list(members)].min())
            )
            held = LinearExpr.sum([job.length if holds else job.processing for job in jobs])
            model.add(first + held <= variables.makespan)
