"""The instance as arrays. A machine's last job counts from 1 here, so that 0 can stand for none."""

import numpy as np

from uprms.model import Instance
from uprms.model.numbers import Ints
from uprms.validate.proofs.facts import Deadline, GaveUp, Refuted, usable_on

NEVER = 2**60  # later than any job need end, and far from an overflow
_MOST_ENTRIES = 10**7


def target_below(bound: int) -> int:
    """When a schedule that beats the bound must have ended."""
    if bound >= NEVER:
        raise Refuted("a schedule ends before the bound")
    return bound - 1


class Shop:
    def __init__(self, instance: Instance, deadline: Deadline) -> None:
        self.jobs, self.machines = jobs, machines = instance.processing.shape
        if machines * jobs * (jobs + len(instance.capacity)) > _MOST_ENTRIES:
            raise GaveUp
        self.rules, self.release, self.capacity = instance.rules, instance.release, instance.capacity
        self.setup = np.zeros((machines, 1 + jobs, jobs), np.int64)  # [machine, last, job]
        self.setup[:, 0] = instance.initial_setup
        if instance.setup is not None:
            self.setup[:, 1:] = instance.setup
        self.has_setups = bool(self.setup.any())
        # How long before a job takes its resources its setup can begin.
        self.lead = self.setup.max(axis=(1, 2)) * (not self.rules.setup_holds_resources)
        # [resource, machine, last]
        self.demand = np.zeros((len(self.capacity), machines, 1 + jobs), np.int64)
        self.demand[:, :, 1:] = instance.demand.T
        self.demand_by_machine = instance.demand.shape[1] > 1

        # [machine, job]. A pair that is not usable takes for ever.
        self.processing = np.full((machines, jobs), NEVER)
        self.least_setup, self.holding, self.ready = np.zeros((3, machines, jobs), np.int64)
        for machine in range(machines):
            deadline.check()
            usable = usable_on(instance, machine)
            pairs = machine, usable.jobs
            self.processing[pairs], self.least_setup[pairs] = instance.processing.T[pairs], usable.least_setup
            self.holding[pairs], self.ready[pairs] = usable.holding, usable.ready
        self.usable = self.processing < NEVER

    def earliest_start(self, free: Ints, setup: Ints, jobs: Ints | int) -> Ints:
        """Of the processing, on a machine that is free from then, if no resource is short."""
        released = self.release[jobs] if self.rules.setup_before_release else self.release[jobs] + setup
        start: Ints = np.maximum(free + setup, released)
        return start
