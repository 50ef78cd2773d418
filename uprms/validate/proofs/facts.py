"""What holds of a job on a machine in every feasible schedule. The proofs are checked against these alone."""

import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from uprms.model import Instance
from uprms.model.limits import MAX_NUMBER
from uprms.model.numbers import Ints

_NO_SETUP = MAX_NUMBER + 1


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


def least_setups_after_a_job(instance: Instance, machine: int, usable: list[int]) -> Ints:
    """[usable job]: after any other that can run there. With no other, it is longer than any setup."""
    if len(usable) < 2 or instance.setup is None:
        return np.full(len(usable), _NO_SETUP if len(usable) < 2 else 0)
    among = instance.setup[machine][np.ix_(usable, usable)]
    np.fill_diagonal(among, _NO_SETUP)
    least: Ints = among.min(axis=0)
    return least


def earliest_ends(instance: Instance, machine: int, jobs: list[int], setups: Ints) -> Ints:
    """These jobs cannot end sooner, if their setups take at least this long."""
    release = instance.release[jobs]
    start = np.maximum(release, setups) if instance.rules.setup_before_release else release + setups
    ends: Ints = start + instance.processing[jobs, machine]
    return ends


class Usable(NamedTuple):
    """The jobs that are usable on one machine."""

    jobs: list[int]
    least_setup: Ints
    holding: Ints  # up to its end, a job holds the machine and its resources at least this long
    ready: Ints  # that stretch begins no sooner


def usable_on(instance: Instance, machine: int) -> Usable:
    jobs = usable_jobs(instance, machine)
    setups = np.minimum(
        instance.initial_setup[machine, jobs], least_setups_after_a_job(instance, machine, jobs)
    )
    holding = instance.processing[jobs, machine] + setups * instance.rules.setup_holds_resources
    return Usable(jobs, setups, holding, earliest_ends(instance, machine, jobs, setups) - holding)
