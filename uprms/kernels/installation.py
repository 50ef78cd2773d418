"""Finds a kernel's machine code. The first time that one is missing, all of them are compiled, on all cores.

Compiling takes place in other processes, which can be stopped and which take numba's memory with them.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import IO, cast

from uprms.core.clock import compilation
from uprms.core.run import available_cores
from uprms.kernels import cache
from uprms.kernels.calling import Kernel
from uprms.kernels.fingerprint import bulk, fingerprint

_MOST_PROCESSES = 4

_compiled: dict[FunctionType, bytes] = {}  # by this process, in case the cache takes nothing
_lock = threading.Lock()


def machine_code(function: FunctionType) -> bytes:
    if code := _known(function):
        return code
    with compilation, _lock:
        if function in (ours := all_kernels()):
            with cache.turn_to_compile():
                _compile_in_processes([kernel for kernel in ours if not _known(kernel)])
            cache.forget_unused()
        if not (code := _known(function)):
            # A kernel from outside the package, or no process could be started. An error shows here too.
            from uprms.kernels.compiler import compile_kernel

            _keep(function, code := compile_kernel(function))
    return code


def _known(function: FunctionType) -> bytes | None:
    return _compiled.get(function) or cache.fetch(fingerprint(function))


def _keep(function: FunctionType, code: bytes) -> None:
    _compiled[function] = code
    compilation.is_kept &= cache.keep(fingerprint(function), code)


def all_kernels() -> list[FunctionType]:
    package = Path(__file__).parent.parent
    files = [path for path in sorted(package.rglob("*.py")) if b"\n@kernel" in path.read_bytes()]
    names = [".".join(path.relative_to(package.parent).with_suffix("").parts) for path in files]
    return [
        value.function
        for name in names
        for value in vars(import_module(name)).values()
        if isinstance(value, Kernel) and value.function.__module__ == name
    ]


def _compile_in_processes(missing: list[FunctionType]) -> None:
    compilation.done, compilation.total = 0, len(missing)
    # A package's kernels share their parts, so they go to one process.
    packages: dict[str, list[FunctionType]] = {}
    for function in missing:
        packages.setdefault(function.__module__.rpartition(".")[0], []).append(function)
    waiting = sorted(packages.values(), key=lambda kernels: sum(map(bulk, kernels)))  # the largest go first
    threads = [
        threading.Thread(target=_feed_a_process, args=(waiting,), daemon=True)
        for _ in range(min(available_cores(), _MOST_PROCESSES, len(waiting)))
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()


def _feed_a_process(waiting: list[list[FunctionType]]) -> None:
    environment = {k: v for k, v in os.environ.items() if k == "NUMBA_BOUNDSCHECK" or "NUMBA_" not in k}
    # numba would optimise each part by itself, and again inside each caller. The compiler does it once.
    environment["NUMBA_OPT"] = "0"
    environment["PYTHONPATH"] = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])
    with (
        suppress(OSError, EOFError, IndexError, pickle.UnpicklingError),
        subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            start_new_session=True,  # Ctrl-C is for us; it ends when we do
        ) as process,
    ):
        requests, answers = cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)
        while True:
            for function in waiting.pop():
                requests.write(f"{function.__module__} {function.__name__}\n".encode())
                requests.flush()
                name, code = pickle.load(answers)
                if name == fingerprint(function):  # or its file has changed since we imported it
                    _keep(function, code)
                compilation.done += 1


def serve() -> None:
    """In a compiling process: answer each line of standard input, which names a kernel, with its code."""
    gc.disable()  # numba creates much and frees little
    from uprms.kernels.compiler import compile_kernel

    for line in sys.stdin:
        module, name = line.split()
        function = getattr(import_module(module), name).function
        pickle.dump((fingerprint(function), compile_kernel(function)), sys.stdout.buffer)
        sys.stdout.flush()
    os._exit(0)  # tearing LLVM down takes long
