"""Times between the user's units, which files hold, and the model's ticks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from uprms.model import Instance
from uprms.model.limits import MAX_TIME
from uprms.model.numbers import TOLERANCE, in_units, whole


def to_ticks(time: float, scale: int, place: str) -> int:
    """A schedule's time. It may be negative: that is for the validator to report."""
    if abs(time) * scale <= MAX_TIME:
        ticks = round(time * scale)
        if abs(time * scale - ticks) <= TOLERANCE or ticks / scale == time:
            return ticks
    size = int(whole(np.array([abs(time)], float), lambda _: place, scale=scale, most=MAX_TIME)[0])
    return size if time > 0 else -size


def listed(ticks: NDArray[Any], scale: int) -> list[Any]:
    """An array of times as nested lists in the user's units."""
    if scale > 1 and ticks.ndim > 1:
        return [listed(row, scale) for row in ticks]
    return ticks.tolist() if scale == 1 else [in_units(tick, scale) for tick in ticks.tolist()]


def processing_rows(instance: Instance) -> list[list[float | None]]:
    """[job][machine], with None where the job is not eligible."""
    return [[time or None for time in row] for row in listed(instance.processing, instance.scale)]
