"""What a job's end costs, in the terms that are sums over the jobs, and when it can end."""

from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from uprms.model import Instance
from uprms.model.limits import horizon
from uprms.model.numbers import Ints
from uprms.validate.proofs.facts import GaveUp
from uprms.validate.proofs.plant.facts import Facts


class Job(NamedTuple):
    rate: int  # for each tick until its end
    late_rate: int  # for each tick after `due`
    fine: int  # for being late at all
    due: int
    head: int  # its earliest end
    latest: int  # its latest, in some optimal schedule

    def cost(self, end: int) -> int:
        return self.rate * end + (self.fine + self.late_rate * (end - self.due) if end > self.due else 0)

    def costs(self, ends: Ints) -> Ints:
        late = np.maximum(ends - self.due, 0)
        costs: Ints = self.rate * ends + self.fine * (late > 0) + self.late_rate * late
        return costs

    @property
    def dearest(self) -> int:
        return self.cost(max(self.head, self.latest))


def jobs_of(instance: Instance, facts: Facts) -> list[Job]:
    latest = np.minimum(instance.deadline, horizon(instance)).tolist()
    early = instance.rules.setup_before_release
    for job in reversed(list(TopologicalSorter(dict(enumerate(instance.after))).static_order())):
        for other in instance.after[job]:
            length = min(option.processing + (0 if early else option.setup) for option in facts.options[job])
            latest[other] = min(latest[other], latest[job] - length)
    terms, fine = instance.objective, instance.objective.tardy_jobs * instance.scale
    rows = zip(instance.weight.tolist(), instance.due.tolist(), facts.head, latest, strict=True)
    return [Job(terms.completion * w, terms.tardiness * w, fine * w, *dates) for w, *dates in rows]


def fit_64_bits(*amounts: int) -> None:
    """Amounts that numpy is about to meet. Eight times any of them still fits."""
    if max(amounts) >= 2**60:
        raise GaveUp
