import random
from collections import Counter
from dataclasses import replace

import pytest

from tests.runs import bare_run
from tests.truth import (
    ALL_RULES,
    best_by_every_start,
    passes_step_by_step,
    terms_step_by_step,
    tiny,
    tiny_plant,
)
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


def test_it_agrees_on_plants_and_so_do_the_terms():
    chance, kinds = random.Random(2), Counter()
    for seed in range(200):
        instance = tiny_plant(seed, jobs=2 + seed % 2)
        if (best := best_by_every_start(instance)) is None:
            continue
        assert validate(instance, best).feasible, seed
        rows = best.jobs
        for _ in range(25):
            schedule = Schedule(altered(instance, rows, chance))
            verdict, terms = validate(instance, schedule), terms_step_by_step(instance, schedule)
            assert (verdict.terms if verdict.feasible else None) == terms, (seed, schedule)
            if len(verdict.violations) < 2:
                kinds[verdict.violations[0].kind if verdict.violations else "none"] += 1
            if verdict.feasible:
                rows = schedule.jobs
    alone = ("none", "downtime", "precedence", "deadline", "release_date", "resource_overload")
    assert min(kinds[kind] for kind in alone) > 20
