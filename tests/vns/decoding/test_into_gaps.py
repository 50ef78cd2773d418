"""The resource profile, against a walk through every time step."""

import numpy as np
import pytest

from tests.truth import ALL_RULES, tiny
from uprms.core.never import NEVER
from uprms.core.tables import Tables
from uprms.kernels import kernel
from uprms.vns.decoding.in_order import make_floor
from uprms.vns.decoding.into_gaps import fit_in, make_profile
from uprms.vns.shop import make_shop

by_rules = pytest.mark.parametrize("rules", ALL_RULES, ids=repr)


fit_in_ = kernel(fit_in)


@by_rules
@pytest.mark.parametrize("shape", ["plain", "non-triangular", "many-resources"])
def test_the_profile_puts_each_job_at_its_first_free_time_step(shape, rules):
    instance = tiny(6, rules, shape, jobs=15)
    tables, random = Tables(instance), np.random.RandomState(0)
    shop = make_shop(tables)
    for _ in range(20):
        order, taken = random.permutation(15), np.zeros(15, np.int64)
        machine = np.array([random.choice(np.flatnonzero(row)) for row in tables.usable])
        load = np.bincount(machine, shop.duration[np.arange(15), machine], tables.machines).astype(np.int64)
        state = (shop, make_profile(shop), make_floor(tables.machines), order, machine, taken, load)
        makespan = fit_in_(*state, NEVER - 1)
        use, last = np.zeros((500, len(instance.capacity))), {}
        for job, k in zip(order.tolist(), machine[order].tolist(), strict=True):
            previous, free = last.get(k, (None, 0))
            setup, demand = instance.setup_time(k, previous, job), instance.demand_of(job, k)
            start = max(free + setup, instance.release[job] + (0 if rules.setup_before_release else setup))
            lead = setup if rules.setup_holds_resources else 0
            while (
                use[start - lead : start + instance.processing[job, k]] + demand > instance.capacity
            ).any():
                start += 1
            last[k] = job, start + instance.processing[job, k]
            use[start - lead : last[k][1]] += demand
            assert taken[job] == start - lead
        assert makespan == max(end for _, end in last.values())
        assert (fit_in_(*state, makespan), fit_in_(*state, makespan - 1)) == (makespan, NEVER)
