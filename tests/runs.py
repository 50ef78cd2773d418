"""Runs one engine or bound by itself, without the help that `solve` gives it."""

from uprms.core.dispatch import dispatch
from uprms.core.run import Run
from uprms.core.tables import Tables


def bare_run(instance, seconds=120, **settings):
    run = Run(Tables(instance), seconds, **settings)
    run.board.offer(dispatch(run.tables), "dispatch")
    return run
