"""Ending a process with all that it has started, and telling how one ended."""

import os
import signal
import subprocess
import threading
from contextlib import suppress
from typing import IO, Any

# For Popen: a group that can be killed as one, and that Ctrl-C does not reach. The second is Windows' way.
OWN_GROUP: dict[str, Any] = {
    "start_new_session": True,
    "creationflags": getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
}
_OUTPUT_KEPT = 2000


def kill_group(leader: int) -> None:
    if hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(leader, signal.SIGKILL)
        return
    # Windows cannot signal a group. The leader comes last, as it may be this very process.
    import psutil

    with suppress(psutil.Error):
        parent = psutil.Process(leader)
        for process in (*parent.children(recursive=True), parent):
            with suppress(psutil.Error):
                process.kill()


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
