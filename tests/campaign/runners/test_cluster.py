"""A real Dask cluster on the loopback address. Its workers have a working folder of their own."""

import json
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest

from tests.campaign.helpers import all_end, entries, essence, eventually, gone, saved, simple, started, tool
from uprms import InputError, Interrupted, generate
from uprms.campaign.compare import compare
from uprms.campaign.runners.cluster import client as cluster
from uprms.formats import write

distributed = pytest.importorskip("distributed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 120)


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    quiet = {"cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    file = folder / "scheduler.json"
    with ExitStack() as stack:
        scheduler = ["distributed.cli.dask_scheduler", *LOOPBACK, "--port", 0]
        stack.enter_context(started(*scheduler, "--scheduler-file", file, **quiet))
        worker = [
            "distributed.cli.dask_worker",
            *LOOPBACK,
            "--nthreads",
            1,
            "--no-nanny",
            "--local-directory",
            ".",
        ]
        workers = [stack.enter_context(started(*worker, "--scheduler-file", file, **quiet)) for _ in "ab"]
        eventually(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        yield json.loads(file.read_text())["address"], [process.pid for process in workers]


def test_a_cluster_gives_the_local_rows_also_when_a_worker_is_killed(dask, tmp_path, monkeypatch):
    address, workers = dask
    monkeypatch.chdir(tmp_path)
    notebook = tmp_path / "notebook"
    saved(tmp_path / "set", "a", "gate", "overlap")
    for seed in range(2):
        write(generate(15, 3, 2, seed=seed), f"set/large{seed}.json")

    def campaign(**keywords):
        contenders = ["vns", tool("serial", notebook)]
        return compare("set", contenders, seeds=[1, 2], iterations=3000, time_limit=100, **keywords)

    with ThreadPoolExecutor() as thread:
        remote = thread.submit(campaign, cluster=address, out="out")
        stuck = eventually(lambda: [entry for entry in entries(notebook) if entry["child"]])
        victim = psutil.Process(stuck[0]["worker"]).parent()
        assert victim.pid in workers
        victim.kill()
        eventually(lambda: gone(stuck[0]["pid"]))
        (tmp_path / "notebook.open").touch()
    assert all_end(notebook)
    assert essence(remote.result()) == essence(campaign())
    assert len(entries(tmp_path / "out" / "runs.jsonl")) == 20


def test_a_crash_on_the_cluster_is_one_row_and_ctrl_c_stops_what_runs_there(dask, tmp_path):
    notebook = tmp_path / "notebook"

    def impatient(progress):
        if progress.done == 2:
            eventually(lambda: len(entries(notebook)) == 3)
            raise KeyboardInterrupt

    instances = [simple("segfault"), simple("a"), simple("hang")]
    with pytest.raises(Interrupted) as caught:
        compare(instances, tool("serial", notebook), time_limit=100, cluster=dask[0], progress=impatient)
    assert [row.status for row in caught.value.result.rows] == ["failed", "feasible"]
    assert all_end(notebook)


def test_a_closed_client_is_one_clear_error_whatever_dask_raises(dask, monkeypatch):
    submit = cluster._submit
    monkeypatch.setattr(cluster, "_submit", lambda client, *rest: client.close() or submit(client, *rest))
    with pytest.raises(InputError, match="lost the scheduler"):
        compare(simple(), tool(), cluster=dask[0])


def test_an_address_with_no_scheduler_is_one_clear_error(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{reserved.getsockname()[1]}", "odd://127.0.0.1:x", ""):
            with pytest.raises(InputError, match="cluster"):
                compare(simple(), cluster=address)
