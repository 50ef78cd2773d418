"""The worker processes of one campaign on one machine."""

import threading
import time

from uprms.campaign.inputs.tasks import Task
from uprms.campaign.rows import Outcome
from uprms.campaign.runners.watchdog import WorkerProcess


class Pool:
    """Lends processes to threads, and starts one only when none is idle."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._all: set[WorkerProcess] = set()
        self._idle: list[WorkerProcess] = []
        self._closed = False

    def run(self, task: Task) -> Outcome:
        with self._lock:
            if self._closed:
                return task.failed("the campaign was stopped")
            for dead in [process for process in self._idle if not process.alive]:
                dead.kill()
                self._idle.remove(dead)
                self._all.remove(dead)
            try:
                process = self._idle.pop() if self._idle else WorkerProcess()
            except OSError as error:
                return task.failed(f"no worker process could be started: {error}")
            self._all.add(process)
        try:
            return process.run(task)
        finally:
            with self._lock:
                self._idle.append(process)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            processes = list(self._all)
        for process in processes:
            process.dismiss()
        until = time.monotonic() + 0.5
        for process in processes:
            process.kill(max(0.0, until - time.monotonic()))
