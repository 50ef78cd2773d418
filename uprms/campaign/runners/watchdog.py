"""Worker processes, seen from outside. A run that crashes or hangs costs its own process and nothing else.

They are plain subprocesses: `multiprocessing` would run the caller's script again in each.
"""

import pickle
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from typing import Any

from uprms.campaign.inputs.tasks import Task
from uprms.campaign.rows import Outcome
from uprms.campaign.runners.launcher import time_out
from uprms.campaign.runners.processes import OWN_GROUP, Tail, ending, kill_group

PATIENCE = 60.0  # seconds past its time-out, compilation aside, after which a run counts as hung
_START = (
    "import pathlib, sys; scratch = pathlib.Path(sys.argv[1]); sys.path[:] = sys.argv[2:]; "
    "from uprms.campaign.runners.worker_process import serve; serve(scratch)"
)


class WorkerProcess:
    def __init__(self) -> None:
        self._scratch = tempfile.mkdtemp(prefix="uprms-")
        # In a session of its own, Ctrl-C reaches the parent alone, which knows what to do.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, self._scratch, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            **OWN_GROUP,
        )
        self._tail = Tail(self._process.stderr)
        self._replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._command: int | None = None
        self._killed = False
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def run(self, task: Task) -> Outcome:
        started, allowed = time.perf_counter(), time_out(task.entry.time_limit) + PATIENCE
        # In a thread, because a frozen process would never take a large task off the pipe.
        threading.Thread(target=self._send, args=(task,), daemon=True).start()
        outcome: Outcome | None = None
        while True:
            try:
                kind, content = self._replies.get(timeout=min(allowed, 1e8))
            except queue.Empty:
                kind, content = "hung", None
            if kind == "done":
                outcome = content
            elif kind != "working":
                break
        if kind != "idle" or not content:
            self.kill()
        if outcome:
            return outcome
        seconds = round(time.perf_counter() - started, 6)
        if kind == "hung":
            return task.failed(f"the run hung, and was killed after {seconds:.0f} s", seconds)
        return task.failed(f"the worker process {ending(self._process.wait(), self._tail.output())}", seconds)

    def _send(self, task: Task) -> None:
        assert self._process.stdin is not None
        with suppress(OSError, ValueError):  # it has died, which the listener reports
            pickle.dump(task, self._process.stdin)
            self._process.stdin.flush()

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as replies, suppress(EOFError, pickle.UnpicklingError):
            while True:
                kind, content = pickle.load(replies)
                if kind == "command":
                    self._command = content
                else:
                    self._replies.put((kind, content))
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)  # so that its own exit code is reported, and not our signal
        self._replies.put(("ended", None))

    def dismiss(self) -> None:
        """Ask it to end, and to take its command with it."""
        threading.Thread(target=self._close_requests, daemon=True).start()

    def _close_requests(self) -> None:
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.close()

    def kill(self, grace: float = 0.0) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(grace)
        if not self._killed:  # once only, as the number may later be another process's
            self._killed = True
            kill_group(self._process.pid)
        self._process.wait()
        self._listener.join(0.5)
        if self._command:
            kill_group(self._command)
            self._command = None
        self._close_requests()
        shutil.rmtree(self._scratch, ignore_errors=True)
