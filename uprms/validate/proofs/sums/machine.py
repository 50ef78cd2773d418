"""One machine with time in cells. Cell c stands for the tick c x step, and is covered by what covers that."""

from typing import NamedTuple, TypeVar

import numpy as np

from uprms.model import Instance
from uprms.model.numbers import Ints
from uprms.model.sums import Memory, Prices
from uprms.validate.proofs.facts import Deadline, GaveUp
from uprms.validate.proofs.plant.facts import Option
from uprms.validate.proofs.sums.costs import Job
from uprms.validate.proofs.sums.route import BARRED, Steps

Time = TypeVar("Time", int, Ints)

_MOST_ENTRIES = 40_000_000  # of the tables together, to stay well within 1 GB


class Machine(NamedTuple):
    """All that its routes depend on. Its own jobs are those that take a cell or more on it."""

    job: Ints  # [own job]: its number
    group: Ints  # [own job], sorted
    processing: Ints  # [own job], in ticks
    earliest_end: Ints  # likewise
    ready: Ints  # likewise: the earliest moment for its setup
    setup: Ints  # [own job, previous group], in ticks; the last column is for the machine's first job
    demand: Ints  # [own job, rented resource]
    up_since: Ints  # [cell]: it has been up from that cell until this one


def cell_of(time: Time, step: int) -> Time:
    """The first cell whose tick is no earlier."""
    return -(-time // step)


def machine_of(instance: Instance, k: int, options: dict[int, Option], proof: Prices) -> Machine:
    """`options` has its own jobs."""
    jobs = len(instance.jobs)
    remembered = (np.zeros(jobs, int), instance.family, np.arange(jobs))[proof.memory]
    job = np.array(sorted(options, key=remembered.__getitem__))
    _, first_of_group, group = np.unique(remembered[job], return_index=True, return_inverse=True)
    groups = len(first_of_group) + 1
    if (proof.cells + 10 * groups) * (len(job) + 3 * groups + 2 * len(proof.rents) + 20) > _MOST_ENTRIES:
        raise GaveUp
    _, processing, least_setup, _, end = np.array([options[own] for own in job.tolist()]).T
    ready = 0 * end if instance.rules.setup_before_release else end - processing - least_setup

    setup = np.zeros((len(job), groups), np.int64)
    if proof.memory != Memory.NOTHING:
        setup[:, -1], previous = instance.initial_setup[k, job], job[first_of_group]
        if instance.family_setup is not None:
            setup[:, :-1] = instance.family_setup[k][
                np.ix_(instance.family[previous], instance.family[job])
            ].T
        elif instance.setup is not None:
            setup[:, :-1] = instance.setup[k][np.ix_(previous, job)].T

    is_down = np.zeros(proof.cells + 1, bool)  # in the cell before
    for down, up in instance.downtime[k]:
        is_down[cell_of(down, proof.step) + 1 : cell_of(up, proof.step) + 1] = True
    up_since = np.maximum.accumulate(is_down * np.arange(proof.cells + 1))
    demand = np.array([instance.demand_of(own, k) for own in job.tolist()])[:, _rented(proof)]
    return Machine(job, group, processing, end, ready, setup, demand, up_since)


def steps_of(
    instance: Instance, jobs: list[Job], machine: Machine, proof: Prices, deadline: Deadline
) -> Steps:
    step, cells, rented = proof.step, proof.cells + 1, _rented(proof)
    rent = np.array([np.cumsum([0, *proof.rents[r]]) for r in rented], np.int64).reshape(len(rented), cells)
    in_setup = np.array([instance.held_during(r) != "processing" for r in rented], bool)
    in_processing = np.array([instance.held_during(r) != "setup" for r in rented], bool)
    length = machine.processing // step
    cost = np.full((cells, len(length)), BARRED)
    for own, number in enumerate(machine.job.tolist()):
        deadline.check()
        job, processing, earliest_end = jobs[number], machine.processing[own], machine.earliest_end[own]
        start = np.arange(cell_of(earliest_end - processing, step), cells - length[own])
        end = np.maximum((start - 1) * step + 1 + processing, earliest_end)
        start, end = start[end <= job.latest], end[end <= job.latest]
        paid = (machine.demand[own] * in_processing) @ (rent[:, start + length[own]] - rent[:, start])
        cost[start + length[own], own] = proof.unit * job.costs(end) + paid - proof.prices[number]
    return Steps(
        group=machine.group,
        length=length,
        cost=cost,
        setup=machine.setup // step,
        fee=machine.setup * (proof.unit * instance.objective.setup),
        ready=cell_of(machine.ready, step),
        up_since=machine.up_since,
        crew=(machine.demand * in_setup).T,
        rent=rent,
    )


def _rented(proof: Prices) -> list[int]:
    return [resource for resource, rents in enumerate(proof.rents) if rents]
