"""Facts about a plant that hold in every schedule. Each is computed once, on demand."""

from functools import cached_property
from graphlib import TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from uprms.core.never import NEVER
from uprms.model import NO_DATE, Instance
from uprms.model.limits import MAX_NUMBER, horizon
from uprms.model.numbers import Ints

_APART = 2**50  # more than any time, so that all machines' downtime sorts into one array
_MOST_STOPS_TO_SKIP = 20


class PlantTables:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.jobs, self.machines = len(instance.jobs), len(instance.machines)
        self.early = instance.rules.setup_before_release
        held = [instance.held_during(resource) for resource in range(len(instance.resources))]
        self.held_in_setup = np.array([when != "processing" for when in held], bool)  # [resource]
        self.held_in_processing = np.array([when != "setup" for when in held], bool)

    @cached_property
    def horizon(self) -> int:
        """If there is a schedule, then an optimal one ends by this."""
        return horizon(self.instance)

    @cached_property
    def most_capacity(self) -> Ints:
        """[resource]: at any time."""
        pairs = zip(self.instance.capacity.tolist(), self.instance.calendar, strict=True)
        return np.array([max([usual, *(row[2] for row in rows)]) for usual, rows in pairs], np.int64)

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        """[job, machine]: eligible, and what it holds while processed fits the greatest capacities."""
        too_much = (self.instance.demand > self.most_capacity) & self.held_in_processing
        usable: NDArray[np.bool_] = (self.instance.processing > 0) & ~too_much.any(axis=2)
        return usable

    @cached_property
    def processing(self) -> Ints:
        """[job, machine]; 0 where not usable."""
        return self.instance.processing * self.usable

    @cached_property
    def release(self) -> Ints:
        """[job, machine]"""
        given = self.instance.machine_release
        return np.repeat(self.instance.release[:, None], self.machines, axis=1) if given is None else given

    @cached_property
    def binding(self) -> Ints:
        """The resources that could be overloaded. The others need no attention."""
        pairs = zip(self.instance.capacity.tolist(), self.instance.calendar, strict=True)
        least = [min([usual, *(row[2] for row in rows)]) for usual, rows in pairs]
        most = np.sort(self.instance.demand.max(axis=1), axis=0)[-self.machines :].sum(axis=0)
        return np.flatnonzero((most > least) & (self.held_in_processing | self.has_setups))

    @cached_property
    def has_setups(self) -> bool:
        it = self.instance
        return it.setup is not None or it.family_setup is not None or bool(it.initial_setup.any())

    @cached_property
    def kind(self) -> Ints:
        """[job]: its row and column in `setup`; its family, or itself, or 0 for all."""
        if self.instance.family_setup is not None:
            return self.instance.family
        return np.arange(self.jobs) * (self.instance.setup is not None)

    @cached_property
    def setup(self) -> NDArray[np.int32]:
        """[machine, previous kind, next kind]. A machine's first job has `Instance.initial_setup`."""
        for given in (self.instance.family_setup, self.instance.setup):
            if given is not None:
                return given
        return np.zeros((self.machines, 1, 1), np.int32)

    @cached_property
    def least_entry(self) -> Ints:
        """[job, machine]: the shortest setup that it can have as the first of its kind there."""
        least = self.instance.initial_setup.copy()
        for k in range(self.machines):
            kinds = np.unique(self.kind[self.usable[:, k]])
            rows = self.setup[k, kinds]
            rows[np.arange(len(kinds)), kinds] = MAX_NUMBER
            np.minimum(least[k], rows.min(axis=0, initial=MAX_NUMBER)[self.kind], out=least[k])
        return np.ascontiguousarray(least.T)

    @cached_property
    def least_setup(self) -> Ints:
        """[job, machine]: the shortest setup that it can have there."""
        least = self.least_entry.copy()
        for k in range(self.machines):
            alike = np.bincount(self.kind, self.usable[:, k])[self.kind] > 1
            least[alike, k] = np.minimum(least[:, k], self.setup[k, self.kind, self.kind])[alike]
        return least

    @cached_property
    def layers(self) -> list[list[int]]:
        """All jobs. Each waits only for jobs of the layers before its own."""
        sorter, layers = TopologicalSorter(dict(enumerate(self.instance.after))), []
        sorter.prepare()
        while layer := sorter.get_ready():
            layers.append(sorted(layer))
            sorter.done(*layer)
        return layers

    @cached_property
    def earliest_end(self) -> Ints:
        """[job, machine], by releases, precedences, least setups and downtime; NEVER where not usable."""
        end, first, after = np.empty_like(self.processing), [0] * self.jobs, self.instance.after
        for jobs in self.layers:
            waits = np.array([max((first[other] for other in after[job]), default=0) for job in jobs])
            ready, setup = np.maximum(self.release[jobs], waits[:, None]), self.least_setup[jobs]
            length = setup + self.processing[jobs]
            begin = self._clear_of_downtime(np.maximum(0, ready - self.early * setup), length)
            end[jobs] = np.where(self.usable[jobs], begin + length, NEVER)
            for job, soonest in zip(jobs, end[jobs].min(axis=1).tolist(), strict=True):
                first[job] = soonest if soonest < NEVER else 0
        return end

    @cached_property
    def head(self) -> Ints:
        """[job]: its earliest end on any machine."""
        head: Ints = self.earliest_end.min(axis=1)
        return head

    @cached_property
    def tail(self) -> Ints:
        """[job]: the jobs that wait for it take at least this long after its end."""
        return -self.back_through_precedences(np.zeros(self.jobs, np.int64))

    @cached_property
    def latest_end(self) -> Ints:
        """[job], by its deadline and those of the jobs that wait for it. Near NO_DATE where there is none."""
        return self.back_through_precedences(self.instance.deadline)

    def back_through_precedences(self, dates: Ints) -> Ints:
        """[job]: when it must end, if each job is to end by its date."""
        length = self.processing + (not self.early) * self.least_setup
        shortest = np.min(length, axis=1, where=self.usable, initial=2 * MAX_NUMBER).tolist()
        latest = dates.tolist()
        for jobs in reversed(self.layers):
            for job in jobs:
                for other in self.instance.after[job]:
                    latest[other] = min(latest[other], latest[job] - shortest[job])
        return np.array(latest, np.int64)

    @cached_property
    def _stops(self) -> tuple[Ints, Ints]:
        spans = [
            (k * _APART + a, k * _APART + b) for k, own in enumerate(self.instance.downtime) for a, b in own
        ]
        down, up = np.array([*spans, (NEVER, NEVER)]).T.copy()
        return down, up

    def _clear_of_downtime(self, begin: Ints, length: Ints) -> Ints:
        down, up = self._stops
        offset = np.arange(self.machines) * _APART
        begin = begin + offset
        for _ in range(_MOST_STOPS_TO_SKIP if len(down) > 1 else 0):
            stop = np.searchsorted(up, begin, side="right")
            if not (meets := down[stop] < begin + length).any():
                break
            begin = np.where(meets, up[stop], begin)
        return begin - offset

    def why_infeasible(self) -> str | None:
        """The reasons that need no search: a job fits nowhere, or cannot keep its deadline even alone."""
        it = self.instance
        for job in np.flatnonzero(~self.usable.any(axis=1))[:1].tolist():
            if not it.processing[job].any():
                return f"{it.jobs[job]} is not eligible for any machine."
            k = int(it.processing[job].argmax())
            r = int(((it.demand_of(job, k) > self.most_capacity) & self.held_in_processing).argmax())
            return (
                f"{it.jobs[job]} fits nowhere: on {it.machines[k]} it needs {it.demand_of(job, k)[r]} of "
                f"{it.resources[r]}, whose capacity is at most {self.most_capacity[r]}."
            )
        for job in np.flatnonzero((it.deadline != NO_DATE) & (self.head > it.deadline))[:1].tolist():
            waiting = ", after the jobs that it waits for" if it.after[job] else ""
            return (
                f"{it.jobs[job]} has its deadline at {it.show_moment(int(it.deadline[job]), end=True)}, "
                f"but cannot end before {it.show_moment(int(self.head[job]), end=True)}{waiting}."
            )
        return None
