"""Wall time, less the one-off compilation of kernels."""

import threading
import time


class _Compilation:
    """Entered by each thread that waits for kernels. They are the process's, so one account serves all."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._depth = 0
        self._since = 0.0
        self._seconds = 0.0
        self.done = self.total = 0  # kernels
        self.is_kept = True  # the cache has taken them all

    def __enter__(self) -> None:
        with self._lock:
            if self._depth == 0:
                self._since = time.perf_counter()
            self._depth += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._seconds += time.perf_counter() - self._since

    @property
    def active(self) -> bool:
        return self._depth > 0

    @property
    def seconds(self) -> float:
        with self._lock:
            return self._seconds + (time.perf_counter() - self._since if self._depth else 0.0)


compilation = _Compilation()


class Clock:
    def __init__(self) -> None:
        self._compiled_before = compilation.seconds
        self._started = time.perf_counter()

    @property
    def compile_seconds(self) -> float:
        return compilation.seconds - self._compiled_before

    @property
    def seconds(self) -> float:
        return max(0.0, time.perf_counter() - self._started - self.compile_seconds)
