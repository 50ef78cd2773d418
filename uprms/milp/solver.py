"""Solves a program in a process of its own.

HiGHS cannot be interrupted, SCIP not at every stage, and both may print whatever their settings. A process
can always be ended, and keeps its output to itself.
"""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

from uprms.core.run import Run
from uprms.milp.program import Program
from uprms.model.numbers import Floats

_POLL = 0.02
_GRACE = 0.6  # for an interrupted solver to hand over what it has
_SECONDS_PER_ENTRY = 2e-6  # to wind a solve up and send its answer
_SMALL = 200_000  # coefficients; a process that has solved more holds too much memory to keep


class Outcome(NamedTuple):
    ending: str  # "optimal", "feasible", "no_solution_found", "infeasible", or what went wrong
    bound: float = -float("inf")
    values: Floats | None = None

    @property
    def sound(self) -> bool:
        return self.ending in ("optimal", "feasible", "no_solution_found")


class _Worker:
    def __init__(self) -> None:
        self.parent = os.getpid()
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,  # Ctrl-C is for the parent, which passes it on in good order
        )
        self._requests = cast(IO[bytes], self.process.stdin)
        self._answers = cast(IO[bytes], self.process.stdout)
        self.outcome: Outcome | None = None
        self._sent = False

    def ask(self, request: dict[str, Any]) -> None:
        """Blocks until `outcome` is set, or the process has ended."""
        self.outcome, self._sent = None, False
        with contextlib.suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._send(request)
            self._sent = True
            self.outcome = Outcome(**pickle.load(self._answers))

    def interrupt(self) -> None:
        if self._sent:
            with contextlib.suppress(OSError):
                self._send(None)

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self._requests, self._answers):
            with contextlib.suppress(OSError):
                pipe.close()

    def _send(self, message: object) -> None:
        pickle.dump(message, self._requests)
        self._requests.flush()


# Starting a process takes longer than solving a small model, so one that has answered waits for the next.
_idle: list[_Worker] = []


def _idle_worker() -> _Worker | None:
    with contextlib.suppress(IndexError):
        while worker := _idle.pop():
            if worker.parent == os.getpid() and worker.process.poll() is None:
                return worker
    return None


@atexit.register
def _end_idle_workers() -> None:
    while worker := _idle_worker():
        worker.end()


def optimise(run: Run, program: Program, hint: Floats | None = None) -> Outcome:
    """Returns soon after the run is over."""
    arrays = program.arrays()
    entries = len(arrays["value"])
    if run.over:
        return Outcome("no_solution_found")
    worker = _idle_worker() or _Worker()
    reserve = min(run.remaining / 2, 0.1 + _SECONDS_PER_ENTRY * entries)
    until = time.time() + run.remaining - reserve
    request = {**arrays, "hint": hint, "until": until, "solver": run.options.milp_solver, "seed": run.seed}
    asking = threading.Thread(target=worker.ask, args=(request,), daemon=True)
    asking.start()
    while asking.is_alive() and not run.over:
        asking.join(_POLL)
    if asking.is_alive():
        worker.interrupt()
        asking.join(_GRACE)
    late = asking.is_alive()
    outcome = None if late else worker.outcome
    if outcome and entries <= _SMALL:
        _idle.append(worker)
    else:
        worker.end()
    if late:
        return Outcome("no_solution_found")
    return outcome or Outcome(f"its process ended with code {worker.process.returncode}")
