"""The arrays that the tree search works on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uprms.bnb.prices import Floats, Prices
from uprms.core.tables import Tables
from uprms.model.numbers import Ints


class Problem(NamedTuple):
    processing: Ints  # [job, machine]; 0 where not usable
    setup: NDArray[np.int32]  # as in Tables
    release: Ints
    demand: Ints  # [job, machine, resource]
    capacity: Ints
    least_holding: Ints  # [job, machine]
    lead: Ints  # [machine]: how long before a job takes its resources its setup can begin
    holds: bool
    early: bool
    has_setups: bool


class Path(NamedTuple):
    """All but the last four are by depth, which is the number of jobs placed."""

    last: Ints  # [depth, machine]: its last job, or -1
    free: Ints  # [depth, machine]: when that job ends
    placed: Ints  # the set of jobs, as bits
    owed: Floats  # [depth, row]: the prices of the jobs left; the last column is their load
    branches: Ints  # [depth, branch]: (job, machine, taken, end), the most promising last
    slack: Floats  # [depth, branch]
    open: Ints  # how many branches are left; -1 before they have been listed
    machine: Ints  # [job]; -1 while it is not placed
    end: Ints  # [job]
    running: Ints  # machines, the last to end first
    spare: Ints  # [i, resource]: what the first i of them leave


def make_problem(tables: Tables) -> Problem:
    rules = tables.instance.rules
    shape = (tables.jobs, tables.machines, len(tables.capacity))
    return Problem(
        tables.processing,
        tables.setup,
        tables.instance.release.copy(),
        np.broadcast_to(tables.demand, shape).copy(),
        tables.capacity,
        tables.least_holding,
        tables.setup.max(axis=(1, 2)).astype(np.int64) * (not rules.setup_holds_resources),
        rules.setup_holds_resources,
        rules.setup_before_release,
        tables.has_setups,
    )


def root(tables: Tables, prices: Prices) -> Path:
    n, m = tables.jobs, tables.machines
    return Path(
        last=np.full((n + 1, m), -1),
        free=np.zeros((n + 1, m), np.int64),
        placed=np.zeros(n + 1, np.int64),
        owed=np.tile(np.append(prices.job.sum(axis=0), prices.load.sum()), (n + 1, 1)),
        branches=np.zeros((n, n * m, 4), np.int64),
        slack=np.zeros((n, n * m)),
        open=np.full(n + 1, -1),
        machine=np.full(n, -1),
        end=np.zeros(n, np.int64),
        running=np.zeros(m, np.int64),
        spare=np.zeros((m + 1, len(tables.capacity)), np.int64),
    )
