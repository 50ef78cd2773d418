"""Keeps one-off costs out of a worker's runs: loading the solvers, and compiling the kernels."""

from dataclasses import replace

from uprms.campaign.inputs.tasks import Task
from uprms.generate import generate


def rehearsal(task: Task) -> Task:
    """The same contender on a toy of the same kind, which loads what the real run will need."""
    instance = task.instance
    toy = generate(
        4,
        2,
        min(len(instance.resources), 2),
        group="small",
        release=(0, 9 if instance.release.any() else 0),
        setup=(0, 0 if instance.setup is None else 9),
        rules=instance.rules,
    )
    return replace(task, instance=toy, entry=replace(task.entry, time_limit=2.0, iterations=100, workers=1))


def kind(task: Task) -> tuple[object, ...]:
    instance = task.instance
    shape = (bool(instance.resources), bool(instance.release.any()), instance.setup is None)
    return (task.entry.engine, task.entry.options.milp_solver, *shape)
