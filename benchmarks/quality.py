"""Makespans and bounds on the benchmark sets, beside their reference values."""

from itertools import product
from statistics import mean

from bench import CORES, Bench, percent

import uprms


def large_vns(bench: Bench) -> None:
    bench.compare(bench.files("large"), "vns", "large", time_limit=2)


def large_one_core(bench: Bench) -> None:
    bench.compare(bench.files("large"), "vns", "large", workers=1, seeds=[0])


def large_cp(bench: Bench) -> None:
    rows = bench.compare(bench.files("large"), "cp", "large", workers=1, seeds=[0]).rows
    print(f"CP-SAT improved on its start in {sum(row.found_by == 'cp' for row in rows)}")


def large_auto(bench: Bench) -> None:
    bench.compare(bench.files("large"), "auto", "large")


def large_bounds(bench: Bench) -> None:
    standings = bench.compare(bench.files("large"), "bounds", "large", parallel=1).standings
    for method in standings[0].rows[0].bounds:
        found = [(s.rows[0].bounds[method], s.lower) for s in standings if method in s.rows[0].bounds]
        above = mean(bound.value / lower - 1 for bound, lower in found)
        print(f"{method}: above lower {percent(above)}, most seconds {max(b.seconds for b, _ in found):.3f}")


def medium(bench: Bench) -> None:
    bench.compare(bench.files("medium"), ["cp", "bnb", "auto"], "medium", seeds=[0])


def small_grid(bench: Bench) -> None:
    grid = product((5, 6), (2, 3, 4), (1, 2, 3, 4), range(4))
    instances = [uprms.generate(n, m, r, group="small", seed=seed) for seed, (n, m, r, _) in enumerate(grid)]
    comparison = bench.compare(instances, ["auto", "cp"], seeds=[0], parallel=1)
    print(f"auto in all: {sum(row.seconds for row in comparison.rows if row.contender == 'auto'):.2f} s")
    print(f"cp agrees on {comparison.pairings[0].ties}")


def published_small(bench: Bench) -> None:
    for folder in ("vallada-small", "rabadi-small"):
        bench.compare(bench.files(folder), "auto", folder, seeds=[0])


def _published(bench: Bench, folder: str, seconds: float, fewest_jobs: int = 0) -> None:
    files = [
        path for path in bench.files(folder, with_upper=True) if len(uprms.read(path).jobs) >= fewest_jobs
    ]
    standings = bench.compare(files, "auto", folder, time_limit=seconds).standings
    worse = [s.instance for s in standings if any(row.makespan > s.upper for row in s.rows)]
    print(f"above upper with some seed: {', '.join(worse) or 'none'}")


def vallada_large(bench: Bench) -> None:
    _published(bench, "vallada-large", 10)


def fanjul(bench: Bench) -> None:
    _published(bench, "fanjul", 5, fewest_jobs=20)


def rabadi_large(bench: Bench) -> None:
    _published(bench, "rabadi-large", 10)


def naderi(bench: Bench) -> None:
    _published(bench, "naderi", 10)


def workers(bench: Bench) -> None:
    contenders = [uprms.Contender(f"{count} workers", "vns", workers=count) for count in (1, CORES)]
    instances = [uprms.generate(60, 4, 4), uprms.generate(150, 10), uprms.generate(60, 6, 1, demand=(0, 1))]
    for standing in bench.compare(instances, contenders, time_limit=2, parallel=1).standings:
        one, two = (mean(row.iterations for row in standing.of(c.label)) for c in contenders)
        print(f"{standing.instance}: {one / 2e6:.2f} million moves a second on one; x {two / one:.2f} on two")


BENCHMARKS = (
    *(large_vns, large_one_core, large_cp, large_auto, large_bounds, medium, small_grid),
    *(published_small, vallada_large, fanjul, rabadi_large, naderi, workers),
)
