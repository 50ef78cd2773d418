"""The paper's two-part solution (section IV-A), and stage one, which builds the first (section IV-B)."""

from typing import NamedTuple

import numpy as np

from uprms.core.never import NEVER
from uprms.core.tables import Tables
from uprms.kernels import inline
from uprms.kernels.arrays import Ints1D
from uprms.model.numbers import Ints


class Solution(NamedTuple):
    # The first part, Figure 3: a machine's sequence is its jobs as they stand in `order`.
    machine: Ints1D  # [job]
    order: Ints1D
    # The second part, Figure 4, which is independent of the first.
    priority: Ints1D  # [job]: 0 is the highest


def in_priority_order(machine: Ints, order: Ints) -> Solution:
    """The solution whose priorities and machine sequences both follow `order`."""
    return Solution(machine.astype(np.int64), order.astype(np.int64), np.argsort(order).astype(np.int64))


def first_stage(tables: Tables, rule: str, seed: int) -> Solution:
    """Each job on its fastest machine, ranked by the rule. "none" draws machines and priorities at random."""
    if rule == "none":
        random = np.random.RandomState(seed)
        machine = np.where(tables.usable, random.random(tables.usable.shape), -1).argmax(axis=1)
        return in_priority_order(machine, random.permutation(tables.jobs))
    processing = np.where(tables.usable, tables.processing, NEVER)
    fastest = processing.min(axis=1)
    key = {"erd": tables.instance.release, "spt": fastest, "lpt": -fastest}[rule]
    return in_priority_order(processing.argmin(axis=1), np.argsort(key, kind="stable"))


@inline
def copy(source: Solution, target: Solution) -> None:
    for job in range(len(source.order)):
        target.machine[job] = source.machine[job]
        target.order[job] = source.order[job]
        target.priority[job] = source.priority[job]
