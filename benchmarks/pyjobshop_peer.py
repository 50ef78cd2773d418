"""Solves an instance with PyJobShop: `pyjobshop_peer.py INSTANCE SCHEDULE SECONDS WORKERS`.

The instance must be within PyJobShop's rules. SECONDS goes to its solver, so its model building is free.
"""

import sys
from itertools import permutations

import pyjobshop

import uprms
from uprms.model import NO_DATE

_TERMS = {
    "makespan": "weight_makespan",
    "tardiness": "weight_total_tardiness",
    "tardy_jobs": "weight_tardy_jobs",
    "completion": "weight_total_flow_time",  # the same, since we state releases for tasks, not for jobs
    "setup": "weight_total_setup_time",
}


def _task(model: pyjobshop.Model, instance: uprms.Instance, job: int) -> pyjobshop.Task:
    release, due, deadline = (
        int(dates[job]) for dates in (instance.release, instance.due, instance.deadline)
    )
    if not instance.is_plant:
        return model.add_task(earliest_start=release)
    owner = model.add_job(int(instance.weight[job]), due_date=min(due, pyjobshop.MAX_VALUE))
    limits = {} if deadline == NO_DATE else {"latest_end": deadline}
    return model.add_task(owner, earliest_start=release, **limits)


def build(instance: uprms.Instance) -> pyjobshop.Model:
    model = pyjobshop.Model()
    machines = [model.add_machine(breaks=list(downtime)) for downtime in instance.downtime]
    resources = [model.add_renewable(capacity) for capacity in instance.capacity.tolist()]
    tasks = [_task(model, instance, job) for job in range(len(instance.jobs))]
    has_setups = instance.setup is not None or instance.family_setup is not None
    for k, machine in enumerate(machines):
        for job, task in enumerate(tasks):
            demand = instance.demand_of(job, k)
            if instance.processing[job, k] and (demand <= instance.capacity).all():
                used = demand.nonzero()[0].tolist()
                needs = [machine, *(resources[resource] for resource in used)]
                model.add_mode(task, needs, int(instance.processing[job, k]), [0, *demand[used].tolist()])
        for previous, job in permutations(range(len(tasks)), 2) if has_setups else ():
            model.add_setup_time(machine, tasks[previous], tasks[job], instance.setup_time(k, previous, job))
    for task, others in zip(tasks, instance.after, strict=True):
        for other in others:
            model.add_end_before_start(tasks[other], task)
    weights = {
        term: weight for term, weight in instance.objective.weights().items() if has_setups or term != "setup"
    }
    model.set_objective(**{_TERMS[term]: weight for term, weight in weights.items()})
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
