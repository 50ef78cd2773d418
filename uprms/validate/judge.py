"""Runs every check on a schedule."""

from collections import Counter
from collections.abc import Iterator

from uprms.model import Instance, Schedule, ScheduledJob, Verdict, Violation
from uprms.model import ViolationKind as Kind
from uprms.validate.machines import check_slot
from uprms.validate.resources import check_resources
from uprms.validate.timeline import lay_out


def judge(instance: Instance, schedule: Schedule) -> Verdict:
    slots = lay_out(instance, schedule)
    violations = [
        *_check_names(instance, schedule),
        *(violation for slot in slots for violation in check_slot(instance, slot)),
        *check_resources(instance, slots),
    ]
    makespan = max((slot.end for slot in slots), default=None)
    claim, unconfirmed = schedule.makespan, None
    if claim is not None and makespan is not None and claim != makespan:
        if schedule.timing != "chosen":
            message = (
                f"The schedule claims a makespan of {instance.in_units(claim)}, "
                f"but its last job ends at {instance.in_units(makespan)}."
            )
            violations.append(Violation(Kind.FALSE_MAKESPAN, message, found=claim, required=makespan))
        elif claim < makespan:
            # Another timing of the same sequences may reach it. A later end can always be had by waiting.
            unconfirmed = claim
    judged = tuple(
        ScheduledJob(s.entry.job, s.entry.machine, setup_start=s.setup_start, start=s.start, end=s.end)
        for s in slots
    )
    return Verdict(
        makespan=makespan,
        violations=tuple(violations),
        schedule=Schedule(judged, makespan),
        unconfirmed_makespan=unconfirmed,
        notes=schedule.notes,
    )


def _check_names(instance: Instance, schedule: Schedule) -> Iterator[Violation]:
    jobs, machines = set(instance.jobs), set(instance.machines)
    listed = Counter(entry.job for entry in schedule.jobs)
    for job in instance.jobs:
        if job not in listed:
            yield Violation(Kind.MISSING_JOB, f"{job} is not in the schedule.", (job,))
    for job, times in listed.items():
        if job not in jobs:
            yield Violation(Kind.UNKNOWN_JOB, f"The instance has no job {job}.", (job,))
        elif times > 1:
            yield Violation(
                Kind.DUPLICATE_JOB, f"{job} is scheduled {times} times; it must run once.", (job,)
            )
    for entry in schedule.jobs:
        if entry.machine not in machines:
            message = f"{entry.job} is on {entry.machine}, but the instance has no such machine."
            yield Violation(Kind.UNKNOWN_MACHINE, message, (entry.job,), entry.machine)
