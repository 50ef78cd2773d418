import json
import random

import pytest

from uprms import InputError, Instance, Schedule, ScheduledJob, read, solve, validate, write


def test_fractions_need_no_scale(saved):
    path = saved(json.dumps({"machines": ["a"], "jobs": [{"processing": [1.5], "release": 1 / 3}]}))
    instance = read(path)
    assert (instance.scale, instance.processing.tolist(), instance.release.tolist()) == (6, [[9]], [2])
    with pytest.raises(InputError, match="--scale 2"):
        read(path, scale=1)


def test_each_time_is_rounded_to_its_safe_side(tmp_path):
    exact = Instance.from_arrays(
        [[2.2]],
        release=[0.4],
        due=[7.9],
        deadline=[9.5],
        initial_setup=[[0.1]],
        capacity=[2],
        downtime=[[[10.5, 11.2]]],
        calendar=[[[0.5, 2.5, 1], [2.5, 4.5, 3], [6.2, 6.8, 5]]],
        scale=10,
    )
    write(exact, tmp_path / "a.json")
    it = read(tmp_path / "a.json", answers={"round": 1})
    assert [it.processing[0, 0], it.release[0], it.due[0], it.deadline[0], it.initial_setup[0, 0]] == [
        3,
        1,
        7,
        9,
        1,
    ]
    assert it.downtime == (((10, 12),),)
    capacities = {time: capacity for begin, end, capacity in it.calendar[0] for time in range(begin, end)}
    assert capacities == {0: 1, 1: 1, 2: 1, 3: 3}


@pytest.mark.parametrize("seed", range(6))
def test_a_plan_for_the_rounded_times_is_feasible_for_the_exact_ones(tmp_path, seed):
    draw = random.Random(seed)

    def times(count, least=1):
        return [draw.randint(least, 60) / 10 for _ in range(count)]

    exact = Instance.from_arrays(
        [times(2) for _ in range(4)],
        release=times(4),
        setup=[[times(4) for _ in range(4)] for _ in range(2)],
        capacity=[1],
        demand=[[1]] * 4,
        calendar=[[[*times(1), 6 + times(1)[0], draw.choice([0, 2])]]],
        downtime=[[[6 + times(1)[0], 12.3]], []],
        scale=10,
    )
    write(exact, tmp_path / "a.json")
    rounded = read(tmp_path / "a.json", answers={"round": "2"})
    plan = solve(rounded, engine="cp", workers=1, time_limit=600).schedule
    jobs = [ScheduledJob(one.job, one.machine, start=10 * one.start) for one in plan.jobs]
    assert validate(exact, Schedule(jobs)).violations == ()
