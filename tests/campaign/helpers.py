import json
import shlex
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil

from uprms import Instance
from uprms.campaign.analysis.findings import Standing
from uprms.campaign.comparison import Comparison
from uprms.campaign.inputs.contenders import Contender
from uprms.campaign.rows import Row
from uprms.formats import write

TOOL = Path(__file__).with_name("tool.py")


def simple(name="a", first=3):
    """Two like machines. The tool's makespan is `first` + 9; the optimum is 7 for `first` = 3."""
    return Instance.from_arrays([[first, first], [4, 4], [5, 5]], name=name)


def saved(folder, *names):
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        write(simple(name), folder / f"{name}.json")
    return folder


def line(mode="serial", *rest):
    return shlex.join([sys.executable, "-S", str(TOOL), mode, "{instance}", "{schedule}", *map(str, rest)])


def tool(mode="serial", *rest, **limits):
    return Contender("tool", command=line(mode, *rest), **limits)


def entries(path):
    """The whole lines of a JSON Lines file that may still be growing."""
    return [json.loads(text) for text in path.read_text().split("\n")[:-1]] if path.exists() else []


def eventually(condition, seconds=90):
    until = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < until, "it never happened"
        time.sleep(0.02)
    return value


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def all_end(notebook):
    """Every worker, command and grandchild that the notebook knows of."""
    pids = [entry[role] for entry in entries(notebook) for role in ("worker", "pid", "child") if entry[role]]
    return pids and eventually(lambda: all(map(gone, pids)))


@contextmanager
def started(*arguments, **keywords):
    with subprocess.Popen([sys.executable, "-m", *map(str, arguments)], text=True, **keywords) as process:
        try:
            yield process
        finally:
            process.kill()


def essence(comparison):
    """What must not depend on where and when the runs were made."""
    return [
        (r.key, r.instance, r.contender, r.seed, r.status, r.makespan, r.lower_bound, comparison.schedule(r))
        for r in comparison.rows
    ]


def row(contender, makespan=None, bound=None, *, instance="a", seed=0, status=None, **more):
    status = status or ("unknown" if makespan is None else "optimal" if makespan == bound else "feasible")
    named = {
        "instance": instance,
        "contender": contender,
        "seed": seed,
        "key": f"{instance}{contender}{seed}",
    }
    return Row(**named, status=status, makespan=makespan, lower_bound=bound, bound_by="load", **more)


def comparison_of(*rows, claims=(None, None), **more):
    names = dict.fromkeys(each.instance for each in rows)
    return Comparison(
        standings=tuple(Standing(n, tuple(r for r in rows if r.instance == n), *claims) for n in names),
        contenders=tuple(dict.fromkeys(each.contender for each in rows)),
        **more,
    )
