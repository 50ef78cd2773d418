"""The bound of a Queue: what the jobs pay for their ends and their work, less the price of all the time."""

from itertools import accumulate

import numpy as np

from uprms.model import Instance
from uprms.model.sums import Queue
from uprms.validate.proofs.facts import Deadline, Refuted
from uprms.validate.proofs.plant.facts import Facts
from uprms.validate.proofs.sums.costs import Job, fit_64_bits


def shown_by_queue(
    instance: Instance, facts: Facts, jobs: list[Job], queue: Queue, deadline: Deadline
) -> int:
    """A bound on the costs of the jobs' ends."""
    resource, weights, unit, step, _ = queue
    if min([unit - 1, step - 1, *weights, *queue.prices]) < 0:
        raise Refuted("a weight or a price is negative, or the unit or the step is not positive")
    if resource is None and len(weights) != len(instance.machines):
        raise Refuted("it needs one weight for each machine")
    if resource is not None and resource not in range(len(instance.resources)):
        raise Refuted(f"there is no resource number {resource}")
    windows, dearest = len(queue.prices), max([1, *queue.prices])
    fit_64_bits(step * (windows + 1), dearest)
    prices, starts = np.array([*queue.prices, 0]), np.arange(windows + 1) * step
    held = "both" if resource is None else instance.held_during(resource)
    in_setup, in_processing = held != "processing", held != "setup"
    paid = 0
    for number, (job, options) in enumerate(zip(jobs, facts.options, strict=True)):
        deadline.check()
        rates = weights if resource is None else _demands(instance, number, resource)
        work = min(rates[o.machine] * (in_setup * o.setup + in_processing * o.processing) for o in options)
        begin = min(o.end - o.processing - in_setup * o.setup for o in options)
        fit_64_bits(unit, unit * job.dearest, work * dearest)
        first = min(begin // step, windows)
        open_to_it = slice(first, max(first, (job.latest - 1) // step) + 1)
        ends = np.maximum(starts[open_to_it] + 1, job.head)
        paid += int((unit * job.costs(ends) + work * prices[open_to_it]).min())
    return -((_price_of_all_time(instance, queue) - paid) // unit)


def _demands(instance: Instance, job: int, resource: int) -> list[int]:
    demands: list[int] = np.broadcast_to(instance.demand[job, :, resource], len(instance.machines)).tolist()
    return demands


def _price_of_all_time(instance: Instance, queue: Queue) -> int:
    step, prices = queue.step, [*queue.prices, 0]
    before = [0, *accumulate(step * price for price in queue.prices)]

    def until(time: int) -> int:
        window = min(time // step, len(queue.prices))
        return before[window] + prices[window] * (time - window * step)

    if queue.resource is None:
        down = [sum(until(end) - until(begin) for begin, end in spans) for spans in instance.downtime]
        return sum(weight * (before[-1] - lost) for weight, lost in zip(queue.weights, down, strict=True))
    usual, calendar = int(instance.capacity[queue.resource]), instance.calendar[queue.resource]
    return usual * before[-1] + sum(
        (then - usual) * (until(end) - until(begin)) for begin, end, then in calendar
    )
