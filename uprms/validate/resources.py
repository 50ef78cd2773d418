"""Sweeps over the moments at which jobs take and return each resource."""

from collections.abc import Iterator
from itertools import groupby

from uprms.model import Instance, Violation
from uprms.model import ViolationKind as Kind
from uprms.validate.timeline import Slot

_NAMES_IN_A_MESSAGE = 8


def check_resources(instance: Instance, slots: list[Slot]) -> Iterator[Violation]:
    holders: list[tuple[str, list[int]]] = []  # (job, demand of each resource)
    events: list[tuple[int, int]] = []  # (time, holder); it takes at its first and returns at its second
    for slot in slots:
        begin = slot.setup_start if instance.rules.setup_holds_resources else slot.start
        if slot.job is not None and begin < slot.end:
            events += [(begin, len(holders)), (slot.end, len(holders))]
            holders.append((slot.entry.job, instance.demand_of(slot.job, slot.machine).tolist()))
    # Intervals are half-open, so all that happens at one moment is applied before the use is looked at.
    moments = [
        (time, [holder for _, holder in group]) for time, group in groupby(sorted(events), lambda e: e[0])
    ]
    for resource, capacity in enumerate(instance.capacity.tolist()):
        amounts = [demand[resource] for _, demand in holders]
        for start, end, peak, involved in _overloads(moments, amounts, capacity):
            jobs = tuple(holders[holder][0] for holder in involved)
            yield _violation(instance, instance.resources[resource], jobs, start, end, peak, capacity)


def _overloads(
    moments: list[tuple[int, list[int]]], amounts: list[int], capacity: int
) -> Iterator[tuple[int, int, int, list[int]]]:
    """Each unbroken stretch above the capacity: its start, its end, its peak and who holds during it."""
    holding: set[int] = set()
    use = 0
    stretch: tuple[int, int, set[int]] | None = None
    for time, changes in moments:
        for holder in changes:
            if holder in holding:
                holding.remove(holder)
                use -= amounts[holder]
            elif amounts[holder]:
                holding.add(holder)
                use += amounts[holder]
        if stretch is None:
            if use > capacity:
                stretch = (time, use, set(holding))
            continue
        start, peak, involved = stretch
        if use > capacity:
            involved.update(holding.intersection(changes))
            stretch = (start, max(peak, use), involved)
        else:
            yield start, time, peak, sorted(involved)
            stretch = None


def _violation(
    instance: Instance, resource: str, jobs: tuple[str, ...], start: int, end: int, peak: int, capacity: int
) -> Violation:
    names = ", ".join(jobs[:_NAMES_IN_A_MESSAGE])
    if len(jobs) > _NAMES_IN_A_MESSAGE:
        names += f" and {len(jobs) - _NAMES_IN_A_MESSAGE} more"
    message = (
        f"{resource} is overloaded from {instance.in_units(start)} to {instance.in_units(end)}: "
        f"its use reaches {peak} against a capacity of {capacity}, held by {names}."
    )
    return Violation(Kind.RESOURCE_OVERLOAD, message, jobs, None, resource, start, end, peak, capacity)
