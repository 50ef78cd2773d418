"""The constraints that make the CP model right: machine sequences and resources."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from uprms.cp.variables import DEPOT, Variables


def add_sequences(variables: Variables, sequences: Sequence[Sequence[int]] | None) -> None:
    model, jobs, tables = variables.model, variables.jobs, variables.tables
    for k in range(tables.machines):
        model.add_no_overlap(job.occupies[k] for job in jobs if k in job.on)
        if sequences is not None:
            _add_circuit(variables, k, pairwise([DEPOT, *sequences[k], DEPOT]))
        elif tables.has_setups:
            _add_circuit(variables, k, _possible_arcs(variables, k))
    if tables.has_setups:
        incoming: list[tuple[list[IntVar], list[int]]] = [([], []) for _ in jobs]
        for arcs in variables.arcs:
            for _, job, literal, setup in arcs:
                if setup:
                    incoming[job][0].append(literal)
                    incoming[job][1].append(setup)
        for one, (literals, setups) in zip(jobs, incoming, strict=True):
            variables.check_time()
            model.add(one.length == one.processing + LinearExpr.weighted_sum(literals, setups))


def _possible_arcs(variables: Variables, k: int) -> Iterator[tuple[int, int]]:
    """Leaves out each pair that could not end by the horizon, one after the other."""
    tables = variables.tables
    members = np.flatnonzero(variables.allowed[:, k])
    yield DEPOT, DEPOT
    for previous in members.tolist():
        variables.check_time()
        setup = tables.setup[k, min(previous + 1, tables.setup.shape[1] - 1), members]
        end = tables.earliest_end[previous, k] + setup + tables.processing[members, k]
        yield from ((DEPOT, previous), (previous, DEPOT))
        yield from ((previous, job) for job in members[end <= variables.horizon].tolist() if job != previous)


def _add_circuit(variables: Variables, k: int, pairs: Iterator[tuple[int, int]]) -> None:
    model, jobs, instance = variables.model, variables.jobs, variables.tables.instance
    present = {job: one.on[k] for job, one in enumerate(jobs) if k in one.on}
    node = {job: number for number, job in enumerate([DEPOT, *present])}
    circuit = [(node[job], node[job], ~on) for job, on in present.items()]
    for previous, job in pairs:
        literal = model.new_bool_var("")
        setup = 0 if job == DEPOT else instance.setup_time(k, None if previous == DEPOT else previous, job)
        variables.arcs[k].append((previous, job, literal, setup))
        circuit.append((node[previous], node[job], literal))
        if previous == job:
            # The depot's own loop lets the machine stay unused; the jobs must not then form a ring without it.
            model.add_bool_and(~on for on in present.values()).only_enforce_if(literal)
        elif DEPOT not in (previous, job):
            model.add(jobs[previous].end <= jobs[job].setup_start).only_enforce_if(literal)
    model.add_circuit(circuit)


def add_resources(variables: Variables) -> None:
    tables = variables.tables
    for resource, capacity in enumerate(tables.capacity.tolist()):
        variables.check_time()
        demand = tables.demand[:, :, resource].tolist()
        if tables.demand.shape[1] == 1:
            uses = [(job.held, amounts[0]) for job, amounts in zip(variables.jobs, demand, strict=True)]
        else:
            uses = [
                (interval, amounts[k])
                for job, amounts in zip(variables.jobs, demand, strict=True)
                for k, interval in job.holds_on.items()
            ]
        uses = [use for use in uses if use[1]]
        variables.model.add_cumulative([use[0] for use in uses], [use[1] for use in uses], capacity)
