"""The way back: the arguments from which `Instance.from_arrays` builds an equal instance."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from uprms.model.limits import NO_DATE
from uprms.model.numbers import Ints

if TYPE_CHECKING:
    from uprms.model.instance import Instance


def arguments_of(it: "Instance") -> dict[str, Any]:
    """Times are in the user's units."""

    def times(ticks: NDArray[Any] | None) -> Any:
        return ticks if ticks is None or it.scale == 1 else ticks / it.scale

    def dates(ticks: Ints) -> Any:
        return np.where(ticks == NO_DATE, np.nan, times(ticks))

    def family_names(numbers: Ints) -> list[str | None]:
        return [it.families[number] if number >= 0 else None for number in numbers.tolist()]

    by_family = it.family_setup
    return {
        **{key: getattr(it, key) for key in ("name", "jobs", "machines", "resources", "families", "rules")},
        **{key: getattr(it, key) for key in ("scale", "objective", "time", "capacity", "weight", "held")},
        "processing": np.where(it.processing > 0, times(it.processing), np.nan),
        "release": times(it.release if it.machine_release is None else it.machine_release),
        "demand": it.demand[:, 0] if it.demand.shape[1] == 1 else it.demand.transpose(0, 2, 1),
        "setup": times(it.setup),
        "initial_setup": times(it.initial_setup * (it.machine_family < 0)[:, None]),
        "due": dates(it.due),
        "deadline": dates(it.deadline),
        "after": [[it.jobs[other] for other in others] for others in it.after],
        "family": family_names(it.family),
        "machine_family": family_names(it.machine_family),
        "family_setup": times(
            by_family if by_family is None or (by_family != by_family[0]).any() else by_family[0]
        ),
        "downtime": [[[*map(it.in_units, span)] for span in spans] for spans in it.downtime],
        "calendar": [[[*map(it.in_units, row[:2]), row[2]] for row in rows] for rows in it.calendar],
    }
