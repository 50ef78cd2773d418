"""Runs tasks on a Dask cluster. There too each run is in a worker process, so a crash spares Dask's own."""

import threading
import uuid
import warnings
from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import Any

from uprms.model import InputError
from uprms.suite.processes import Pool
from uprms.suite.rows import Outcome
from uprms.suite.tasks import Task

CONNECT_SECONDS = 10.0


def run_on_cluster(
    tasks: Iterator[Task], address: str, parallel: int | None
) -> Generator[Outcome, None, None]:
    try:
        import distributed
    except ImportError:
        raise InputError("needs Dask, which comes with the extra `uprms[cluster]`", "cluster") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error})", "cluster") from None
    campaign = uuid.uuid4().hex
    pending: dict[Any, Task] = {}
    more = True
    try:
        while more or pending:
            # A few more than can run, so that no thread waits for us and a large set is not all in memory.
            window = parallel or 2 * max(1, sum(client.nthreads().values()))
            while more and len(pending) < window:
                if task := next(tasks, None):
                    pending[_submit(client, campaign, task)] = task
                more = task is not None
            with suppress(TimeoutError):
                distributed.wait(
                    list(pending), timeout=0.5, return_when="FIRST_COMPLETED"
                ) if pending else None
            for future in [future for future in pending if future.done()]:
                yield _collect(future, pending.pop(future))
    except (OSError, distributed.client.FutureCancelledError) as error:
        raise InputError(f"lost the scheduler at {address} ({error})", "cluster") from None
    finally:
        with suppress(Exception):
            client.cancel(list(pending))
            client.run(_stop, campaign, wait=True, on_error="ignore", callback_timeout=1)
        with suppress(Exception):
            client.close(timeout=0.5)


def _submit(client: Any, campaign: str, task: Task) -> Any:
    with warnings.catch_warnings():
        # Dask advises scattering a large instance, but scattered data is lost with the worker that holds it.
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(_run, campaign, task, key=f"uprms-{campaign}-{task.blank.key}")


def _collect(future: Any, task: Task) -> Outcome:
    if future.status == "error":
        error = future.exception()
        return task.failed(f"on the cluster: {type(error).__name__}: {error}")
    outcome: Outcome = future.result()
    return outcome


# What follows runs in Dask's workers.

_pools: dict[str, Pool] = {}
_turn = threading.Lock()
_cores = threading.Condition()
_cores_in_use = 0


def _run(campaign: str, task: Task) -> Outcome:
    """A Dask worker's threads stand for its cores, and a run takes one for each of its own workers."""
    from distributed import get_worker

    global _cores_in_use
    threads = get_worker().state.nthreads
    share = min(task.entry.workers, threads)
    with _turn, _cores:
        _cores.wait_for(lambda: _cores_in_use + share <= threads)
        _cores_in_use += share
    try:
        return _pools.setdefault(campaign, Pool()).run(task)
    finally:
        with _cores:
            _cores_in_use -= share
            _cores.notify_all()


def _stop(campaign: str) -> None:
    _pools.setdefault(campaign, Pool()).close()
