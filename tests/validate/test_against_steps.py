import random
from collections import Counter
from dataclasses import replace

import pytest

from tests.runs import bare_run
from tests.truth import ALL_RULES, passes_step_by_step, tiny
from uprms import Schedule, validate


def altered(instance, rows, chance):
    rows, at = list(rows), chance.randrange(len(rows))
    row, step = rows[at], chance.choice([-3, -2, -1, 1, 2, 5])
    moved = replace(row, setup_start=row.setup_start + step, start=row.start + step, end=row.end + step)
    time = chance.choice(["setup_start", "start", "end"])
    rows[at : at + 1] = chance.choice(
        [
            [moved],
            [moved],
            [moved],
            [replace(row, **{time: getattr(row, time) + step})],
            [replace(row, machine=chance.choice([*instance.machines, "nowhere"]))],
            [replace(row, job=chance.choice([*instance.jobs, "nobody"]))],
            chance.choice([[], [row, moved]]),
        ]
    )
    return rows


@pytest.mark.parametrize("rules", ALL_RULES, ids=repr)
def test_the_sweep_agrees_with_a_walk_through_every_time_step(rules):
    chance, verdicts = random.Random(1), Counter()
    for seed in range(60):
        instance = tiny(seed, rules, ["plain", "non-triangular", "no-setups", "many-resources"][seed % 4])
        rows = bare_run(instance).board.best.to_schedule(instance).jobs
        for _ in range(25):
            schedule = Schedule(altered(instance, rows, chance))
            feasible = validate(instance, schedule).feasible
            assert feasible == passes_step_by_step(instance, schedule), (seed, schedule)
            verdicts[feasible] += 1
            if feasible:
                rows = schedule.jobs
    assert min(verdicts[True], verdicts[False]) > 200
