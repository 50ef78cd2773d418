"""Solves an instance with PyJobShop: `pyjobshop_peer.py INSTANCE SCHEDULE SECONDS WORKERS`.

The instance must be within PyJobShop's rules. SECONDS goes to its solver, so its model building is free.
"""

import sys
from itertools import permutations

import pyjobshop

import uprms


def build(instance: uprms.Instance) -> pyjobshop.Model:
    model = pyjobshop.Model()
    machines = [model.add_machine(name=name) for name in instance.machines]
    resources = [model.add_renewable(capacity) for capacity in instance.capacity.tolist()]
    tasks = [model.add_task(earliest_start=release) for release in instance.release.tolist()]
    for k, machine in enumerate(machines):
        for job, task in enumerate(tasks):
            demand = instance.demand_of(job, k)
            if instance.processing[job, k] and (demand <= instance.capacity).all():
                used = demand.nonzero()[0].tolist()
                needs = [machine, *(resources[resource] for resource in used)]
                model.add_mode(task, needs, int(instance.processing[job, k]), [0, *demand[used].tolist()])
        for previous, job in permutations(range(len(tasks)), 2) if instance.setup is not None else ():
            model.add_setup_time(machine, tasks[previous], tasks[job], instance.setup_time(k, previous, job))
    return model


def main(instance_file: str, schedule_file: str, seconds: str, workers: str) -> None:
    instance = uprms.read(instance_file)
    result = build(instance).solve(time_limit=float(seconds), num_workers=int(workers), display=False)
    if result.status not in (pyjobshop.SolveStatus.OPTIMAL, pyjobshop.SolveStatus.FEASIBLE):
        sys.exit("no schedule found")
    # The machines were added first, so a task's machine is the lowest of its resources.
    jobs = [
        uprms.ScheduledJob(job, instance.machines[min(placed.resources)], start=placed.start, end=placed.end)
        for job, placed in zip(instance.jobs, result.best.tasks, strict=True)
    ]
    uprms.write_schedule(uprms.Schedule(tuple(jobs), result.best.makespan), schedule_file, instance)


if __name__ == "__main__":
    main(*sys.argv[1:])
