"""Checks the shapes and numbers of the arrays that an instance is made from."""

from collections.abc import Mapping
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from uprms.model.building.axes import Axis, aligned, locate, one_each
from uprms.model.errors import InputError
from uprms.model.numbers import Ints, whole

# `Instance.demand` has its last two axes the other way round from the argument. Where they are equally long,
# only knowing the array itself can tell.
instances_demands: WeakValueDictionary[int, Ints] = WeakValueDictionary()


def numeric(values: Any, field: str) -> NDArray[Any]:
    """NaN stands for None, and for whatever is masked or missing."""
    try:
        if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
            values = np.where(np.ma.getmaskarray(values), np.nan, values.data)
        array = np.asarray(values)
        if array.dtype.kind == "O":
            if hasattr(values, "isna"):
                array = np.where(np.asarray(values.isna()), np.nan, array)
            array = array.astype(np.float64)
    except (ValueError, TypeError, OverflowError):
        raise InputError("must be numbers, in rows of equal length", field) from None
    if array.dtype.kind not in "iuf":
        raise InputError("must be numbers", field)
    return array


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array = np.ascontiguousarray(array)
    array.flags.writeable = False
    return array


def shaped(values: Any, field: str, *axes: Axis) -> NDArray[Any]:
    if isinstance(values, list | tuple) and len(axes) == 3:
        values = [aligned(block, field, *axes[1:]) for block in values]
    array = numeric(aligned(values, field, *axes), field)
    shape = tuple(len(along.names) for along in axes)
    if array.shape != shape:
        wanted = " x ".join(f"{len(along.names)} {along.plural}" for along in axes)
        found = " x ".join(map(str, array.shape)) or "a single number"
        raise InputError(f"expected {wanted}, found {found}", field)
    return array


def table(values: Any, field: str, *axes: Axis, scale: int | None = None) -> Ints:
    if values is None:
        return frozen(np.zeros([len(along.names) for along in axes], np.int64))
    return frozen(whole(shaped(values, field, *axes), locate(field, *axes), scale=scale))


def with_gaps(values: Any, field: str, along: Axis, absent: int, scale: int | None = None) -> Ints:
    """One number for each name, and `absent` where none is given."""
    if values is None or isinstance(values, Mapping):
        values = one_each(values, field, along)
    array = shaped(values, field, along)
    gaps = np.isnan(array)
    return frozen(np.where(gaps, absent, whole(np.where(gaps, 0, array), locate(field, along), scale=scale)))


def demands(values: Any, job: Axis, machine: Axis, resource: Axis) -> Ints:
    array = None if values is None else numeric(values, "demand")
    if array is not None and array.size and not resource.names:
        raise InputError("is given, but there are no resources with a capacity", "demand")
    if array is None or array.ndim < 3:
        return frozen(table(values, "demand", job, resource)[:, None, :])
    if instances_demands.get(id(values)) is values:
        values = array.transpose(0, 2, 1)
        if values.shape[2] == 1:
            return demands(values[:, :, 0], job, machine, resource)
    by_machine = table(values, "demand", job, resource, machine).transpose(0, 2, 1)
    return frozen(by_machine[:, :1] if (by_machine == by_machine[:, :1]).all() else by_machine)


def setups(values: Any, job: Axis, machine: Axis, scale: int) -> NDArray[np.int32] | None:
    if values is None:
        return None
    axes = (job._replace(kind="previous job"), job._replace(kind="next job"))
    given = shaped(values, "setup", machine, *axes)
    result = np.empty(given.shape, np.int32)
    # A machine at a time, so that the temporaries stay small.
    for k, name in enumerate(machine.names):
        block = given[k].copy()
        np.fill_diagonal(block, 0)
        result[k] = whole(block, locate(f"setup, machine {name}", *axes), scale=scale)
    return frozen(result) if result.any() else None
