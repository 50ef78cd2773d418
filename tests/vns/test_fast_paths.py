"""Each shortcut in the searches, against a plain evaluation of the same move."""

from itertools import combinations

import numpy as np
import pytest

from tests.runs import bare_run
from tests.truth import ALL_RULES, tiny
from uprms import generate, validate
from uprms.core.plan import Plan
from uprms.core.tables import NEVER, Tables
from uprms.kernels import kernel
from uprms.kernels.random import seeded
from uprms.vns.decoding.in_order import decode, make_floor
from uprms.vns.decoding.into_gaps import fit_in, make_profile
from uprms.vns.order.moves import propose
from uprms.vns.order.state import KEEP, MOST_PIECES, PIECE, apply, evaluate, make_order, retrace
from uprms.vns.sequences import state as sequences
from uprms.vns.sequences.search import SequenceSearch
from uprms.vns.shop import make_shop

by_rules = pytest.mark.parametrize("rules", ALL_RULES, ids=repr)


propose_, evaluate_, apply_, fit_in_ = map(kernel, (propose, evaluate, apply, fit_in))
cheapest_slot, soonest_slot, best_exchange, exchange_blocks = map(
    kernel,
    (sequences.cheapest_slot, sequences.soonest_slot, sequences.best_exchange, sequences.exchange_blocks),
)


def walk(instance, moves):
    """Yields the estimate, the incremental value and the plain value of random moves; keeps the good ones."""
    run = bare_run(instance)
    shop, n, m = make_shop(run.tables), run.tables.jobs, run.tables.machines
    order, floor, random = make_order(n, m), make_floor(m), seeded(1)
    order.jobs[:], order.machine[:] = run.board.best.order(instance), run.board.best.machine
    makespan, move = retrace(shop, order, floor, 0), np.zeros(MOST_PIECES, PIECE)
    for _ in range(moves):
        if not (pieces := propose_(shop, order, random, move)):
            continue
        estimate = evaluate_(shop, order, floor, move, pieces, NEVER, True)
        exact = evaluate_(shop, order, floor, move, pieces, NEVER, False)
        jobs, machine, end = [], order.machine.copy(), np.zeros(n, np.int64)
        for first, stop, on in move[:pieces]:
            jobs += order.jobs[first:stop].tolist()
            if on != KEEP:
                machine[order.jobs[first:stop]] = on
        assert sorted(jobs) == list(range(n))
        plain = decode(shop, make_floor(m), np.array(jobs), machine, end)
        assert evaluate_(shop, order, floor, move, pieces, plain - 1, False) >= plain
        yield estimate, exact, plain
        if plain <= makespan + 2:
            makespan = apply_(shop, order, floor, move, pieces)
            assert (makespan, order.end.tolist()) == (plain, end.tolist())
    assert validate(
        instance, Plan.from_ends(instance, order.machine, order.end).to_schedule(instance)
    ).feasible


@by_rules
@pytest.mark.parametrize("shape", ["plain", "non-triangular", "many-resources"])
def test_decoding_from_the_first_change_equals_decoding_it_all(shape, rules):
    values = list(walk(tiny(3, rules, shape, jobs=20), 1000))
    assert len(values) > 300
    assert all(exact == plain for _, exact, plain in values)


def test_the_estimate_is_exact_where_a_shifted_piece_must_repeat_itself():
    instance = generate(30, 2, 2, setup=(0, 0), release=(0, 0), capacity=(3, 3), demand=(2, 3))
    assert all(estimate == plain for estimate, _, plain in walk(instance, 2000))


@by_rules
def test_the_estimate_is_close_and_seldom_hides_a_good_move(rules):
    estimates, _, plain = np.array(list(walk(generate(40, 4, 4, rules=rules), 4000))).T
    assert np.median(abs(estimates - plain)) <= 3
    assert (estimates > plain + 3).mean() < 0.1


@by_rules
@pytest.mark.parametrize("shape", ["plain", "non-triangular", "many-resources"])
def test_the_profile_puts_each_job_at_its_first_free_time_step(shape, rules):
    instance = tiny(6, rules, shape, jobs=15)
    tables, random = Tables(instance), np.random.RandomState(0)
    shop = make_shop(tables)
    for _ in range(20):
        order, taken = random.permutation(15), np.zeros(15, np.int64)
        machine = np.array([random.choice(np.flatnonzero(row)) for row in tables.usable])
        load = np.bincount(machine, shop.duration[np.arange(15), machine], tables.machines).astype(np.int64)
        state = (shop, make_profile(shop), make_floor(tables.machines), order, machine, taken, load)
        makespan = fit_in_(*state, NEVER - 1)
        use, last = np.zeros((500, len(instance.capacity))), {}
        for job, k in zip(order.tolist(), machine[order].tolist(), strict=True):
            previous, free = last.get(k, (None, 0))
            setup, demand = instance.setup_time(k, previous, job), instance.demand_of(job, k)
            start = max(free + setup, instance.release[job] + (0 if rules.setup_before_release else setup))
            lead = setup if rules.setup_holds_resources else 0
            while (
                use[start - lead : start + instance.processing[job, k]] + demand > instance.capacity
            ).any():
                start += 1
            last[k] = job, start + instance.processing[job, k]
            use[start - lead : last[k][1]] += demand
            assert taken[job] == start - lead
        assert makespan == max(end for _, end in last.values())
        assert (fit_in_(*state, makespan), fit_in_(*state, makespan - 1)) == (makespan, NEVER)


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
