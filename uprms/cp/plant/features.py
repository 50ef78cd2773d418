"""The constraints of a plant, with one function for each feature."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr

from uprms.cp.plant.variables import Arc, Job, PlantVariables
from uprms.cp.variables import DEPOT
from uprms.model import NO_DATE


def add_machines_and_downtime(v: PlantVariables) -> None:
    for k, downtime in enumerate(v.instance.downtime):
        v.check_time()
        work = [v.interval(job, "both", k) for job in v.jobs if k in job.on]
        stops = [_fixed(v, down, up) for down, up in downtime if down < v.horizon]
        v.model.add_no_overlap(work + stops)


def add_sequences(v: PlantVariables, sequences: Sequence[Sequence[int]] | None) -> None:
    """A circuit through each machine's jobs."""
    for k in range(v.plant.machines):
        present = {j: job.on[k] for j, job in enumerate(v.jobs) if k in job.on}
        node = {job: number for number, job in enumerate([DEPOT, *present])}
        circuit = [(node[job], node[job], ~on) for job, on in present.items()]
        pairs = _possible_arcs(v, k) if sequences is None else pairwise([DEPOT, *sequences[k], DEPOT])
        for previous, job in pairs:
            literal = v.model.new_bool_var("")
            setup = (
                0 if job == DEPOT else v.instance.setup_time(k, None if previous == DEPOT else previous, job)
            )
            v.arcs[k].append(Arc(previous, job, literal, setup))
            circuit.append((node[previous], node[job], literal))
            if previous == job:
                # The depot's own loop lets the machine stay unused; the jobs must not then ring without it.
                v.model.add_bool_and(~on for on in present.values()).only_enforce_if(literal)
            elif DEPOT not in (previous, job):
                v.model.add(v.jobs[previous].end <= v.jobs[job].setup_start).only_enforce_if(literal)
        v.model.add_circuit(circuit)


def _possible_arcs(v: PlantVariables, k: int) -> Iterator[tuple[int, int]]:
    """Leaves out each pair of which the second could not end in time, or must come first."""
    plant, members = v.plant, np.flatnonzero(v.allowed[:, k])
    yield DEPOT, DEPOT
    for previous in members.tolist():
        v.check_time()
        setup = plant.setup[k, plant.kind[previous], plant.kind[members]]
        in_time = (
            plant.earliest_end[previous, k] + setup + plant.processing[members, k] <= v.latest_end[members]
        )
        barred = {previous, *v.instance.after[previous]}
        yield from ((DEPOT, previous), (previous, DEPOT))
        yield from ((previous, job) for job in members[in_time].tolist() if job not in barred)


def add_setups(v: PlantVariables) -> None:
    """By job or by family, a setup is that of the arc into the job."""
    incoming: list[list[Arc]] = [[] for _ in v.jobs]
    for arcs in v.arcs:
        for arc in arcs:
            if arc.setup:
                incoming[arc.job].append(arc)
    for job, arcs in zip(v.jobs, incoming, strict=True):
        v.check_time()
        v.model.add(job.setup == LinearExpr.weighted_sum([a.literal for a in arcs], [a.setup for a in arcs]))


def add_releases(v: PlantVariables) -> None:
    for job, release in zip(v.jobs, v.plant.release, strict=True):
        v.model.add(_waiting(v, job) >= v.by_machine(job, release))


def add_precedences(v: PlantVariables) -> None:
    for job, others in zip(v.jobs, v.instance.after, strict=True):
        v.check_time()
        for other in others:
            v.model.add(_waiting(v, job) >= v.jobs[other].end)


def _waiting(v: PlantVariables, job: Job) -> IntVar:
    return job.start if v.plant.early else job.setup_start


def add_deadlines(v: PlantVariables) -> None:
    for job, deadline in zip(v.jobs, v.instance.deadline.tolist(), strict=True):
        if deadline != NO_DATE:
            v.model.add(job.end <= deadline)


def add_resources(v: PlantVariables) -> None:
    for resource in v.plant.binding.tolist():
        v.check_time()
        uses = [*_demands(v, resource), *_calendar(v, resource)]
        most = int(v.plant.most_capacity[resource])
        v.model.add_cumulative([use[0] for use in uses], [use[1] for use in uses], most)


def _demands(v: PlantVariables, resource: int) -> Iterator[tuple[IntervalVar, int]]:
    """An interval of no length uses nothing, as a setup of no length needs no crew."""
    held = v.instance.held_during(resource)
    for j, job in enumerate(v.jobs):
        amounts = {k: int(v.instance.demand_of(j, k)[resource]) for k in job.on}
        alike = len(set(amounts.values())) == 1
        for number, (k, amount) in enumerate(amounts.items()):
            if amount > v.plant.most_capacity[resource]:
                v.model.add(job.setup == 0).only_enforce_if(job.on[k])  # it is a crew, or k were not usable
            elif amount and not (alike and number):
                yield v.interval(job, held, None if alike else k), amount


def _calendar(v: PlantVariables, resource: int) -> Iterator[tuple[IntervalVar, int]]:
    """Whatever is short of the greatest capacity counts as in use."""
    usual, most = int(v.instance.capacity[resource]), int(v.plant.most_capacity[resource])
    now = 0
    for begin, end, capacity in (*v.instance.calendar[resource], (v.horizon, v.horizon, usual)):
        for since, until, there in ((now, begin, usual), (begin, end, capacity)):
            if since < min(until, v.horizon) and there < most:
                yield _fixed(v, since, until), most - there
        now = end


def _fixed(v: PlantVariables, begin: int, end: int) -> IntervalVar:
    return v.model.new_fixed_size_interval_var(begin, end - begin, "")
