"""A worker process: it takes pickled tasks on standard input, and ends the moment that closes."""

import os
import pickle
import queue
import shutil
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

from uprms.campaign.inputs.tasks import Task
from uprms.campaign.runners import rehearsal
from uprms.campaign.runners.launcher import Launcher
from uprms.campaign.runners.one_run import perform
from uprms.campaign.runners.processes import kill_group
from uprms.core.threads import engines_still_running
from uprms.model import Progress


def serve(scratch: Path) -> None:
    # Whatever a solver prints must not get into the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def send(kind: str, content: object = None) -> None:
        with suppress(BrokenPipeError):  # the listener is about to end this process
            pickle.dump((kind, content), replies)
            replies.flush()

    def watch(progress: Progress) -> None:
        if progress.compiling:
            send("working")

    launcher = Launcher(lambda group: send("command", group))
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, tasks, launcher, scratch), daemon=True).start()
    rehearsed = set()
    while True:
        task = tasks.get()
        if task.entry.engine and rehearsal.kind(task) not in rehearsed:
            rehearsed.add(rehearsal.kind(task))
            perform(rehearsal.rehearsal(task), scratch, launcher, watch)
            _falls_quiet(30)
        send("working")
        send("done", perform(task, scratch, launcher, watch))
        send("idle", _falls_quiet(1))


def _listen(requests: IO[bytes], tasks: queue.SimpleQueue[Task], launcher: Launcher, scratch: Path) -> None:
    """The pipe closes however the parent ends, SIGKILL included, so nothing outlives it."""
    try:
        while True:
            tasks.put(pickle.load(requests))
    except Exception as error:
        with suppress(OSError):
            print(f"{type(error).__name__}: {error}", file=sys.stderr, flush=True)
    finally:
        launcher.abandon()
        shutil.rmtree(scratch, ignore_errors=True)
        kill_group(os.getpid())  # ourselves, and any solver process that an engine has started
        os._exit(0)


def _falls_quiet(seconds: float) -> bool:
    """An engine that is slow to stop would take time from the next run."""
    until = time.monotonic() + seconds
    while engines_still_running() and time.monotonic() < until:
        time.sleep(0.01)
    return not engines_still_running()
