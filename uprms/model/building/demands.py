"""What each job needs of each resource. That has an axis for the machines only if they differ."""

from collections.abc import Sequence
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from uprms.model.building.arrays import check_shape, frozen, numeric, outline, shaped, table
from uprms.model.building.axes import Axis, locate
from uprms.model.errors import InputError
from uprms.model.limits import check_demands_by_machine
from uprms.model.numbers import Ints, whole

# `Instance.demand` has its last two axes the other way round from the argument. Where they are equally long,
# only knowing the array itself can tell.
of_instances: WeakValueDictionary[int, Ints] = WeakValueDictionary()
_LISTS = frozenset({list, tuple, np.ndarray})


def demands(values: Any, job: Axis, machine: Axis, resource: Axis) -> Ints:
    """[job, machine or 0, resource]"""
    shape = () if values is None else outline(values)
    if values is not None and all(shape) and not resource.names:
        raise InputError("is given, but there are no resources with a capacity", "demand")
    if isinstance(values, list | tuple) and (len(shape) > 2 or any(map(_has_a_list, values))):
        check_shape(shape[:2], "demand", job, resource)
    elif len(shape) > 2:
        values = _as_an_argument(values, job, machine, resource)
    else:
        return frozen(table(values, "demand", job, resource)[:, None, :])
    return frozen(_gathered(values, job, machine, resource))


def _has_a_list(row: object) -> bool:
    return isinstance(row, list | tuple) and not _LISTS.isdisjoint(map(type, row))


def _as_an_argument(values: Any, job: Axis, machine: Axis, resource: Axis) -> NDArray[Any]:
    """[job, resource, machine], or [job, resource] if it only repeats itself for each machine."""
    array = numeric(values, "demand")
    if of_instances.get(id(values)) is values:
        array = array.transpose(0, 2, 1)
    n, m, r = (len(along.names) for along in (job, machine, resource))
    if array.shape not in ((n, r, m), (n, r, 1)):
        turned = array.shape in ((n, m, r), (n, 1, r))
        advice = "; a copy of an instance's demand needs .transpose(0, 2, 1)" * turned
        check_shape(array.shape, "demand", job, resource, machine, advice=advice)
    return array[:, :, 0] if array.shape[2] == 1 or not array.strides[2] else array


def _gathered(rows: Sequence[Any], job: Axis, machine: Axis, resource: Axis) -> Ints:
    """A job at a time, so that nothing is as large as the result."""
    result = np.zeros((len(job.names), 1, len(resource.names)), np.int64)
    for j, row in enumerate(rows):
        block = _of_one_job(row, f"demand, job {job.names[j]}", machine, resource)
        if result.shape[1] < len(block) and (block != block[0]).any():
            check_demands_by_machine(len(result), *block.shape)
            result = result.repeat(len(block), axis=1)
        result[j] = block[: result.shape[1]]
    return result


def _of_one_job(row: Any, place: str, machine: Axis, resource: Axis) -> Ints:
    """[machine or 0, resource]"""
    if _has_a_list(row):
        row = [amount if np.iterable(amount) else np.full(len(machine.names), amount) for amount in row]
    axes = (resource, machine) if len(outline(row)) > 1 else (resource,)
    return np.atleast_2d(whole(shaped(row, place, *axes), locate(place, *axes)).T)
