"""Mutation testing of uprms/validate/, on a temporary copy: python benchmarks/mutation.py [PATTERN...]

Fails if a mutant survives that mutation.toml does not list as equivalent, or if an entry there is stale.
"""

import argparse
import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from collections import Counter
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
EQUIVALENT = Path(__file__).resolve().with_suffix(".toml")
MUTMUT = [sys.executable, "-m", "mutmut"]


class Change(NamedTuple):
    """Names a mutant by its text, since mutmut's numbers shift with every edit."""

    function: str
    was: str
    becomes: str


def run_mutants(patterns: list[str]) -> dict[str, str]:
    """Each mutant's status, for the copy in the current folder."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    run = subprocess.run(
        [*MUTMUT, "run", f"--max-children={cores}", *patterns], capture_output=True, encoding="utf-8"
    )
    if run.returncode:
        sys.exit(f"mutmut failed:\n{run.stdout[-3000:]}{run.stderr[-3000:]}")
    listing = subprocess.check_output([*MUTMUT, "results", "--all=true"], encoding="utf-8")
    statuses = dict(line.strip().split(": ") for line in listing.splitlines())
    return {name: status for name, status in statuses.items() if not patterns or status != "not checked"}


def change_of(mutant: str) -> Change:
    from mutmut.mutation.diff_apply import get_diff_for_mutant  # reads its settings from the current folder

    lines = get_diff_for_mutant(mutant).splitlines()[2:]
    was, becomes = (" ".join(line[1:].strip() for line in lines if line.startswith(sign)) for sign in "-+")
    name = mutant.removeprefix("uprms.validate.").rpartition("__mutmut_")[0]
    return Change(name.replace(".x_", ".").replace(".xǁ", ".").replace("ǁ", "."), was, becomes)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", help="only these mutants, such as 'uprms.validate.judge.*'")
    patterns, began = parser.parse_args().patterns, time.monotonic()
    entries = tomllib.loads(EQUIVALENT.read_text(encoding="utf-8"))["equivalent"]
    listed = {Change(e["function"], e["was"], e["becomes"]) for e in entries if e["reason"]}

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for part in ("uprms", "tests/validate"):
            shutil.copytree(ROOT / part, part, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", folder)
        statuses = run_mutants(patterns)
        alive = {name: change_of(name) for name, s in statuses.items() if s not in ("killed", "timeout")}

    unexplained = {name: change for name, change in alive.items() if change not in listed}
    stale = set() if patterns else listed - set(alive.values())
    for name, change in unexplained.items():
        print(f"{name}: {statuses[name]}\n  - {change.was}\n  + {change.becomes}")
    for change in sorted(stale):
        print(f"Listed as equivalent, but not a survivor: {change}")
    counts = Counter(statuses.values())
    print(
        f"{len(statuses)} mutants: {counts['killed']} killed, {counts['timeout']} timed out, "
        f"{len(alive) - len(unexplained)} equivalent, {len(unexplained)} unexplained "
        f"({time.monotonic() - began:.0f} s)"
    )
    return 1 if unexplained or stale or not statuses else 0


if __name__ == "__main__":
    sys.exit(main())
