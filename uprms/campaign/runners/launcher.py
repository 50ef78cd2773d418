"""Runs the user's own program: with no shell, in a process group of its own, and with a time-out."""

import math
import subprocess
import threading
import time
from collections.abc import Callable, Sequence

from uprms.campaign.runners.processes import OWN_GROUP, Tail, ending, kill_group


class RunFailed(Exception):
    """A run that gave no answer. The text is the row's error."""


def time_out(time_limit: float) -> float:
    """A program that searches for exactly its time limit still has to start, and to write."""
    return 1.1 * time_limit + 2


class Launcher:
    """Runs one command at a time. `announce` hears of its process group, and gets None once that is gone."""

    def __init__(self, announce: Callable[[int | None], None]) -> None:
        self._announce = announce
        self._group: int | None = None
        self._starting = threading.Lock()

    def run(self, words: Sequence[str], time_limit: float) -> float:
        """The seconds that the command took; `RunFailed` unless it exits with 0 in time."""
        started, limit = time.perf_counter(), time_out(time_limit)
        process = self._start(words)
        tail = Tail(process.stdout)
        try:
            self._announce(process.pid)
            code = process.wait(limit if math.isfinite(limit) else None)
            seconds = time.perf_counter() - started
        except subprocess.TimeoutExpired:
            raise RunFailed(
                f"the command was killed after {limit:g} s (time limit {time_limit:g} s)"
            ) from None
        finally:
            kill_group(process.pid)  # also after a clean exit: it may have left children behind
            process.wait()
            self._group = None
            self._announce(None)
        if code:
            raise RunFailed(f"the command {ending(code, tail.output())}")
        return seconds

    def _start(self, words: Sequence[str]) -> subprocess.Popen[bytes]:
        with self._starting:
            try:
                process = subprocess.Popen(
                    words,
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.STDOUT,
                    **OWN_GROUP,
                )
            except OSError as error:
                raise RunFailed(f"{words[0]} cannot be run: {error.strerror}") from None
            self._group = process.pid
            return process

    def abandon(self) -> None:
        """Kill what is running, and start nothing again."""
        self._starting.acquire()
        if self._group:
            kill_group(self._group)
