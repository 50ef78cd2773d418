"""How our kernels are compiled.

Kernels run without the GIL and without numba's runtime, so they cannot allocate and count no references.
All their state, the random generator's too, is in arrays; callers run them in short chunks to stay stoppable.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from uprms.core.clock import compilation

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def _edition() -> str:
    """A digest of every file that can hold a part of a kernel."""
    digest, package = hashlib.sha256(), Path(__file__).parent.parent
    for folder in ("bnb", "bounds", "core", "kernels", "vns"):
        for path in sorted((package / folder).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:10]


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk if anywhere is writable."""
    # numba files a kernel under this name. By itself it would miss a change to a callee in another file, and
    # would fail on the entry of an older version whose classes have gone.
    function.__qualname__ += f"_{_edition()}"
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, numba.njit(nogil=True, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


class _StopTheClock(event.Listener):  # type: ignore[misc]
    def on_start(self, happening: Any) -> None:
        if self._is_ours(happening):
            compilation.begin()

    def on_end(self, happening: Any) -> None:
        if self._is_ours(happening):
            compilation.end()

    @staticmethod
    def _is_ours(happening: Any) -> bool:
        return str(happening.data["dispatcher"].py_func.__module__).startswith("uprms.")


event.register("numba:compile", _StopTheClock())
