"""Constraints that cut off no schedule, but let CP-SAT prove more."""

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from uprms.cp.safety import divisor_for
from uprms.cp.variables import Variables

_MOST_CLIQUES = 30
_MOST_JOBS_FOR_CLIQUES = 500


def add_redundant(variables: Variables) -> None:
    if variables.tables.has_setups:
        _add_least_loads(variables)
    _add_energy(variables)
    if variables.tables.binding.size and variables.tables.jobs <= _MOST_JOBS_FOR_CLIQUES:
        _add_cliques(variables)


def _add_least_loads(variables: Variables) -> None:
    """A machine's load with the least setups is known before any of its arcs is."""
    least = (variables.tables.processing + variables.tables.least_setup).T
    for k, durations in enumerate(least):
        literals = [on[k] for on in variables.on if k in on]
        load = LinearExpr.weighted_sum(literals, durations[variables.allowed[:, k]].tolist())
        variables.model.add(load <= variables.makespan)


def _add_energy(variables: Variables) -> None:
    """Where demand depends on the machine, this steers the assignment."""
    tables = variables.tables
    if tables.demand.shape[1] == 1:
        return
    literals = [literal for on in variables.on for literal in on.values()]
    for resource, capacity in enumerate(tables.capacity.tolist()):
        energy = (tables.demand[:, :, resource] * tables.least_holding)[variables.allowed]
        # Rounding the demands down and the capacity up cuts off no schedule.
        unit = divisor_for(energy.sum(dtype=float) + float(capacity) * variables.horizon)
        used = LinearExpr.weighted_sum(literals, (energy // unit).tolist())
        variables.model.add(used <= -(-capacity // unit) * variables.makespan)


def _add_cliques(variables: Variables) -> None:
    """Jobs of which no two fit together run one at a time. A clique is grown from each job."""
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
        jobs = [variables.times[job] for job in members]
        if len(jobs) > 1:
            model.add_no_overlap(job.held for job in jobs)
            first = (
                0 if holds and tables.instance.rules.setup_before_release else int(ready[list(members)].min())
            )
            held = LinearExpr.sum([job.length if holds else job.processing for job in jobs])
            model.add(first + held <= variables.makespan)
