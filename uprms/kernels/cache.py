"""Keeps machine code on disk. Whatever is damaged counts as missing, and a failure to write is no error."""

import hashlib
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_SUFFIX = ".kernel"
_SECONDS_KEPT = 90 * 24 * 3600  # after its last use
_LONGEST_WAIT = 300.0  # whoever holds the lock may have been suspended


def folders() -> list[Path]:
    """In the order of preference."""
    if chosen := os.environ.get("UPRMS_CACHE_DIR"):
        return [Path(chosen)]
    homes = [os.environ.get(name) for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA")]
    with suppress(RuntimeError):
        homes.append(str(Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")))
    home = next((Path(home) for home in homes if home), None)
    return [*([home / "uprms"] if home else []), Path(__file__).with_name("__pycache__")]


def _digest(name: str, code: bytes) -> bytes:
    return hashlib.sha256(name.encode() + code).digest()


def fetch(name: str) -> bytes | None:
    for folder in folders():
        with suppress(OSError):
            content = (path := folder / f"{name}{_SUFFIX}").read_bytes()
            if content[:32] == _digest(name, content[32:]):
                with suppress(OSError):
                    path.touch()
                return content[32:]
    return None


def keep(name: str, code: bytes) -> bool:
    """Says whether any folder took it."""
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder) as scratch:
                (draft := Path(scratch, name)).write_bytes(_digest(name, code) + code)
                draft.replace(folder / f"{name}{_SUFFIX}")
            return True
    return False


def forget_unused() -> None:
    """The kernels of earlier versions would pile up for ever."""
    for folder in folders():
        with suppress(OSError):
            for path in folder.glob(f"*{_SUFFIX}"):
                if path.stat().st_mtime < time.time() - _SECONDS_KEPT:
                    path.unlink()


@contextmanager
def turn_to_compile() -> Iterator[None]:
    """Waits while another process compiles. Where there are no locks, each compiles for itself."""
    with ExitStack() as stack:
        with suppress(ImportError, OSError):
            import fcntl

            folders()[0].mkdir(parents=True, exist_ok=True)
            lock = stack.enter_context((folders()[0] / "lock").open("a"))
            until = time.monotonic() + _LONGEST_WAIT
            while time.monotonic() < until:
                with suppress(BlockingIOError):
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                time.sleep(0.05)
        yield
