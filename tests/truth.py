"""Independent truth: an enumeration, a step-by-step checker, and the tiny instances that they can handle."""

from itertools import product
from pathlib import Path

import numpy as np

from uprms import Instance, Rules

EXAMPLE = Path(__file__).parent.parent / "instances" / "paper-example.json"
ALL_RULES = [Rules(early, holds) for early in (False, True) for holds in (True, False)]
SHAPES = [
    "plain",
    "no-setups",
    "non-triangular",
    "no-resources",
    "many-machines",
    "many-resources",
    "millions",
    "no-waiting",
]


def tiny(seed, rules=None, shape="plain", jobs=None):
    """A seeded instance of up to five jobs, with some machines ineligible and some demands by machine."""
    random = np.random.RandomState(seed)
    n = jobs or random.randint(1, 4) if shape == "many-machines" else jobs or random.randint(2, 6)
    m = n + random.randint(1, 3) if shape == "many-machines" else random.randint(1 + (seed % 5 > 0), 4)
    r = {"no-resources": 0, "no-waiting": 0, "many-resources": 12}.get(shape, random.randint(1, 3))
    unit = 10**6 if shape == "millions" else 1

    def times(low, high, *size):
        return random.randint(low * unit, high * unit + 1, size)

    def setups(*size):
        if shape == "non-triangular":
            return random.choice([0, 0, 1, 14], size)
        return times(0, 0 if shape == "no-setups" else 4, *size)

    processing = times(1, 9, n, m).astype(float)
    barred = random.rand(n, m) < 0.2
    barred[np.arange(n), random.randint(0, m, n)] = False
    processing[barred] = np.nan
    capacity = random.randint(2000, 9000, r) if shape == "many-resources" else random.randint(1, 5, r)
    most = capacity * 6 // 10 if shape == "many-resources" else capacity
    demand = random.randint(0, most[:, None] + 1, (n, r, m))
    return Instance.from_arrays(
        processing,
        release=times(0, random.choice([0, 6, 15]) * (shape != "no-waiting"), n),
        setup=setups(m, n, n),
        initial_setup=setups(m, n),
        capacity=capacity,
        demand=demand if seed % 3 == 0 else demand[:, :, 0],
        rules=rules,
        name=f"tiny-{shape}-{seed}",
    )


def optimum(instance):
    """Try every order and machine, placing each job at the earliest moment at which all of it fits.

    Unlike the engines, this lets a job go into a gap before jobs that were placed earlier.
    """
    n, m = instance.processing.shape
    rules, capacity = instance.rules, instance.capacity.tolist()
    best = float("inf")

    def fits(placed, begin, end, demand):
        for moment in {begin} | {b for b, _, _ in placed if begin < b < end}:
            held = [demand] + [d for b, e, d in placed if b <= moment < e]
            if any(sum(amounts) > limit for *amounts, limit in zip(*held, capacity, strict=True)):
                return False
        return True

    def extend(left, last, placed, makespan):
        nonlocal best
        if not left:
            best = makespan
        for job, k in product(left, range(m)):
            processing, demand = int(instance.processing[job, k]), instance.demand_of(job, k).tolist()
            if not processing or not fits([], 0, 1, demand):
                continue
            previous, free = last.get(k, (None, 0))
            setup, release = instance.setup_time(k, previous, job), int(instance.release[job])
            start = max(free + setup, release if rules.setup_before_release else release + setup)
            lead = setup if rules.setup_holds_resources else 0
            starts = sorted({start} | {e + lead for _, e, _ in placed if e + lead > start})
            start = next(s for s in starts if fits(placed, s - lead, s + processing, demand))
            end = start + processing
            if max(makespan, end) < best:
                held = (start - lead, end, demand)
                extend(left - {job}, {**last, k: (job, end)}, [*placed, held], max(makespan, end))

    extend(frozenset(range(n)), {}, [], 0)
    return best


def passes_step_by_step(instance, schedule):
    """Walk through every time step of a schedule that states all three times."""
    if sorted(entry.job for entry in schedule.jobs) != sorted(instance.jobs):
        return False
    if any(entry.machine not in instance.machines or entry.setup_start < 0 for entry in schedule.jobs):
        return False
    rows = [(instance.jobs.index(e.job), instance.machines.index(e.machine), e) for e in schedule.jobs]
    for job, k, entry in rows:
        earlier = [(e.start, j) for j, machine, e in rows if machine == k and e.start < entry.start]
        setup = instance.setup_time(k, max(earlier)[1] if earlier else None, job)
        waits = entry.start if instance.rules.setup_before_release else entry.setup_start
        if not 0 < instance.processing[job, k] == entry.end - entry.start:
            return False
        if entry.start - entry.setup_start < setup or waits < instance.release[job]:
            return False
    makespan = max(entry.end for entry in schedule.jobs)
    for time in range(makespan):
        busy = [(job, k, e) for job, k, e in rows if e.setup_start <= time < e.end]
        holds = instance.rules.setup_holds_resources
        use = sum(instance.demand_of(job, k) for job, k, e in busy if holds or e.start <= time)
        if len({k for _, k, _ in busy}) < len(busy) or (use > instance.capacity).any():
            return False
    return schedule.makespan in (None, makespan)
