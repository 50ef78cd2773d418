"""Demands by machine, in each form that `from_arrays` takes."""

import numpy as np
import pandas as pd
import pytest

from uprms import InputError, Instance

NAMES = {"machines": ["Saw", "Mill", "Lathe"], "resources": ["crew", "crane"]}
FULL = [[[1, 1, 1], [2, 2, 2]], [[3, 4, 5], [6, 6, 6]]]


def shop(demand):
    return Instance.from_arrays(np.ones((2, 3)), capacity=[9, 9], demand=demand, **NAMES)


@pytest.mark.parametrize(
    "demand",
    [
        FULL,
        np.array(FULL, float),
        [[1, 2], [[3, 4, 5], 6]],
        [[1, 2], [np.array([3, 4, 5]), 6]],
        [FULL[0], pd.DataFrame([[6, 6, 6], [5, 3, 4]], ["crane", "crew"], ["Lathe", "Saw", "Mill"])],
    ],
)
def test_every_form_gives_the_same(demand):
    assert shop(demand).demand.tolist() == [[[1, 2]] * 3, [[3, 6], [4, 6], [5, 6]]]


def test_what_is_the_same_on_all_machines_is_kept_once():
    plain = np.array([[1, 2], [3, 4]])
    column = plain[:, :, None]
    for demand in (column, column.repeat(3, 2), np.broadcast_to(column, (2, 2, 3)), [[1, 2], [[3] * 3, 4]]):
        assert shop(demand).demand.tolist() == [[[1, 2]], [[3, 4]]]


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        ([[1, 2], [[3, -4, 5], 6]], "demand, job J2, resource crew, machine Mill: -4 is below 0"),
        ([[1, 0.5], [[3, 4, 5], 6]], "demand, job J1, resource crane: 0.5 is not a whole number"),
        ([[1, 2], [[3, 4], [5, 6]]], "demand, job J2: expected 2 resources x 3 machines, found 2 x 2"),
        ([[1, 2], [[3, 4, 5], "6"]], "demand, job J2: must be numbers"),
        ([[1, 2], [[3, 4], 6]], "demand, job J2: must be numbers, in rows of equal length"),
        (FULL[:1], "demand: expected 2 jobs x 2 resources, found 1 x 2"),
    ],
)
def test_a_fault_is_placed(demand, message):
    with pytest.raises(InputError, match=message):
        shop(demand)


@pytest.mark.parametrize("demand", [FULL, [[1, 2], [3, 4]]])
def test_a_copy_of_an_instances_demand_is_told_to_turn_and_then_fits(demand):
    copy = shop(demand).demand.copy()
    with pytest.raises(InputError, match=r"needs \.transpose\(0, 2, 1\)"):
        shop(copy)
    assert shop(copy.transpose(0, 2, 1)).demand.tolist() == copy.tolist()
