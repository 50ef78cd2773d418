"""A workbook holds all that an instance can have."""

import random
from datetime import datetime

import pytest
from openpyxl import load_workbook

from tests.formats.known import AWKWARD, bakery, same
from tests.truth import tiny_plant
from uprms import InputError, Instance, read, write

AXES = [
    None,
    {"unit": "second"},
    {"unit": "minute", "style": "h:mm"},
    {"unit": "day", "origin": "2026-03-27"},
    {"unit": "hour", "origin": "2026-03-28T22:00"},
    {"unit": "hour", "origin": "2026-10-24T23:00", "zone": "Europe/Berlin", "style": "h:mm"},
    {"unit": "hour", "origin": "2026-03-02T06:00+01:00"},
    {"unit": "millisecond", "origin": "2026-03-02T06:00"},
    {
        "unit": "hour",
        "origin": "2026-03-06T11:00",
        "working_hours": ["Mon-Fri 22:00-02:00"],
        "holidays": ["2026-03-10"],
    },
    {"unit": "day", "origin": "2026-03-06T11:00", "holidays": ["2026-03-10"]},
]


def comes_back(instance, path):
    write(instance, path)
    back = read(path, scale=instance.scale)
    return same(back, instance) and back.time == instance.time


@pytest.mark.parametrize("seed", range(30))
def test_a_plant_comes_back(tmp_path, seed):
    assert comes_back(tiny_plant(seed).with_changes(time=AXES[seed % len(AXES)]), tmp_path / "plant.xlsx")


@pytest.mark.parametrize("seed", [*range(6), 24, 36, 55, 117])
def test_awkward_names_come_back_wherever_they_stand(tmp_path, seed):
    draw = random.Random(seed)
    words = [
        *AWKWARD,
        "Oven (h)",
        "Saw (min/piece)",
        "in hours",
        "(all)",
        "all",
        "from",
        "to",
        "next",
        "family",
    ]
    words += [
        "after",
        "Sum",
        "1",
        "2",
        "setup",
        "2026-03-02",
        "1:30",
        "a on b",
        "x",
        "none",
        "a very long name indeed",
    ]
    jobs, machines, resources, families = (draw.sample(words, count) for count in (3, 2, 2, 2))
    instance = bakery(
        jobs=jobs,
        machines=machines,
        resources=resources,
        families=families,
        family=[families[f] for f in (0, 1, 0)],
        machine_family=[families[1], None],
        after=[[], [jobs[0]], [jobs[1]]],
        downtime=[[], [[60, 75]]],
        calendar=[[], [[0, 20, 2]]],
    )
    by_job = instance.with_changes(family_setup=None, machine_family=None, setup=[[[1, 2, 3]] * 3] * 2)
    assert comes_back(instance, tmp_path / "a.xlsx")
    assert comes_back(by_job, tmp_path / "b.xlsx")


def test_fractions_and_a_last_job_that_looks_like_a_total_come_back(tmp_path):
    instance = Instance.from_arrays([[1 / 7], [2], [15 / 7]], jobs=["a", "b", "Total"], scale=7, time=AXES[2])
    assert comes_back(instance, tmp_path / "a.xlsx")


def test_a_total_that_is_added_to_the_template_is_no_job(tmp_path):
    write(bakery(), path := tmp_path / "a.xlsx")
    book = load_workbook(path)
    book["Jobs"].append(["Total", *[None] * 6, 95, 75])
    book.save(path)
    assert same(read(path), bakery())
    book["Jobs"]["H5"], book["Jobs"]["I5"] = 1, 2
    book.save(path)
    with pytest.raises(InputError, match="--row"):
        read(path)


def test_the_dates_are_on_the_users_clock(tmp_path):
    write(bakery(), tmp_path / "a.xlsx")
    assert list(load_workbook(tmp_path / "a.xlsx")["Downtime"].values)[1:] == [
        ("Oven 2", datetime(2026, 3, 2, 7), datetime(2026, 3, 2, 7, 15))
    ]


def test_spaces_around_a_family_are_not_lost_silently(tmp_path):
    with pytest.raises(InputError, match="the spaces around names"):
        write(Instance.from_arrays([[1], [1]], family=["red", "red "]), tmp_path / "shop.xlsx")


def test_family_setups_that_all_machines_share_count_once(tmp_path):
    names = [f"F{number}" for number in range(60)]
    instance = Instance.from_arrays([[1] * 500], families=names, family=["F0"], family_setup=[[1] * 60] * 60)
    write(instance, tmp_path / "shop.xlsx")
    assert same(read(tmp_path / "shop.xlsx"), instance)
