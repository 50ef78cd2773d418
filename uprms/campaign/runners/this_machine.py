"""Runs tasks in worker processes on this machine."""

import queue
import threading
from collections.abc import Generator, Iterator

from uprms.campaign.inputs.tasks import Task
from uprms.campaign.rows import Outcome
from uprms.campaign.runners.pool import Pool
from uprms.core.run import available_cores


def run_locally(tasks: Iterator[Task], parallel: int | None) -> Generator[Outcome, None, None]:
    """`parallel` runs go at once; by default, as many as have a core for each of their workers."""
    pool = Pool()
    room = capacity = parallel or available_cores()
    finished: queue.SimpleQueue[tuple[Outcome, int]] = queue.SimpleQueue()

    def work(task: Task, share: int) -> None:
        try:
            outcome = pool.run(task)
        except Exception as error:
            outcome = task.failed(f"{type(error).__name__}: {error}")
        finished.put((outcome, share))

    def until(wanted: int) -> Iterator[Outcome]:
        nonlocal room
        while room < wanted or not finished.empty():
            try:
                # Not for ever: another thread may catch Ctrl-C, and we would not be woken.
                outcome, share = finished.get(timeout=0.2)
            except queue.Empty:
                continue
            room += share
            yield outcome

    try:
        for task in tasks:
            share = 1 if parallel else min(task.entry.workers, capacity)
            yield from until(share)
            room -= share
            threading.Thread(target=work, args=(task, share), daemon=True).start()
            yield from until(1)  # reading the next instance takes a core too
        yield from until(capacity)
    finally:
        pool.close()
