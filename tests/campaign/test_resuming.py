import shutil
import signal
import subprocess
import sys

import pytest

from tests.campaign.helpers import (
    TOOL,
    all_end,
    entries,
    essence,
    eventually,
    line,
    saved,
    simple,
    started,
    tool,
)
from uprms import EngineOptions, InputError
from uprms.campaign.compare import compare
from uprms.campaign.inputs.contenders import Contender, enter
from uprms.campaign.inputs.instances import discover
from uprms.campaign.inputs.tasks import Planner
from uprms.campaign.storage.folder import Store
from uprms.formats import write


def stuck_campaign(tmp_path):
    """Its third instance holds the command up until the gate opens."""
    folder = saved(tmp_path / "set", "a", "b", "gate", "z")
    arguments = ["--command", line("serial", f"{tmp_path}/notebook"), "--engine", "vns", "--iterations", 300]
    limits = ["--time-limit", 100, "--parallel", 1, "--out", tmp_path / "out"]
    return ["uprms", "compare", folder, *arguments, *limits]


def wait_until_stuck(tmp_path):
    eventually(lambda: any(entry["child"] for entry in entries(tmp_path / "notebook")))


def test_a_killed_campaign_leaves_no_orphan_and_resumes_to_the_same_rows(tmp_path):
    runs = tmp_path / "out" / "runs.jsonl"
    with started(*stuck_campaign(tmp_path)) as campaign:
        wait_until_stuck(tmp_path)
        campaign.kill()
    assert all_end(tmp_path / "notebook")
    before = entries(runs)
    assert len(before) == 5
    runs.write_bytes(runs.read_bytes()[:-40])
    (tmp_path / "notebook.open").touch()
    contenders = ["vns", Contender("tool.py", command=line("serial", f"{tmp_path}/notebook"))]

    def campaign(**keywords):
        return compare(tmp_path / "set", contenders, iterations=300, time_limit=100, **keywords)

    resumed = campaign(out=tmp_path / "out")
    assert resumed.resumed == 4
    assert entries(runs)[:4] == before[:4]
    assert sorted(entry["key"] for entry in entries(runs)) == sorted(row.key for row in resumed.rows)
    assert essence(resumed) == essence(campaign())


def test_ctrl_c_keeps_what_has_ended_and_leaves_no_orphan(tmp_path):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with started(*stuck_campaign(tmp_path), **pipes, preexec_fn=hear_ctrl_c) as campaign:
        wait_until_stuck(tmp_path)
        campaign.send_signal(signal.SIGINT)
        table, message = campaign.communicate(timeout=60)
    assert campaign.returncode == 130
    assert "Interrupted after 5 runs" in message and "Traceback" not in message
    assert "feasible" in table and len(entries(tmp_path / "out" / "runs.jsonl")) == 5
    assert all_end(tmp_path / "notebook")


def hear_ctrl_c():
    """A test run in the background would pass its deafness on."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_failed_runs_and_lost_schedules_are_done_again_and_stored_once(tmp_path):
    instances = [simple("a"), simple("b"), simple("fail")]
    first = compare(instances, tool(), out=tmp_path)
    (tmp_path / first.rows[0].schedule_file).unlink()
    again = compare(instances, tool(), out=tmp_path)
    assert (again.resumed, again.rows[1]) == (1, first.rows[1])
    assert essence(again) == essence(first)
    assert len(entries(tmp_path / "runs.jsonl")) == 3
    assert compare(instances[0], tool(), seeds=[0, 1], out=tmp_path).resumed == 1
    assert len(entries(tmp_path / "runs.jsonl")) == 4


def key(given, contender="vns", seed=0, time_limit=1, iterations=None, workers=1, **reading):
    sources, _ = discover(given)
    (task,) = Planner(sources, enter([contender], time_limit, iterations, workers), [seed], reading).tasks(
        *sources
    )
    return task.blank.key


def test_whatever_decides_a_run_is_in_its_key(tmp_path):
    file = saved(tmp_path, "a") / "a.json"
    assert key(file) == key(simple()) == key(simple(), Contender("vns", options=EngineOptions()))
    keys = [
        key(file),
        key(simple(first=4)),
        key(file, seed=1),
        key(file, time_limit=2),
        key(file, time_limit=float("inf")),
        key(file, iterations=5),
        key(file, workers=2),
        key(file, scale=10),
        key(file, setup_before_release=True),
        key(simple(), setup_holds_resources=False),
        key(file, Contender("vns", "cp")),
        key(file, Contender("vns", options=EngineOptions(memory_mb=1))),
    ]
    script = shutil.copy(TOOL, tmp_path / "search.py")
    mine = Contender("mine", command=[sys.executable, script, "{instance}", "{schedule}"])
    keys.append(key(file, mine))
    script.write_text("# a better search")
    keys.append(key(file, mine))
    write(simple(first=4), file)
    keys.append(key(file, mine))
    assert len(set(keys)) == len(keys)


def test_a_folder_in_use_or_that_cannot_be_made_is_refused(tmp_path):
    store = Store(tmp_path)
    with pytest.raises(InputError, match="another campaign"):
        compare(simple(), out=tmp_path)
    store.close()
    Store(tmp_path).close()
    for out in (tmp_path / "runs.jsonl", tmp_path / "runs.jsonl" / "below"):
        with pytest.raises(InputError, match="cannot hold a campaign"):
            compare(simple(), out=out)
