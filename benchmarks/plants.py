"""Objectives on the sets of plants, beside their reference values and beside PyJobShop."""

from itertools import product

from bench import Bench
from peers import RULES, contender, tell_who_wins

import uprms

_OBJECTIVES = ("tardiness", "completion", "makespan=1,setup=1", "tardy_jobs", "tardiness=1,setup=2")


def _published(bench: Bench, folder: str) -> None:
    standings = bench.compare(bench.files(folder, with_upper=True), "auto", folder).standings
    worse = [
        s.instance
        for s in standings
        if any(row.objective is None or row.objective > s.upper for row in s.rows)
    ]
    print(f"above upper with some seed: {', '.join(worse) or 'none'}")


def plant_small(bench: Bench) -> None:
    bench.compare(bench.files("plant-small"), "auto", "plant-small", seeds=[0])


def plant_large(bench: Bench) -> None:
    _published(bench, "plant-large")


def cicirello(bench: Bench) -> None:
    _published(bench, "cicirello")


def kowalczyk(bench: Bench) -> None:
    _published(bench, "kowalczyk")


def yu(bench: Bench) -> None:
    _published(bench, "yu")


def mencia(bench: Bench) -> None:
    _published(bench, "mencia")


def eiter(bench: Bench) -> None:
    _published(bench, "eiter")


def _for_both(jobs: int, machines: int, objective: str, has_setups: bool, seed: int) -> uprms.Instance:
    """PyJobShop has no crew, calendar or first setup, and lets a setup overlap downtime."""
    plant = uprms.generate(jobs, machines, 2, group="plant", seed=seed, rules=RULES)
    return plant.with_changes(
        name=f"n{jobs}-m{machines}-s{seed}",
        objective=objective,
        resources=["operators"],
        capacity=[machines + 1],
        demand=plant.demand[:, 0, 1:],
        held=None,
        calendar=None,
        machine_family=None,
        initial_setup=None,
        **{"downtime" if has_setups else "family_setup": None},
    )


def pyjobshop_plants(bench: Bench) -> None:
    shapes = product(((20, 3), (60, 5)), _OBJECTIVES, (True, False))
    instances = [_for_both(*size, *shape, seed) for seed, (size, *shape) in enumerate(shapes)]
    tell_who_wins(bench.compare(instances, [contender("auto", 1), contender("PyJobShop", 10)], seeds=[0]))


BENCHMARKS = (plant_small, plant_large, cicirello, kowalczyk, yu, mencia, eiter, pyjobshop_plants)
