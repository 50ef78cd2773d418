import random
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from uprms import InputError
from uprms.model import TimeAxis

FRIDAY = {"unit": "minute", "origin": "2026-03-27T06:00"}
WEEK = TimeAxis.of(FRIDAY | {"working_hours": ["Mon-Fri 06:00-14:00"], "holidays": ["2026-03-31"]})


def test_work_pauses_over_weekends_and_holidays():
    assert [WEEK.moment(time) for time in (0, 479, 480, 960)] == [
        *("2026-03-27 06:00", "2026-03-27 13:59", "2026-03-30 06:00", "2026-04-01 06:00")
    ]
    assert WEEK.moment(480, end=True) == "2026-03-27 14:00"
    assert WEEK.time_of(datetime(2026, 3, 29, 12)) == 480


@pytest.mark.parametrize("seed", range(12))
def test_working_time_equals_a_count_of_the_working_hours(seed):
    draw, zone = random.Random(seed), ZoneInfo("Europe/Berlin")
    shifts = [(draw.randrange(7), draw.choice([0, 6, 14, 22]), draw.choice([4, 8, 24])) for _ in range(5)]
    days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    origin = datetime(2026, draw.choice([3, 10]), 20, draw.randrange(24))
    holiday = origin.date() + timedelta(draw.randrange(9))
    hours = [f"{days[day]} {begin}:00-{(begin + length) % 24}:00" for day, begin, length in shifts]
    given = {
        "unit": "hour",
        "origin": origin,
        "zone": zone.key,
        "working_hours": hours,
        "holidays": [holiday],
    }
    axis = TimeAxis.of(given)
    assert TimeAxis.of(axis.document()) == axis
    open_hours = {(day * 24 + begin + hour) % 168 for day, begin, length in shifts for hour in range(length)}
    worked = 0
    for hour in range(24 * 80):
        moment = (origin.replace(tzinfo=zone).astimezone(UTC) + timedelta(hours=hour)).astimezone(zone)
        assert axis.time_of(moment) == worked
        if moment.weekday() * 24 + moment.hour in open_hours and moment.date() != holiday:
            assert axis.at(worked).replace(tzinfo=None) == moment.replace(tzinfo=None)
            assert axis.time_of(axis.at(worked)) == worked
            worked += 1


def test_an_hour_that_the_clock_shows_twice_has_its_offset():
    axis = TimeAxis.of({"unit": "hour", "origin": "2026-10-25T01:30", "zone": "Europe/Berlin"})
    assert [axis.moment(hour)[11:] for hour in range(4)] == ["01:30", "02:30+02:00", "02:30+01:00", "03:30"]


def test_durations_in_the_style_of_a_clock():
    axis = TimeAxis.of({"unit": "minute", "style": "h:mm"})
    assert [axis.duration(time) for time in (180, 1565, 0.5, -5)] == ["3:00", "26:05", "0:00:30", "-0:05"]
    assert axis.marks(0, 130, 3) == [(0, "0:00"), (60, "1:00"), (120, "2:00")]


def test_marks_are_round_times_and_each_day_is_named_once():
    assert WEEK.marks(0, 700, 6) == [
        *((0, "27 Mar 06:00"), (120, "08:00"), (240, "10:00"), (360, "12:00")),
        *((480, "30 Mar 06:00"), (600, "08:00")),
    ]
    assert TimeAxis.of(FRIDAY).marks(0, 4000, 3) == [(1080, "28 Mar"), (2520, "29 Mar"), (3960, "30 Mar")]
    assert TimeAxis("minute").marks(0, 100, 5) == []


def test_a_time_past_the_calendar_is_shown_as_a_number():
    assert WEEK.moment(10**15) == TimeAxis.of(FRIDAY).moment(10**15) == f"minute {10**15}"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"working_hours": ["Moon 06:00-14:00"]}, "working_hours: must be such as"),
        ({"working_hours": ["Mon 06:00-24:30"]}, "working_hours: must be such as"),
        ({"holidays": ["Easter"]}, "holidays: must be dates"),
        ({"holidays": [date(2026, 1, 1)], "origin": None}, "origin: is needed"),
        ({"zone": "Europe/Atlantis"}, "zone: must be such as"),
        ({"style": "roman"}, "style: must be h:mm"),
    ],
)
def test_a_fault_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        TimeAxis.of(FRIDAY | keys)
