"""What holds of a job on a machine in every feasible schedule. The proofs are checked against these alone."""

import time
from dataclasses import dataclass

import numpy as np

from uprms.model import Instance


class Refuted(Exception):
    """The proof does not show what it claims. The argument says why."""


class GaveUp(Exception):
    """The check needs more time or memory than it has."""


@dataclass(frozen=True)
class Deadline:
    moment: float  # of time.monotonic

    def check(self) -> None:
        if time.monotonic() > self.moment:
            raise GaveUp


def usable_jobs(instance: Instance, machine: int) -> list[int]:
    """Those that are eligible there, and whose demand is within the capacities."""
    demand = instance.demand[:, min(machine, instance.demand.shape[1] - 1)]
    fits = (demand <= instance.capacity).all(axis=1)
    jobs: list[int] = np.flatnonzero(fits & (instance.processing[:, machine] > 0)).tolist()
    return jobs


def setups_after(instance: Instance, machine: int, job: int, usable: list[int]) -> dict[int, int]:
    """The job's setup after each other job that can run there."""
    column = None if instance.setup is None else instance.setup[machine, :, job].tolist()
    return {previous: column[previous] if column else 0 for previous in usable if previous != job}


def least_setup_after_a_job(instance: Instance, machine: int, job: int, usable: list[int]) -> list[int]:
    """One number, or none if no other job can run there."""
    if len(usable) == 1:
        return []
    return [0] if instance.setup is None else [min(setups_after(instance, machine, job, usable).values())]


def least_setup(instance: Instance, machine: int, job: int, usable: list[int]) -> int:
    return min(
        [instance.setup_time(machine, None, job), *least_setup_after_a_job(instance, machine, job, usable)]
    )


def earliest_end(instance: Instance, machine: int, job: int, setup: int) -> int:
    """The job cannot end sooner, if its setup takes at least this long."""
    release = int(instance.release[job])
    start = max(release, setup) if instance.rules.setup_before_release else release + setup
    return start + int(instance.processing[job, machine])
