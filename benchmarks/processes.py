"""What a user waits for at the command line: start-up, compilation, validation, and a very large instance."""

import json
import os
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path
from statistics import median

from bench import Bench

import uprms


def _run(*words: object, cache: str | None = None) -> tuple[float, float, dict]:
    """A whole process: its wall time, its peak memory in MB, and what it prints."""
    environment = os.environ | ({"NUMBA_CACHE_DIR": cache} if cache else {})
    started = time.perf_counter()
    command = [sys.executable, "-m", "uprms", *map(str, words), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as process:
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - started, usage.ru_maxrss / 1024, json.loads(printed)


def _saved(bench: Bench, instance: uprms.Instance) -> tuple[Path, Path]:
    bench.out.mkdir(parents=True, exist_ok=True)
    files = bench.out / f"{instance.name}.json", bench.out / f"{instance.name}.schedule.json"
    uprms.write(instance, files[0])
    uprms.write_schedule(uprms.solve(instance, time_limit=0).schedule, files[1], instance)
    return files


def start_up(bench: Bench) -> None:
    example, large = _saved(bench, uprms.example()), _saved(bench, uprms.generate(60, 8, 8))
    for words in (("solve", example[0]), ("validate", *large)):
        print(f"{words[0]} {words[1].stem}: median {median(_run(*words)[0] for _ in range(11)):.2f} s")
    others = (uprms.generate(60, 4), uprms.generate(60, 6, 1, capacity=(25, 25), demand=(1, 9)))
    for file in (example[0], large[0], *(_saved(bench, instance)[0] for instance in others)):
        with tempfile.TemporaryDirectory() as cache:
            seconds, _, record = _run("solve", file, "--time-limit", 2, cache=cache)
        print(
            f"first run on {file.stem}: {seconds:.1f} s, of which compiling {record['compile_seconds']:.1f} s"
        )


def validation(bench: Bench) -> None:
    for jobs in (2_000, 20_000):
        instance = uprms.generate(jobs, 20, 8, setup=(0, 0))
        files = _saved(bench, instance)
        schedule = uprms.read_schedule(files[1], instance)
        seconds = timeit.repeat(partial(uprms.validate, instance, schedule), number=1, repeat=7)
        whole = median(_run("validate", *files)[0] for _ in range(3))
        print(f"{jobs} jobs: median {median(seconds):.3f} s; as a whole process {whole:.2f} s")


def very_large(bench: Bench) -> None:
    for seed in bench.seeds:
        instance = uprms.generate(600, 20, 8, seed=seed)
        first = uprms.solve(instance, time_limit=0).seconds
        _, megabytes, record = _run("solve", _saved(bench, instance)[0], "--time-limit", 60)
        gap = record["makespan"] / record["lower_bound"] - 1
        print(f"{instance.name}: first schedule {first:.2f} s, proven gap {gap:.2%}, peak {megabytes:.0f} MB")


BENCHMARKS = (start_up, validation, very_large)
