"""Times for the cells of a table that we write: on the user's own clock, where that loses nothing."""

from datetime import timedelta

from uprms.formats.cells.grids import Cell
from uprms.model import Instance
from uprms.model.time_axis import SECONDS, iso


def moment_cell(instance: Instance, time: float, *, end: bool = False) -> Cell:
    """`time` is in the user's units. It stays a number if a clock's seconds could not state it."""
    axis = instance.time
    if axis is None or axis.origin is None:
        return duration_cell(instance, time)
    moment = axis.at(time, end=end)
    if (
        moment is None
        or moment.microsecond
        or not 1904 < moment.year < 9000
        or not _whole_seconds(instance, time)
    ):
        return time
    return iso(moment, " ") if moment.tzinfo else moment  # a spreadsheet has no offsets


def duration_cell(instance: Instance, time: float) -> Cell:
    axis = instance.time
    if axis and axis.style and 0 <= time * SECONDS[axis.unit] < 10**9 and _whole_seconds(instance, time):
        return timedelta(seconds=round(time * SECONDS[axis.unit]))
    return time


def _whole_seconds(instance: Instance, time: float) -> bool:
    assert instance.time is not None
    seconds = time * SECONDS[instance.time.unit]
    return abs(seconds - round(seconds)) < 1e-7
