import re

import numpy as np
import pytest

from tests.formats.known import PAPER, SAMPLES, same
from uprms import InputError, Instance, Rules, generate
from uprms.formats import read, write

TIMES = [[5, 7], [6, 4], [9, 3]]
SETUP = [[[0, 1, 2], [3, 0, 4], [5, 6, 0]], [[0, 7, 8], [9, 0, 1], [2, 3, 0]]]
INITIAL = [[11, 12, 13], [14, 15, 16]]
DEMAND = [[[9, 8], [1, 1]], [[2, 5], [0, 4]], [[3, 1], [2, 3]]]
MEANT = {
    "vallada": {"setup": SETUP},
    "fanjul": {"capacity": [10, 4], "demand": DEMAND, "resources": ["R0", "7"]},
    "rabadi": {"setup": SETUP, "initial_setup": INITIAL},
    "naderi": {},
    "pyscheduling": {"setup": SETUP, "initial_setup": INITIAL, "release": [2, 0, 30]},
}
RESAVED = {
    "as it is": lambda text: text,
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "title and comment": lambda text: f"\ufeffWeek 12, 3 jobs\n\n{text}# checked 2 times\n",
    "one line": lambda text: " ".join(text.split()),
    "keywords' case": lambda text: re.sub(
        "SSD|M[01]|Release time|Resources", lambda m: m[0].swapcase(), text
    ),
    "semicolons": lambda text: re.sub(r"\t|(?<=\d) +", ";", text),
    "commas": lambda text: re.sub(r"\t|(?<=\d) +", ",", text),
    "decimal points": lambda text: re.sub(r"(?<=[\t ])(\d+)", r"\1.0", text),
    "decimal commas": lambda text: re.sub(r"(?<=[\t ])(\d+)", r"\1,0", text),
}


def sample(format):
    return (SAMPLES / f"{format}.txt").read_text()


def meant(format):
    return Instance.from_arrays(TIMES, name="file", **MEANT[format])


@pytest.mark.parametrize("format", MEANT)
def test_each_layout_is_recognised_however_it_was_saved(saved, format):
    for change, resave in RESAVED.items():
        instance = read(saved(resave(sample(format))))
        assert same(instance, meant(format)), change
        assert any(f"the {format} format" in note for note in instance.notes)


@pytest.mark.parametrize("format", MEANT)
def test_each_layout_reads_back_what_it_wrote(tmp_path, format):
    write(meant(format), tmp_path / "file.txt", format=format)
    assert same(read(tmp_path / "file.txt"), meant(format))


@pytest.mark.parametrize("format", MEANT)
def test_degenerate_sizes_read_back_without_a_flag(tmp_path, format):
    for jobs, machines in [(1, 1), (1, 3), (4, 1), (2, 2)]:
        write(generate(jobs, machines, 1), tmp_path / "a.txt", format=format, allow_loss=True)
        assert (read(tmp_path / "a.txt").processing == generate(jobs, machines, 1).processing).all()


@pytest.mark.parametrize("format", MEANT)
def test_a_file_cut_short_at_any_line_is_refused(saved, format):
    lines = sample(format).splitlines()
    for kept in range(len(lines)):
        with pytest.raises(InputError):
            read(saved("\n".join(lines[:kept])))


def test_an_extra_first_number_in_rabadi_is_skipped_and_noted(saved):
    instance = read(saved("1651" + sample("rabadi")))
    assert same(instance, meant("rabadi"))
    assert "1651" in instance.notes[-1]


def test_pyscheduling_may_have_pairs_and_no_release_dates(saved):
    text = "3 2\n2\n0 5 1 7\n0 6 1 4\n0 9 1 3\nSSD" + sample("pyscheduling").partition("SSD")[2]
    assert same(read(saved(text)), meant("rabadi"))


def test_two_fitting_layouts_need_the_flag(saved):
    path = saved("3\n1\n1\n5\n6\n")
    with pytest.raises(InputError, match=r"both as rabadi and as naderi.*--format"):
        read(path)
    assert read(path, format="naderi").processing.tolist() == [[1], [5], [6]]
    assert read(path, format="rabadi").initial_setup.tolist() == [[6]]


@pytest.mark.parametrize(
    ("format", "old", "new", "message"),
    [
        ("vallada", "3\t0\t4", "3\t0\tx", "line 9: 'x' is not a number"),
        ("vallada", "3\t0\t4", "3\t0", "the setups of M0: expected 3 x 3 numbers, found 8"),
        ("vallada", "1\t4\t0\t6", "1\t4\t1\t6", "line 4: the processing times: a job's pairs must name each"),
        ("vallada", "M1", "M0", "each once"),
        ("vallada", "3\t0\t4", "3\t0\t" + "9" * 25, r"1e\+25 is past the limit"),
        ("naderi", "6\t4", "6\t4.00003", "job J2, machine M2: 4.00003 .* --round 1"),
        ("naderi", "6\t4", "6\t-4", "below 1"),
        ("naderi", "6\t4", "6", "as naderi, 3 jobs on 2 machines need 6 numbers, not 5"),
        ("fanjul", "Resources\n2", "Resources\n101", "101 resources are past the limit"),
    ],
)
def test_a_fault_is_named(saved, format, old, new, message):
    with pytest.raises(InputError, match=message):
        read(saved(sample(format).replace(old, new)))


def test_a_misspelt_format_suggests_the_right_one():
    with pytest.raises(InputError, match="did you mean 'vallada'"):
        read(SAMPLES / "vallada.txt", format="valada")


@pytest.mark.parametrize(
    ("format", "extra", "lost"),
    [
        ("vallada", {"initial_setup": INITIAL}, "initial setups"),
        ("rabadi", {"release": [0, 0, 1]}, "release dates"),
        ("fanjul", {"setup": SETUP}, "setups between jobs"),
        ("fanjul", {"capacity": [1], "resources": ["a b"]}, "resource names"),
        ("pyscheduling", {"capacity": [1]}, "the resources"),
        ("pyscheduling", {"rules": Rules(True, True)}, "the rules"),
        ("naderi", {"machines": ["a", "b"]}, "the names"),
        ("xlsx", {"machines": [" a", "b"]}, "spaces around names"),
    ],
)
def test_loss_is_refused_unless_allowed(tmp_path, format, extra, lost):
    instance, path = Instance.from_arrays(TIMES, **extra), tmp_path / "out"
    with pytest.raises(InputError, match=f"{lost}.*--allow-loss"):
        write(instance, path, format=format)
    assert not path.exists()
    write(instance, path, format=format, allow_loss=True)
    assert read(path).processing.tolist() == TIMES


def test_a_barred_machine_becomes_too_slow_to_be_worth_using(tmp_path):
    instance = Instance.from_arrays([[5, None], [6, 4]])
    with pytest.raises(InputError, match="eligibility"):
        write(instance, tmp_path / "out", format="naderi")
    write(instance, tmp_path / "out", format="naderi", allow_loss=True)
    assert read(tmp_path / "out").processing[0, 1] > 5 + 6


def test_fractions_survive_with_scale(tmp_path):
    instance = Instance.from_arrays(np.array(TIMES) / 8, setup=np.array(SETUP) / 8, scale=8, name="a")
    write(instance, tmp_path / "a.txt", format="vallada")
    assert same(read(tmp_path / "a.txt", scale=8), instance)


def test_a_name_that_tells_no_format_asks_for_one(tmp_path):
    with pytest.raises(InputError, match="name one of"):
        write(PAPER, tmp_path / "out.txt")
