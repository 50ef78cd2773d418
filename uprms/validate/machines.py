"""Checks one job against its machine, its release date and the stated times of the jobs before it."""

from collections.abc import Iterator

from uprms.model import Instance, Violation
from uprms.model import ViolationKind as Kind
from uprms.validate.timeline import Slot


def check_slot(instance: Instance, slot: Slot) -> Iterator[Violation]:
    if slot.job is None:
        return
    yield from _check_processing(instance, slot)
    too_early = list(_check_machine_is_free(instance, slot))
    yield from too_early
    # A job that starts too early leaves no room for an unstated setup either; that is the same mistake.
    if not too_early or slot.entry.setup_start is not None:
        yield from _check_setup(instance, slot)
    yield from _check_release(instance, slot, int(instance.release[slot.job]))


def _check_processing(instance: Instance, slot: Slot) -> Iterator[Violation]:
    job, machine, show = slot.entry.job, slot.entry.machine, instance.in_units
    start, end = slot.start, slot.end
    if slot.processing == 0:
        message = f"{job} is not eligible for {machine}."
        yield Violation(Kind.INELIGIBLE_MACHINE, message, (job,), machine, None, start, end)
    elif end - start != slot.processing:
        message = (
            f"{job} is processed for {show(end - start)} on {machine}, from {show(start)} to {show(end)}, "
            f"but takes {show(slot.processing)} there."
        )
        yield Violation(
            Kind.WRONG_DURATION, message, (job,), machine, None, start, end, end - start, slot.processing
        )


def _check_machine_is_free(instance: Instance, slot: Slot) -> Iterator[Violation]:
    job, machine, show = slot.entry.job, slot.entry.machine, instance.in_units
    begin = slot.setup_start
    if begin < 0:
        message = f"{job} takes {machine} at {show(begin)}; nothing can happen before time 0."
        yield Violation(Kind.NEGATIVE_TIME, message, (job,), machine, None, begin, 0, begin, 0)
    elif slot.blocker is not None and begin < slot.free:
        free = slot.free
        message = f"{job} takes {machine} at {show(begin)}, but {slot.blocker} holds it until {show(free)}."
        yield Violation(
            Kind.OVERLAP, message, (slot.blocker, job), machine, None, begin, min(free, slot.end), begin, free
        )


def _check_setup(instance: Instance, slot: Slot) -> Iterator[Violation]:
    job, machine, show = slot.entry.job, slot.entry.machine, instance.in_units
    room = slot.start - slot.setup_start
    if room < slot.setup:
        jobs = (job,) if slot.after is None else (slot.after, job)
        position = "as the first job" if slot.after is None else f"after {slot.after}"
        message = (
            f"{job} needs a setup of {show(slot.setup)} on {machine} {position}, "
            f"but has {show(room)} before it starts at {show(slot.start)}."
        )
        yield Violation(
            Kind.SETUP_TOO_SHORT, message, jobs, machine, None, slot.setup_start, slot.start, room, slot.setup
        )


def _check_release(instance: Instance, slot: Slot, release: int) -> Iterator[Violation]:
    job, machine, show = slot.entry.job, slot.entry.machine, instance.in_units
    if instance.rules.setup_before_release:
        step, moment = "processing", slot.start
    else:
        step, moment = "setup", slot.setup_start
    # A moment before time 0 has been reported as that.
    if 0 <= moment < release:
        message = f"{job} starts its {step} at {show(moment)}, before its release at {show(release)}."
        yield Violation(Kind.RELEASE_DATE, message, (job,), machine, None, moment, release, moment, release)
