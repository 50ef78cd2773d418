"""Sweeps over the moments at which jobs take and return a resource, or its capacity changes."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from uprms.model import Instance, Violation
from uprms.model import ViolationKind as Kind
from uprms.validate.timeline import Slot

_NAMES_IN_A_MESSAGE = 8


@dataclass
class _Overload:
    """An unbroken stretch above the capacity. `use` and `capacity` are those of its worst moment."""

    start: int
    use: int
    capacity: int
    holders: set[int]


def check_resources(instance: Instance, slots: list[Slot]) -> Iterator[Violation]:
    known = [(slot, slot.job) for slot in slots if slot.job is not None]
    demands = [instance.demand_of(job, slot.machine).tolist() for slot, job in known]
    for resource, name in enumerate(instance.resources):
        held = instance.held_during(resource)
        amounts = [demand[resource] for demand in demands]
        changes: dict[int, list[int]] = defaultdict(
            list
        )  # a holder takes at its first, and returns at its second
        for holder, (slot, _) in enumerate(known):
            begin = slot.start if held == "processing" else slot.setup_start
            end = slot.start if held == "setup" else slot.end
            if amounts[holder] and begin < end:
                changes[begin].append(holder)
                changes[end].append(holder)
        for overload, end in _overloads(changes, amounts, instance, resource):
            jobs = tuple(known[holder][0].entry.job for holder in sorted(overload.holders))
            yield _violation(instance, name, jobs, overload, end)


def _overloads(
    changes: dict[int, list[int]], amounts: list[int], instance: Instance, resource: int
) -> Iterator[tuple[_Overload, int]]:
    """Each with its end."""
    capacity, calendar = int(instance.capacity[resource]), instance.calendar[resource]
    steps = {end: capacity for _, end, _ in calendar} | {begin: then for begin, _, then in calendar}
    holding: set[int] = set()
    use = 0
    overload: _Overload | None = None
    for time in sorted(changes.keys() | steps.keys()):
        # Intervals are half-open, so all that happens at one moment is applied before the use is looked at.
        capacity = steps.get(time, capacity)
        for holder in changes[time]:
            use += -amounts[holder] if holder in holding else amounts[holder]
            holding ^= {holder}
        if use <= capacity:
            if overload is not None:
                yield overload, time
            overload = None
        elif overload is not None:
            overload.holders.update(holding.intersection(changes[time]))
            if use - capacity > overload.use - overload.capacity:
                overload.use, overload.capacity = use, capacity
        else:
            overload = _Overload(time, use, capacity, set(holding))


def _violation(
    instance: Instance, resource: str, jobs: tuple[str, ...], overload: _Overload, end: int
) -> Violation:
    start, use, capacity = overload.start, overload.use, overload.capacity
    names = ", ".join(jobs[:_NAMES_IN_A_MESSAGE])
    if len(jobs) > _NAMES_IN_A_MESSAGE:
        names += f" and {len(jobs) - _NAMES_IN_A_MESSAGE} more"
    message = (
        f"{resource} is overloaded from {instance.show_moment(start)} "
        f"to {instance.show_moment(end, end=True)}: "
        f"its use reaches {use} against a capacity of {capacity}, held by {names}."
    )
    return Violation(Kind.RESOURCE_OVERLOAD, message, jobs, None, resource, start, end, use, capacity)
