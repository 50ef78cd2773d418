"""Runs engines in threads, so that the caller keeps the time limit and hears Ctrl-C whatever they do."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from uprms.core.clock import compilation
from uprms.core.run import Board, Run
from uprms.model import Progress

Value = TypeVar("Value")

_POLL = 0.05
_GRACE_AT_THE_DEADLINE = 0.1
_GRACE_AFTER_CTRL_C = 1.0


class _Task(threading.Thread):
    def __init__(self, board: Board, work: Callable[[], object]) -> None:
        super().__init__(name="uprms-engine", daemon=True)
        self._board, self._work = board, work
        self.error: BaseException | None = None
        # Ctrl-C inside Thread.join can mark a live thread as ended, so we wait on an event of our own.
        self.ended = threading.Event()

    def run(self) -> None:
        try:
            self._work()
        except BaseException as error:
            self.error = error
            self._board.stopped = True
        finally:
            self.ended.set()


def side_by_side(board: Board, *works: Callable[[], object]) -> None:
    """Run each in a thread and wait for all. An error in one stops the others, and is raised here."""
    tasks = [_Task(board, work) for work in works]
    for task in tasks[1:]:
        task.start()
    tasks[0].run()
    for task in tasks:
        task.ended.wait()
    for task in tasks:
        if task.error:
            raise task.error


def supervise(run: Run, work: Callable[[Run], None], progress: Callable[[Progress], None] | None) -> bool:
    """Run `work` until it ends, the time is up or Ctrl-C comes; say whether it was Ctrl-C.

    Work that is slow to notice is left to end by itself; what it has posted is on the board.
    """
    task = _Task(run.board, lambda: work(run))
    interrupted = False
    try:
        task.start()
        while not task.ended.wait(min(_POLL, run.remaining + 0.01)):
            if progress:
                progress(replace(run.board.progress(), compiling=compilation.active))
            if run.board.clock.seconds > run.deadline + _GRACE_AT_THE_DEADLINE:
                break
    except KeyboardInterrupt:
        interrupted = run.board.stopped = True
        until = time.monotonic() + _GRACE_AFTER_CTRL_C
        despite_ctrl_c(lambda: task.ended.wait(max(0.0, until - time.monotonic())))
    finally:
        run.board.stopped = True
    if task.error:
        raise task.error
    return interrupted


def despite_ctrl_c(step: Callable[[], Value]) -> tuple[Value, bool]:
    """Repeat a short step until it gets through, so that no result is lost; also says whether Ctrl-C came."""
    interrupted = False
    while True:
        try:
            return step(), interrupted
        except KeyboardInterrupt:
            interrupted = True


def engines_still_running() -> bool:
    """A process should then leave by `os._exit`: unloading a solver under its own thread can crash."""
    return any(isinstance(t, _Task) and not t.ended.is_set() for t in threading.enumerate())
