"""A user's program: `tool.py MODE INSTANCE SCHEDULE [NOTEBOOK]`. It runs all jobs in a row on one machine.

It appends what it saw to the notebook. An instance's own name, if that is a mode, overrides MODE.
"""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

MODES = (
    "serial",
    "overlap",
    "boast",
    "hang",
    "segfault",
    "freeze",
    "fail",
    "silent",
    "garbage",
    "litter",
    "gate",
)


def main(mode, instance_file, schedule_file, notebook=None, *rest):
    text = Path(instance_file).read_text()
    instance = json.loads(text)
    mode = instance["name"] if instance.get("name") in MODES else mode
    waits = mode in ("hang", "segfault", "freeze") or (
        mode == "gate" and not Path(f"{notebook}.open").exists()
    )
    child = subprocess.Popen(["sleep", "300"]) if waits or mode == "litter" else None
    if notebook:
        seen = {"worker": os.getppid(), "pid": os.getpid(), "child": child and child.pid, "rest": rest}
        with Path(notebook).open("a") as file:
            file.write(json.dumps({**seen, "file": instance_file, "text": text}) + "\n")
    if mode in ("segfault", "freeze"):
        time.sleep(0.3)
        os.kill(os.getppid(), signal.SIGSEGV if mode == "segfault" else signal.SIGSTOP)
    while waits and child.poll() is None and not Path(f"{notebook}.open").exists():
        time.sleep(0.02)
    if mode == "fail":
        sys.exit("x" * 200_000 + "\nout of ideas")
    jobs, now = [], 0
    for job in instance["jobs"]:
        jobs.append({"job": job["name"], "machine": "M1", "start": now, "end": now + job["processing"][0]})
        now += 0 if mode == "overlap" else job["processing"][0]
    schedule = {"format": "uprms-schedule/1", "jobs": jobs, **({"makespan": 1} if mode == "boast" else {})}
    if mode != "silent":
        Path(schedule_file).write_text("{" if mode == "garbage" else json.dumps(schedule))


if __name__ == "__main__":
    main(*sys.argv[1:])
