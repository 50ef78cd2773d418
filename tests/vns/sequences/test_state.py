"""Each shortcut on a machine's sequence, against a plain evaluation of the same move."""

from itertools import combinations

import numpy as np
import pytest

from tests.runs import bare_run
from tests.truth import ALL_RULES
from uprms import generate
from uprms.core.tables import Tables
from uprms.kernels import kernel
from uprms.kernels.random import seeded
from uprms.vns.sequences import state as sequences
from uprms.vns.sequences.search import SequenceSearch
from uprms.vns.shop import make_shop

cheapest_slot, soonest_slot, best_exchange, exchange_blocks = map(
    kernel,
    (sequences.cheapest_slot, sequences.soonest_slot, sequences.best_exchange, sequences.exchange_blocks),
)


def plain_end(instance, k, jobs):
    end, previous = 0, None
    for job in jobs:
        setup = instance.setup_time(k, previous, job)
        ready = instance.release[job] + (0 if instance.rules.setup_before_release else setup)
        end, previous = max(end + setup, ready) + instance.processing[job, k], job
    return end


def one_machine(instance, jobs):
    lines = sequences.make_sequences(len(instance.jobs), 1)
    lines.jobs[0, 1 : len(jobs) + 1], lines.length[0], lines.end[0] = (
        jobs,
        len(jobs),
        plain_end(instance, 0, jobs),
    )
    return make_shop(Tables(instance)), lines


@pytest.mark.parametrize("rules", ALL_RULES[::2], ids=repr)
@pytest.mark.parametrize("latest_release", [0, 400])
def test_the_best_insertion_equals_trying_every_slot(rules, latest_release):
    for seed in range(30):
        instance = generate(9, 1, seed=seed, setup=(0, 60), release=(0, latest_release), rules=rules)
        shop, lines = one_machine(instance, range(8))
        ends = [plain_end(instance, 0, [*range(slot), 8, *range(slot, 8)]) for slot in range(9)]
        find, last = (soonest_slot, np.zeros(12, np.int64)) if latest_release else (cheapest_slot, 1)
        found = [
            find(shop, lines, seeded(draw), 0, 8, last) for draw in range(3)
        ]  # one may overlook the best
        assert all(end == ends[slot - 1] for slot, end in found)
        assert min(end for _, end in found) == min(ends)


def test_the_best_block_exchange_equals_trying_every_one():
    for seed in range(30):
        instance = generate(9, 1, seed=seed, setup=(0, 60), release=(0, 0))
        jobs = list(range(9))
        shop, lines = one_machine(instance, jobs)
        saving, *cuts = max(best_exchange(shop, lines, 0, cut) for cut in range(10))
        ends = [
            plain_end(instance, 0, jobs[:a] + jobs[b:c] + jobs[a:b] + jobs[c:])
            for a, b, c in combinations(range(10), 3)
        ]
        exchange_blocks(lines, 0, *cuts)
        assert lines.end[0] - saving == min(ends) == plain_end(instance, 0, lines.jobs[0, 1:10].tolist())


@pytest.mark.parametrize("ranges", [{}, {"release": (0, 0)}, {"release": (0, 0), "setup": (0, 0)}], ids=str)
def test_the_machines_running_ends_stay_true_through_a_search(ranges):
    instance = generate(25, 3, **{"setup": (0, 60), **ranges})
    run = bare_run(instance)
    search = SequenceSearch(run.tables, make_shop(run.tables), seeded(0), np.ones(3))
    search.load(run.board.best)
    for _ in range(50):
        search.anneal(20, search.hot)
        lines = search.work.current
        jobs = [lines.jobs[k, 1 : lines.length[k] + 1].tolist() for k in range(3)]
        assert sorted(job for line in jobs for job in line) == list(range(25))
        assert lines.end.tolist() == [plain_end(instance, k, jobs[k]) for k in range(3)]
