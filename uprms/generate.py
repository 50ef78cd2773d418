"""Random instances, drawn as in Table 5 of Al-Harkan and Qamhan (2019)."""

from typing import NamedTuple

import numpy as np

from uprms.model import InputError, Instance, Rules
from uprms.model.limits import MAX_NUMBER, check_size
from uprms.model.numbers import Ints

Range = tuple[int, int]


class _Ranges(NamedTuple):
    release: Range
    processing: Range
    setup: Range
    capacity: Range


_GROUPS = {
    "small": _Ranges(release=(1, 30), processing=(10, 20), setup=(1, 4), capacity=(1, 2)),
    "large": _Ranges(release=(1, 200), processing=(20, 50), setup=(4, 10), capacity=(1, 5)),
}


def generate(
    jobs: int,
    machines: int,
    resources: int = 0,
    *,
    group: str = "large",
    seed: int = 0,
    release: Range | None = None,
    processing: Range | None = None,
    setup: Range | None = None,
    capacity: Range | None = None,
    demand: Range | None = None,
    rules: Rules | None = None,
    name: str | None = None,
) -> Instance:
    """Draw every number uniformly from its range, both ends included.

    `group` ("small" or "large") gives the ranges that are not stated. A demand is at most its resource's
    capacity, and by default anything from 0 to that.
    """
    if group not in _GROUPS:
        raise InputError(f"must be small or large, not {group!r}", "group")
    if not 0 <= seed < 2**32:
        raise InputError(f"must be from 0 to {2**32 - 1}, not {seed}", "seed")
    default = _GROUPS[group]
    setup = _checked(setup or default.setup, "setup")
    check_size(jobs, machines, resources, setups=setup[1] > 0)
    # NumPy has frozen this generator's stream, so a seed names the same instance in every version.
    random = np.random.RandomState(seed)

    def draw(span: Range, *shape: int) -> Ints:
        return random.randint(span[0], span[1] + 1, shape, np.int64)

    capacities = draw(_checked(capacity or default.capacity, "capacity"), resources)
    least, most = np.minimum.outer(_checked(demand or (0, MAX_NUMBER), "demand"), capacities)
    return Instance.from_arrays(
        draw(_checked(processing or default.processing, "processing", least=1), jobs, machines),
        release=draw(_checked(release or default.release, "release"), jobs),
        capacity=capacities,
        demand=random.randint(least, most + 1, (jobs, resources), np.int64),
        initial_setup=draw(setup, machines, jobs),
        setup=draw(setup, machines, jobs, jobs) if setup[1] else None,
        rules=rules,
        name=name or f"{group}-n{jobs}-m{machines}-r{resources}-s{seed}",
    )


def _checked(span: Range, what: str, least: int = 0) -> Range:
    if not least <= span[0] <= span[1] <= MAX_NUMBER:
        cause = f"the range {span[0]} to {span[1]} must rise, and lie between {least} and {MAX_NUMBER:,}"
        raise InputError(cause, what)
    return span
