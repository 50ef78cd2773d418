"""Keeps one-off costs out of a worker's runs: loading the solvers, and compiling the kernels."""

import os
import threading
import time
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from uprms.campaign.inputs.tasks import Task
from uprms.core.clock import compilation
from uprms.generate import generate

_LONGEST_WAIT = 180.0  # seconds in all; whoever holds the lock may have been suspended


def rehearsal(task: Task) -> Task:
    """The same contender on a toy of the same kind, which loads what the real run will need."""
    instance = task.instance
    toy = generate(
        4,
        2,
        min(len(instance.resources), 2),
        group="small",
        release=(0, 9 if instance.release.any() else 0),
        setup=(0, 0 if instance.setup is None else 9),
        rules=instance.rules,
    )
    return replace(task, instance=toy, entry=replace(task.entry, time_limit=2.0, iterations=100, workers=1))


def kind(task: Task) -> tuple[object, ...]:
    instance = task.instance
    shape = (bool(instance.resources), bool(instance.release.any()), instance.setup is None)
    return (task.entry.engine, task.entry.options.milp_solver, *shape)


@cache
def take_turns_to_compile() -> None:
    """Stretch numba's compiler lock over all worker processes.

    numba looks in its cache under that lock, so whoever waited finds the kernel there.
    """
    try:
        import fcntl
    except ImportError:
        return
    from numba.core import event

    class Turn(event.Listener):  # type: ignore[misc]
        def __init__(self) -> None:
            # Processes that share a cache share the lock. It stays open for as long as this one lives.
            folder = os.environ.get("NUMBA_CACHE_DIR", "")
            self._file = os.open(folder if os.access(folder, os.R_OK) else __file__, os.O_RDONLY)
            self._patience = _LONGEST_WAIT
            self._guard = threading.RLock()
            self._depth = 0

        def on_start(self, happening: Any) -> None:
            self._guard.acquire()
            self._depth += 1
            if self._depth == 1 and not self._take():
                compilation.begin()
                while not self._take() and self._patience > 0:
                    time.sleep(0.02)
                    self._patience -= 0.02
                compilation.end()

        def on_end(self, happening: Any) -> None:
            self._depth -= 1
            if self._depth == 0:
                with suppress(OSError):
                    fcntl.flock(self._file, fcntl.LOCK_UN)
            self._guard.release()

        def _take(self) -> bool:
            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                return not isinstance(error, BlockingIOError)  # some file systems have no locks
            return True

    event.register("numba:compiler_lock", Turn())
