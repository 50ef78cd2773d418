"""Checks a SubsetProof: even without resources, no way to share out the jobs ends before the bound."""

import numpy as np

from uprms.model import Instance, SubsetProof
from uprms.validate.proofs.exhaustion.shop import NEVER, Shop, target_below
from uprms.validate.proofs.facts import Deadline, GaveUp, Refuted

MOST_JOBS = 21  # 8 bytes for each set and last job


def check_subset_proof(instance: Instance, _: SubsetProof, bound: int, deadline: Deadline) -> None:
    if len(instance.jobs) > MOST_JOBS:
        raise GaveUp
    shop, target = Shop(instance, deadline), max(0, target_below(bound))
    sizes = np.bitwise_count(np.arange(2**shop.jobs))
    # [last, set]: how soon the machine in hand can be free, once it and those before it have done the set.
    free = np.full((1 + shop.jobs, len(sizes)), NEVER)
    free[0, 0] = 0
    for machine in range(shop.machines):
        for size in range(shop.jobs):
            sets = np.flatnonzero(sizes == size)
            sets = sets[(free.take(sets, axis=1) <= target).any(axis=0)]
            for job in range(shop.jobs):
                deadline.check()
                without = sets[sets & 1 << job == 0]
                starts = shop.earliest_start(
                    free.take(without, axis=1), shop.setup[machine, :, job, None], job
                )
                free[1 + job, without | 1 << job] = starts.min(axis=0) + shop.processing[machine, job]
        done = free.min(axis=0) <= target
        free[:] = NEVER
        free[0, done] = 0
    if done[-1]:
        raise Refuted("without the resources, a schedule ends before the bound")
