"""Small random instances of every shape that an engine might get wrong."""

import numpy as np

from uprms.model import Instance, Rules
from uprms.model.numbers import Ints


def oddity(seed: int, number: int) -> Instance:
    """Up to seven jobs. The rules take turns; every other feature is drawn by itself."""
    random = np.random.RandomState([seed, number])
    jobs = int(random.choice([1, 2, 3, 4, 5, 6, 7], p=[0.03, 0.12, 0.25, 0.25, 0.2, 0.1, 0.05]))
    machines, resources = random.randint(1, 6), int(random.choice([0, 1, 1, 2, 3, 12]))
    unit = int(random.choice([1, 10**3, 10**7], p=[0.9, 0.03, 0.07]))

    def times(least: int, most: int, *shape: int) -> Ints:
        return random.randint(least * unit, most * unit + 1, shape, np.int64)

    def setups(*shape: int) -> Ints:
        """None, short ones, or a mix of zero and long that breaks the triangle inequality."""
        kind = random.randint(4)
        return (
            times(0, 4, *shape) * bool(kind)
            if kind < 3
            else times(6, 12, *shape) * random.randint(0, 2, shape)
        )

    processing = times(1, int(random.choice([2, 9])), jobs, machines).astype(float)
    ineligible = random.rand(jobs, machines) < random.choice([0, 0.3])
    ineligible[np.arange(jobs), random.randint(0, machines, jobs)] = False
    processing[ineligible] = np.nan
    capacity = random.randint(0, random.choice([3, 6, 9000]), resources)
    most = np.ceil(capacity * random.choice([0.4, 0.7, 1])).astype(np.int64)
    demand = random.randint(0, most[:, None] + 1, (jobs, resources, machines))
    by_machine = random.rand() < 0.3
    if by_machine and machines > 1:
        # Too much on one machine bars a job from it as ineligibility does.
        demand[:, :1, 0] += (capacity[:1] + 1) * (~ineligible[:, 1:2] & (random.rand(jobs, 1) < 0.2))
    return Instance.from_arrays(
        processing,
        release=times(0, int(random.choice([0, 4, 15])), jobs),
        setup=setups(machines, jobs, jobs),
        initial_setup=setups(machines, jobs),
        capacity=capacity,
        demand=demand if by_machine else demand[:, :, 0],
        rules=Rules(setup_before_release=bool(number & 1), setup_holds_resources=not number & 2),
        name=f"oddity-{seed}-{number}",
    )
