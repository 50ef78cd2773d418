"""The bound of a Queue: what the jobs pay for their ends and their work, less the price of all the time."""

from itertools import accumulate

import numpy as np

from uprms.model import Instance
from uprms.model.sums import Queue
from uprms.validate.proofs.facts import Deadline, Refuted
from uprms.validate.proofs.plant.bottleneck import Bottleneck
from uprms.validate.proofs.plant.facts import Facts
from uprms.validate.proofs.sums.costs import Job, fit_64_bits


def shown_by_queue(
    instance: Instance, facts: Facts, jobs: list[Job], queue: Queue, deadline: Deadline
) -> int:
    """A bound on the costs of the jobs' ends."""
    unit, step, bottleneck = queue.unit, queue.step, Bottleneck(instance, queue.resource, queue.weights)
    if min([unit - 1, step - 1, *queue.prices]) < 0:
        raise Refuted("a price is negative, or the unit or the step is not positive")
    windows, dearest = len(queue.prices), max([1, *queue.prices])
    fit_64_bits(step * (windows + 1), dearest)
    prices, starts = np.array([*queue.prices, 0]), np.arange(windows + 1) * step
    paid = 0
    for number, job in enumerate(jobs):
        deadline.check()
        need = bottleneck.need(number, facts.options[number])
        fit_64_bits(unit, unit * job.dearest, need.least * dearest)
        first = min(need.begin // step, windows)
        open_to_it = slice(first, max(first, (job.latest - 1) // step) + 1)
        ends = np.maximum(starts[open_to_it] + 1, job.head)
        paid += int((unit * job.costs(ends) + need.least * prices[open_to_it]).min())
    return -((_price_of_all_time(bottleneck, queue) - paid) // unit)


def _price_of_all_time(bottleneck: Bottleneck, queue: Queue) -> int:
    step, prices = queue.step, [*queue.prices, 0]
    before = [0, *accumulate(step * price for price in queue.prices)]

    def until(time: int) -> int:
        window = min(time // step, len(queue.prices))
        return before[window] + prices[window] * (time - window * step)

    return bottleneck.supply(until, step * len(queue.prices))
