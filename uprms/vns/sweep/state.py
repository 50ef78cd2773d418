"""All that a sweep works on."""

from typing import Annotated, NamedTuple

import numpy as np

from uprms.core.tables import Tables
from uprms.kernels.arrays import Array, Ints1D, Records, record
from uprms.vns.sweep.front import Front, make_front
from uprms.vns.sweep.lines import Lines, make_lines
from uprms.vns.sweep.outlook import Outlook, make_outlook
from uprms.vns.sweep.rebuild import Bench, make_bench

_NOW = record(
    horizon=int,  # 0 while nothing is packed, and ENDLESS once all is
    frozen=int,  # the steps that stay as they are
    steps=int,  # those before the horizon
    stage=int,  # how often the horizon has moved
    stages=int,  # how often it will
    estimate=float,  # of the makespan
    warmth=float,  # of this sweep; 1 is the usual
    unit=float,  # about what a misplaced job adds to the makespan, times the warmth
    heat=float,
    crowding=float,  # the price of the square of a change in a machine's load
    target=int,  # the least makespan of this sweep
    record=int,  # and of all sweeps
)


class Sweep(NamedTuple):
    lines: Lines
    front: Front
    outlook: Outlook
    bench: Bench
    now: Annotated[Records, Array(_NOW)]  # one row
    lottery: Ints1D  # each machine, once for each job there that is not frozen
    best_machine: Ints1D  # [job]
    best_end: Ints1D  # [job]
    latest_release: int


def make_sweep(tables: Tables) -> Sweep:
    n, m = tables.jobs, tables.machines
    lottery, best_machine, best_end = np.zeros((3, n), np.int64)
    return Sweep(
        make_lines(n, m, len(tables.capacity)),
        make_front(n, m),
        make_outlook(tables),
        make_bench(m),
        np.zeros(1, _NOW),
        lottery,
        best_machine,
        best_end,
        int(tables.instance.release.max()),
    )
