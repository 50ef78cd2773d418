"""Prices every arc, in integers, as the checker of a JointProof does."""

from typing import Annotated, NamedTuple

import numpy as np

from uprms.core.never import NEVER
from uprms.kernels import inline, kernel
from uprms.kernels.arrays import Array, Ints1D, Ints2D, Records, ShortInts3D, record

FIRST = -1  # in place of the job before
ARC = record(cost=int, machine=int, before=int, job=int)
Arcs = Annotated[Records, Array(ARC, 2)]


class Network(NamedTuple):
    processing: Ints2D  # [machine, job]; 0 where not usable
    setup: ShortInts3D  # as in Tables
    family: Ints1D  # [job]
    horizon: int  # no longer arc is needed


class Charges(NamedTuple):
    setup: Ints2D  # [machine, job]: for each tick of its setup
    arrival: Ints2D  # [machine, job]: all else that depends only on where an arc leads, less the job's price
    refund: Ints2D  # [machine, job]: for entering its family
    toll: Ints2D  # [machine, job]
    opening: Ints1D  # [machine]


@inline
def _keep(arcs: Records, place: int, cost: int, k: int, before: int, job: int) -> None:
    arc = arcs[place]
    if cost < arc.cost:
        arc.cost, arc.machine, arc.before, arc.job = cost, k, before, job


@kernel
def cheapest_arcs(network: Network, charges: Charges, into: Arcs, out_of: Arcs) -> None:
    """For each [machine, job], the cheapest arc into it and out of it."""
    m, n = into.shape
    for k in range(m):
        for before in range(FIRST, n):
            if before != FIRST and not network.processing[k, before]:
                continue
            toll = charges.opening[k] if before == FIRST else charges.toll[k, before]
            for job in range(n):
                setup, processing = np.int64(network.setup[k, before + 1, job]), network.processing[k, job]
                if job == before or not processing or setup + processing > network.horizon:
                    continue
                cost = toll + setup * charges.setup[k, job] + charges.arrival[k, job]
                if before == FIRST or network.family[before] != network.family[job]:
                    cost -= charges.refund[k, job]
                _keep(into[k], job, cost, k, before, job)
                if before != FIRST:
                    _keep(out_of[k], before, cost, k, before, job)


def no_arcs(*shape: int) -> Records:
    arcs = np.zeros(shape, ARC)
    arcs["cost"] = NEVER
    return arcs
