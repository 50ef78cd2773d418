import multiprocessing
from contextlib import closing
from functools import partial

from uprms.crosscheck.processes import in_processes


def evaluating(*expressions):
    """Each is evaluated in a worker, which can import no function of the tests."""
    return partial(in_processes, eval, lambda expression, how: how, iter(expressions))


def test_a_worker_that_dies_is_answered_for_and_the_rest_is_done():
    killed, leaves = "__import__('signal').raise_signal(9)", "__import__('os')._exit(3)"
    answers = evaluating("'a'", killed, "'b'", leaves, "'c'")(2)
    assert sorted(answers) == ["a", "b", "c", "exit code 3", "signal 9"]
    assert not multiprocessing.active_children()


def test_leaving_early_ends_the_workers():
    with closing(evaluating("1", "__import__('time').sleep(1e6)")(2)) as answers:
        assert next(answers) == 1
    assert not multiprocessing.active_children()
