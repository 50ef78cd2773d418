"""The CP model's variables, and the equations that define one by another."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr

from uprms.core.plan import Plan
from uprms.core.run import Run

DEPOT = -1


class OutOfTime(Exception):
    """The run was over before the model was built."""


class Job(NamedTuple):
    setup_start: IntVar
    start: IntVar
    end: IntVar
    length: IntVar  # setup and processing
    processing: IntVar
    on: dict[int, IntVar]  # by machine
    held: IntervalVar  # while it holds its resources
    occupies: dict[int, IntervalVar]  # by machine, if it is there
    holds_on: dict[int, IntervalVar]  # `held` by machine, if it is there


class Variables:
    def __init__(self, run: Run, horizon: int, sequences: Sequence[Sequence[int]] | None) -> None:
        self.run, self.tables, self.horizon = run, run.tables, horizon
        self.model = CpModel()
        self.allowed = self.tables.earliest_end <= horizon
        if sequences is not None:
            for k, sequence in enumerate(sequences):
                self.allowed[:, k] &= np.isin(np.arange(self.tables.jobs), sequence)
        self.makespan = self.model.new_int_var(min(run.board.lower_bound, horizon), horizon, "")
        self.jobs = [self._job(job) for job in range(self.tables.jobs)]
        # By machine: (previous, job, literal, setup). DEPOT stands before the first job and after the last.
        self.arcs: list[list[tuple[int, int, IntVar, int]]] = [[] for _ in range(self.tables.machines)]

    def check_time(self) -> None:
        if self.run.over:
            raise OutOfTime

    def _job(self, job: int) -> Job:
        self.check_time()
        model, tables, instance = self.model, self.tables, self.tables.instance
        machines = np.flatnonzero(self.allowed[job]).tolist()
        times = tables.processing[job, machines].tolist()
        on = {k: model.new_bool_var("") for k in machines}
        model.add_exactly_one(on.values())
        processing = model.new_int_var_from_domain(Domain.from_values(sorted(set(times))), "")
        model.add(processing == LinearExpr.weighted_sum(list(on.values()), times))
        start = model.new_int_var(int(tables.earliest_start[job, machines].min()), self.horizon, "")
        end = model.new_int_var(int(tables.earliest_end[job, machines].min()), self.horizon, "")
        model.add(end <= self.makespan)
        held = model.new_interval_var(start, processing, end, "")
        model.add(start + processing == end)
        holds_on = {
            k: model.new_optional_fixed_size_interval_var(start, time, on[k], "")
            for k, time in zip(machines, times, strict=True)
        }
        if not tables.has_setups:
            return Job(start, start, end, processing, processing, on, held, holds_on, holds_on)

        release = 0 if instance.rules.setup_before_release else int(instance.release[job])
        setup_start = model.new_int_var(release, self.horizon, "")
        least = (tables.least_setup[job, machines] + times).tolist()
        most = int((tables.setup[machines, :, job].max(axis=1) + np.array(times)).max())
        length = model.new_int_var(min(least), most, "")
        model.add(length >= LinearExpr.weighted_sum(list(on.values()), least))
        model.add(setup_start + length == end)
        occupies = {k: model.new_optional_interval_var(setup_start, length, end, on[k], "") for k in machines}
        if instance.rules.setup_holds_resources:
            held, holds_on = model.new_interval_var(setup_start, length, end, ""), occupies
        return Job(setup_start, start, end, length, processing, on, held, occupies, holds_on)

    def plan(self, value: Callable[[IntVar], int]) -> Plan:
        rows = [
            (
                next(k for k, on in job.on.items() if value(on)),
                *map(value, (job.setup_start, job.start, job.end)),
            )
            for job in self.jobs
        ]
        return Plan(*np.array(rows, np.int64).T)
