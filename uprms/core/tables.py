"""Facts derived from an instance that several engines and bounds need. Each is computed once, on demand."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from uprms.core.never import NEVER
from uprms.core.plant.relaxation import is_version_1_in_other_words, kept_whole, relaxed
from uprms.core.plant.tables import PlantTables
from uprms.model import Instance
from uprms.model.extensions import refuse_plant
from uprms.model.limits import MAX_NUMBER
from uprms.model.numbers import Ints


class Tables:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.jobs, self.machines = len(instance.jobs), len(instance.machines)
        self.stated = instance  # as the user gave it; schedules are judged against this

    @classmethod
    def of(cls, instance: Instance) -> "Tables":
        """A plant that is an instance of version 1 in other words becomes that, so every engine covers it."""
        tables = cls(instance)
        if instance.is_plant and is_version_1_in_other_words(tables.plant) and not tables.why_infeasible():
            tables = cls(relaxed(tables.plant))
            tables.stated = instance
        return tables

    def refuse_plant(self, who: str) -> None:
        """For what covers version 1 alone."""
        if self.instance.is_plant:
            refuse_plant(self.instance, who, "the engines auto, vns and cp do", kept_whole(self.plant))

    @cached_property
    def plant(self) -> PlantTables:
        """These hold for every instance. The rest of this class is for those that are no plants."""
        return PlantTables(self.instance)

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        """[job, machine]: the job is eligible there, and its demand is within the capacities."""
        assert not self.instance.is_plant
        fits = (self.instance.demand <= self.instance.capacity).all(axis=2)
        usable: NDArray[np.bool_] = (self.instance.processing > 0) & fits
        return usable

    @cached_property
    def processing(self) -> Ints:
        """[job, machine]; 0 where not usable."""
        return self.instance.processing * self.usable

    @cached_property
    def setup(self) -> NDArray[np.int32]:
        """[machine, row, job], where row 0 is the initial setup and row i + 1 follows job i.

        Without sequence-dependent setups all jobs share row 1, so index it with `min(i + 1, rows - 1)`.
        """
        assert not self.instance.is_plant
        between = self.instance.setup
        if between is None:
            between = np.zeros((self.machines, 1, self.jobs), np.int32)
        return np.concatenate([self.instance.initial_setup[:, None].astype(np.int32), between], axis=1)

    @cached_property
    def has_setups(self) -> bool:
        return self.instance.setup is not None or bool(self.instance.initial_setup.any())

    @cached_property
    def setup_spread(self) -> float:
        """The setups' standard deviation, from a sample of rows."""
        return float(self.setup[:, :50].std())

    @cached_property
    def least_setup_after_a_job(self) -> Ints:
        """[job, machine]; longer than any setup if no other job can run there."""
        least = np.full((self.machines, self.jobs), MAX_NUMBER + 1)
        for k in range(self.machines):
            jobs = np.flatnonzero(self.usable[:, k])
            if len(jobs) > 1 and self.instance.setup is not None:
                rows = self.instance.setup[k, jobs]
                rows[np.arange(len(jobs)), jobs] = MAX_NUMBER
                least[k] = rows.min(axis=0)
            elif len(jobs) > 1:
                least[k] = 0
        return np.ascontiguousarray(least.T)

    @cached_property
    def least_setup(self) -> Ints:
        """[job, machine]: the shortest setup that the job can have there."""
        return np.ascontiguousarray(np.minimum(self.least_setup_after_a_job, self.instance.initial_setup.T))

    @cached_property
    def earliest_start(self) -> Ints:
        """[job, machine]: no processing starts sooner."""
        release = self.instance.release[:, None]
        if self.instance.rules.setup_before_release:
            return np.maximum(release, self.least_setup)
        return release + self.least_setup

    @cached_property
    def earliest_end(self) -> Ints:
        """[job, machine]; NEVER where not usable."""
        return np.where(self.usable, self.earliest_start + self.processing, NEVER)

    @cached_property
    def first_holding(self) -> Ints:
        """[job]: `earliest_holding` on whichever machine."""
        first: Ints = self.earliest_holding.min(axis=1)
        return first

    @cached_property
    def least_holding(self) -> Ints:
        """[job, machine]: the job holds its resources at least this long, up to its end."""
        if self.instance.rules.setup_holds_resources:
            return self.processing + self.least_setup
        return self.processing

    @cached_property
    def earliest_holding(self) -> Ints:
        """[job, machine]: that stretch begins no sooner. Far in the future where not usable."""
        return self.earliest_end - self.least_holding

    @cached_property
    def binding(self) -> Ints:
        """The resources that jobs running side by side could overload. The others need no attention."""
        demand, capacity = self.instance.demand, self.instance.capacity
        if demand.shape[1] == 1:
            most = np.sort(demand[:, 0], axis=0)[-self.machines :].sum(axis=0)
        else:
            by_machine, by_job = (
                demand.max(axis, initial=0, where=self.usable[:, :, None]) for axis in (0, 1)
            )
            most = np.minimum(by_machine.sum(axis=0), by_job.sum(axis=0))
        return np.flatnonzero(most > capacity)

    @cached_property
    def capacity(self) -> Ints:
        """[binding resource]"""
        return self.instance.capacity[self.binding]

    @cached_property
    def least_demand(self) -> Ints:
        """[job, resource]: on whichever usable machine."""
        demand = self.instance.demand
        where = self.usable[:, :, None] if demand.shape[1] > 1 else True
        least: Ints = demand.min(axis=1, initial=NEVER, where=where)
        return least

    @cached_property
    def demand(self) -> Ints:
        """[job, machine or 0, binding resource], as in `Instance.demand`."""
        demand = self.instance.demand
        # It can take gigabytes, so it is copied only to leave something out.
        return np.ascontiguousarray(
            demand if self.binding.size == demand.shape[2] else demand.take(self.binding, 2)
        )

    def why_infeasible(self) -> str | None:
        """Jobs can always run one at a time, so there is a schedule unless some job fits nowhere."""
        instance = self.instance
        if instance.is_plant:
            return self.plant.why_infeasible()
        homeless = np.flatnonzero(~self.usable.any(axis=1))
        if not homeless.size:
            return None
        job = int(homeless[0])
        others = f" {len(homeless) - 1} more jobs fit nowhere." if len(homeless) > 1 else ""
        eligible = np.flatnonzero(instance.processing[job]).tolist()
        if not eligible:
            return f"{instance.jobs[job]} is not eligible for any machine.{others}"
        reasons = []
        by_machine = instance.demand.shape[1] > 1
        for k in eligible if by_machine else eligible[:1]:
            demand = instance.demand_of(job, k)
            r = int((demand > instance.capacity).argmax())
            reasons.append(
                f"{f'on {instance.machines[k]} ' if by_machine else ''}it needs {demand[r]} of "
                f"{instance.resources[r]}, whose capacity is {instance.capacity[r]}"
            )
        return f"{instance.jobs[job]} fits nowhere: {'; '.join(reasons)}.{others}"
