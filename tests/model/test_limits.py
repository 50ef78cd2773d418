"""Small arguments and files that stand for huge instances, in a process that has only 2 GB."""

import json
import os
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

from uprms import InputError, Instance, generate, read
from uprms.formats import read_rows
from uprms.model import limits
from uprms.model.building import arrays

N, M, R = 20_000, 101, 100  # just past the limit on demands by machine
FEW = 200
DEMANDS = "202,000,000 demands by machine (jobs x machines x resources) are past the limit of 200,000,000"
JOBS = [f"J{job + 1}" for job in range(N)]
MACHINES = [f"M{k + 1}" for k in range(500)]


def built(jobs=1, machines=1, **arguments):
    return Instance.from_arrays(np.broadcast_to(1, (jobs, machines)), **arguments)


def from_json(**document):
    with open("instance.json", "w") as file:  # noqa: PTH123
        json.dump(document, file)
    return read("instance.json")


def compact_json(by_machine):
    jobs = [{"processing": [1] * M, "demand": [by_machine, *[0] * (R - 1)]}]
    jobs += [{"processing": [1] * M}] * (FEW - 1)
    return from_json(machines=MACHINES[:M], resources=[{"capacity": 1}] * R, jobs=jobs)


def from_sheets(jobs, machines, **sheets):
    rows = [["job", "duration"], *([job, 1] for job in JOBS[:jobs])]
    return read_rows({"Jobs": rows} | sheets, answers={"machines": str(machines)})


def demand_in_rows(by_machine):
    rows = [["job", "machine", "duration", "resources"]]
    rows += [["J0", MACHINES[k], 1, f"R{amount}"] for k, amount in enumerate(by_machine[:2])]
    rows += [[job, "M1", 1, None] for job in JOBS[1:FEW]]
    resources = [["resource", "capacity"], *([f"R{r}", 1] for r in range(R))]
    return from_sheets(0, M, Jobs=rows, Resources=resources)


def families(count):
    return [f"F{family}" for family in range(count)]


def changeovers(count):
    return [["previous", "next", "setup"], *([family, family, 1] for family in families(count))]


def with_family(count):
    return [["job", "duration", "family"], *([f"J{f}", 1, name] for f, name in enumerate(families(count)))]


EVERY_HOUR = [["machine", "from", "to"], *(["(all)", 2 * hour, 2 * hour + 1] for hour in range(201))]
ALL_AFTER_ALL = [["job", "after"], [", ".join(JOBS[:500]), ", ".join(JOBS[500:1000])]]
REFUSED = [
    ("1,000,000 jobs", lambda: Instance.from_arrays([[1] * 500] * 10**6)),
    (DEMANDS, lambda: built(N, M, capacity=[1] * R, demand=np.broadcast_to(np.arange(M), (N, R, M)))),
    (DEMANDS, lambda: built(N, M, capacity=[1] * R).with_changes(demand=[[[*range(M)]] * R] * N)),
    ("20,001 families", lambda: built(families=families(20_001))),
    ("20,001 families", lambda: from_json(machines=["a"], jobs=[{}], families=families(20_001))),
    ("20,001 families", lambda: from_sheets(1, 1, Families=[["family"], *zip(families(20_001))])),
    (
        "500,000,000 setup entries",
        lambda: built(1, 500, families=families(1000), family=["F0"], family_setup=[[1] * 1000] * 1000),
    ),
    (
        "500,000,000 setup entries",
        lambda: from_json(machines=MACHINES, jobs=[{}], families=families(1000), family_setup=[[]]),
    ),
    ("80,000,000 setup entries", lambda: from_sheets(0, 500, Jobs=with_family(400), Setups=changeovers(400))),
    ("or more precedences", lambda: built(N).with_changes(after=[JOBS] * N)),
    ("or more precedences", lambda: from_sheets(1000, 1, Precedences=ALL_AFTER_ALL)),
    ("500,000,000 intervals", lambda: built(1, 500, downtime=[np.broadcast_to([0, 1], (10**6, 2))] * 500)),
    ("100,500 intervals", lambda: from_sheets(1, 500, Downtime=EVERY_HOUR)),
    ("100,000,000 calendar", lambda: built(capacity=[1] * R, calendar=[[[0, 1, 1]] * 10**6] * R)),
    ("200,000,000,000 setup entries", lambda: generate(N, 500)),
    ("1,000,000,000 jobs", lambda: generate(10**9, 500, group="plant")),
    ("101 resources", lambda: generate(N, 500, 101, group="plant")),
]


def check_all():
    for cause, make in REFUSED:
        with pytest.raises(InputError, match="past the limit") as refusal:
            make()
        assert cause in refusal.value.cause
    alike = built(N, M, capacity=[1] * R, demand=np.broadcast_to(1, (N, R, M)))
    assert alike.demand.shape == (N, 1, R)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_nothing_is_expanded_past_a_limit(tmp_path):
    capped = "import resource, runpy, sys; resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))\n"
    command = [sys.executable, "-c", capped + "runpy.run_path(sys.argv[1])['check_all']()", __file__]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each thread reserves address space
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=600)
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize("reader", [compact_json, demand_in_rows])
def test_a_reader_expands_only_demands_that_differ_and_are_within_the_limit(reader, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("uprms.formats.files._CHUNK", 4096)  # or its buffer would be the peak
    monkeypatch.setattr(limits, "MAX_DEMANDS_BY_MACHINE", FEW * M * R)
    assert reader([*range(M)]).demand.shape == (FEW, M, R)
    monkeypatch.setattr(limits, "MAX_DEMANDS_BY_MACHINE", FEW * M * R - 1)
    tracemalloc.start()
    try:
        assert reader([1] * M).demand.shape == (FEW, 1, R)
        with pytest.raises(InputError, match="2,020,000 demands by machine"):
            reader([*range(M)])
        assert tracemalloc.get_traced_memory()[1] < 4 * FEW * M * R  # half of the whole table
    finally:
        tracemalloc.stop()


def test_setups_are_checked_in_slabs_as_if_whole(monkeypatch):
    monkeypatch.setattr(arrays, "_SLAB", 10)
    square = np.arange(1.0, 26).reshape(5, 5)
    assert (built(5, setup=[square]).setup[0] == square * (1 - np.eye(5))).all()
    by_family = {"families": families(5), "family": ["F0"]}
    assert (built(1, 2, family_setup=square, **by_family).family_setup == square).all()
    square[4, 1] = -1
    with pytest.raises(InputError, match="setup, machine M1, previous job J5, next job J2: -1"):
        built(5, setup=[square])
    with pytest.raises(InputError, match="family_setup, machine M2, family F4, family F1: -1"):
        built(1, 2, family_setup=[abs(square), square], **by_family)


def test_intervals_of_downtime_that_touch_count_as_one(monkeypatch):
    monkeypatch.setattr("uprms.model.limits.MAX_INTERVALS", 2)
    assert Instance.from_arrays([[1]], downtime=[[[0, 1], [1, 2], [2, 3]]]).downtime == (((0, 3),),)
    with pytest.raises(InputError, match="3 intervals of downtime"):
        Instance.from_arrays([[1]], downtime=[[[0, 1], [2, 3], [4, 5]]])
