"""Keeps what CP-SAT is given within what it computes safely."""

import numpy as np

from uprms.core.tables import Tables
from uprms.model.numbers import Ints

# This part of its presolve adds a row's coefficients in 32 bits, and has given false optima (or-tools 5293).
SAFE_PARAMETERS = "presolve_inclusion_work_limit: 0"
_MOST_IN_A_ROW = 2**30
MOST_ENERGY = 2**61


def divisor_for(total: float) -> int:
    """What a redundant row is divided by, if its terms can add up to `total`."""
    return int(total // _MOST_IN_A_ROW) + 1


def in_lowest_terms(tables: Tables, resource: int) -> tuple[Ints, int]:
    """A binding resource's demands and capacity, with the demands' common factor taken out."""
    demand = tables.demand[:, :, resource]
    factor = max(1, int(np.gcd.reduce(demand, axis=None)))
    return demand // factor, int(tables.capacity[resource]) // factor


def is_within_range(tables: Tables, horizon: int) -> bool:
    """Its reasoning on resources multiplies amounts by times, in 64 bits."""
    capacities = (in_lowest_terms(tables, resource)[1] for resource in range(len(tables.capacity)))
    return max(capacities, default=0) * horizon < MOST_ENERGY
