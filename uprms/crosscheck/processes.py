"""Shares numbered checks among processes, and notices when one of them dies."""

import signal
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection, wait
from typing import TypeVar

Answer = TypeVar("Answer")

_SECONDS_TO_DIE = 10.0  # its pipe closes a moment before it has an exit code


def in_processes(
    check: Callable[[int], Answer], lost: Callable[[int, str], Answer], numbers: Iterator[int], processes: int
) -> Generator[Answer, None, None]:
    """The answers as they come. If a process dies, `lost` answers for its number, and another takes over."""
    busy: dict[object, _Worker] = {}

    def hand_out(worker: _Worker | None) -> None:
        if (number := next(numbers, None)) is not None:
            worker = worker or _Worker(check)
            busy[worker.pipe] = worker
            worker.begin(number)
        elif worker:
            worker.end()

    try:
        for _ in range(processes):
            hand_out(None)
        while busy:
            for pipe in wait([worker.pipe for worker in busy.values()]):
                try:
                    answer = busy[pipe].pipe.recv()
                except (EOFError, OSError):
                    dead = busy.pop(pipe)
                    answer = lost(dead.number, dead.end(_SECONDS_TO_DIE))
                    hand_out(None)
                else:
                    hand_out(busy.pop(pipe))
                yield answer
    finally:
        for worker in busy.values():
            worker.end()


class _Worker:
    def __init__(self, check: Callable[[int], object]) -> None:
        context = get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(check, theirs), daemon=True)
        self._process.start()
        theirs.close()
        self.number = 0

    def begin(self, number: int) -> None:
        self.number = number
        with suppress(OSError):  # its death shows when the answer is awaited
            self.pipe.send(number)

    def end(self, seconds: float = 0.0) -> str:
        """Kills it after so long. Says how it ended."""
        self._process.join(seconds)
        self._process.kill()
        self._process.join()
        self.pipe.close()
        code = self._process.exitcode or 0
        return f"signal {-code}" if code < 0 else f"exit code {code}"


def _serve(check: Callable[[int], object], pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    with suppress(EOFError, ConnectionError):  # the parent has gone
        while True:
            pipe.send(check(pipe.recv()))
