"""Runs the user's own program: with no shell, in a process group of its own, and with a time-out."""

import math
import os
import re
import shlex
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from typing import IO

from uprms.model import InputError

SCRIPTS = (".py", ".sh", ".jar", ".jl", ".R", ".js")
_PLACEHOLDERS = ("instance", "schedule", "seed", "time_limit", "iterations", "workers")
_BRACED = re.compile(r"\{([\w-]+)\}")
_SHELL_SYNTAX = re.compile(r"(\|\|?|&&?|[12]?>>?|<|2>&1)(\{\w+\})?")
_OUTPUT_KEPT = 2000


class RunFailed(Exception):
    """A run that gave no answer. The text is the row's error."""


def command_words(command: str | Sequence[str]) -> tuple[str, ...]:
    try:
        words = tuple(shlex.split(command) if isinstance(command, str) else map(str, command))
    except ValueError as error:
        raise InputError(f"cannot be split into words: {str(error).lower()}", "command") from None
    named = {name for word in words for name in _BRACED.findall(word)}
    # Other braces stay as they are: they may be an awk or Python program's.
    for name in sorted(named - set(_PLACEHOLDERS)):
        if close := get_close_matches(name.lower(), _PLACEHOLDERS, 1, 0.75):
            raise InputError(f"there is no placeholder {{{name}}}; did you mean {{{close[0]}}}?", "command")
    for name, role in (("instance", "the file to read"), ("schedule", "the file to write")):
        if name not in named:
            raise InputError(f"needs {{{name}}}, which stands for {role}", "command")
    for word in words:
        if _SHELL_SYNTAX.fullmatch(word):
            raise InputError(f"runs with no shell, so {word!r} would not work; put it in a script", "command")
    return words


def filled(words: Sequence[str], values: Mapping[str, object]) -> list[str]:
    return [_BRACED.sub(lambda found: str(values.get(found[1], found[0])), word) for word in words]


def time_out(time_limit: float) -> float:
    """A program that searches for exactly its time limit still has to start, and to write."""
    return 1.1 * time_limit + 2


def kill_group(leader: int) -> None:
    with suppress(OSError):
        if hasattr(os, "killpg"):
            os.killpg(leader, signal.SIGKILL)
        else:
            os.kill(leader, signal.SIGTERM)


def ending(code: int, output: bytes) -> str:
    """How a process ended, with the last line that it printed."""
    how = f"was killed by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exited with {code}"
    lines = output.decode(errors="replace").strip().splitlines()
    return f"{how}: {lines[-1].strip()[-300:]}" if lines else how


class Tail(threading.Thread):
    """Drains a pipe and keeps its end, so that a talkative process neither blocks nor fills the disk."""

    def __init__(self, pipe: IO[bytes] | None) -> None:
        super().__init__(daemon=True)
        assert pipe is not None
        self._pipe, self._kept = pipe, b""
        self.start()

    def run(self) -> None:
        with self._pipe:
            while chunk := os.read(self._pipe.fileno(), 1 << 16):
                self._kept = (self._kept + chunk)[-_OUTPUT_KEPT:]

    def output(self) -> bytes:
        self.join(0.5)
        return self._kept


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
                    start_new_session=True,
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
