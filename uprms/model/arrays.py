"""Checks the shapes, names and numbers of the arrays that an instance is made from."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from uprms.model.errors import InputError
from uprms.model.numbers import Ints, whole


class Axis(NamedTuple):
    kind: str
    names: tuple[str, ...]


def axis(kind: str, prefix: str, count: int, given: Sequence[str] | None) -> Axis:
    if given is None:
        return Axis(kind, tuple(f"{prefix}{number + 1}" for number in range(count)))
    names = tuple(str(name) for name in given)
    if len(names) != count:
        raise InputError(f"{len(names)} names for {count} {kind}s", f"{kind}s")
    for name, uses in Counter(names).items():
        if not name.strip():
            raise InputError(f"{kind} {names.index(name) + 1} has an empty name", f"{kind}s")
        if uses > 1:
            raise InputError(f"the name {name!r} is used {uses} times; names must be unique", f"{kind}s")
    return Axis(kind, names)


def locate(field: str, *axes: Axis) -> Callable[[tuple[int, ...]], str]:
    """Turns an index into a place such as `processing, job J2, machine M1`."""
    return lambda index: ", ".join(
        [field, *(f"{along.kind} {along.names[i]}" for along, i in zip(axes, index, strict=True))]
    )


def numeric(values: ArrayLike, field: str) -> NDArray[Any]:
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O":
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


def _shaped(values: ArrayLike, field: str, *axes: Axis) -> NDArray[Any]:
    array = numeric(values, field)
    shape = tuple(len(along.names) for along in axes)
    if array.shape != shape:
        wanted = " x ".join(f"{len(along.names)} {along.kind}s" for along in axes)
        found = " x ".join(map(str, array.shape)) or "a single number"
        raise InputError(f"expected {wanted}, found {found}", field)
    return array


def table(values: ArrayLike | None, field: str, *axes: Axis, scale: int | None = None) -> Ints:
    if values is None:
        return frozen(np.zeros([len(along.names) for along in axes], np.int64))
    return frozen(whole(_shaped(values, field, *axes), locate(field, *axes), scale=scale))


def demands(values: ArrayLike | None, job: Axis, machine: Axis, resource: Axis) -> Ints:
    array = None if values is None else numeric(values, "demand")
    if array is not None and array.size and not resource.names:
        raise InputError("is given, but there are no resources with a capacity", "demand")
    if array is None or array.ndim < 3:
        return frozen(table(array, "demand", job, resource)[:, None, :])
    by_machine = table(array, "demand", job, resource, machine).transpose(0, 2, 1)
    return frozen(by_machine[:, :1] if (by_machine == by_machine[:, :1]).all() else by_machine)


def setups(values: ArrayLike | None, job: Axis, machine: Axis, scale: int) -> NDArray[np.int32] | None:
    if values is None:
        return None
    axes = (Axis("previous job", job.names), Axis("next job", job.names))
    given = _shaped(values, "setup", machine, *axes)
    result = np.empty(given.shape, np.int32)
    # A machine at a time, so that the temporaries stay small.
    for k, name in enumerate(machine.names):
        block = given[k].copy()
        np.fill_diagonal(block, 0)
        result[k] = whole(block, locate(f"setup, machine {name}", *axes), scale=scale)
    return frozen(result) if result.any() else None
