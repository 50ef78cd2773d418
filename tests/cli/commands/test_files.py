"""`convert`, `generate` and `example`."""

from pathlib import Path

import pytest

from uprms import Rules, generate, read


def test_an_instance_survives_a_workbook(uprms):
    assert uprms("convert example.json book.xlsx").code == uprms("convert book.xlsx back.json").code == 0
    assert read("back.json").content_hash() == read("example.json").content_hash()


def test_a_loss_needs_leave(uprms):
    assert uprms("convert example.json plain.txt --to naderi").refuses("--allow-loss")
    assert not Path("plain.txt").exists()
    assert uprms("convert example.json plain.txt --to naderi --allow-loss").code == 0
    assert read("plain.txt").processing.tolist() == read("example.json").processing.tolist()


def test_a_schedule_is_converted_with_its_instance(uprms):
    assert uprms("convert best.csv best.txt --instance example.json --to tsv").code == 0
    assert "J5\tM1\t4\t7\t18" in Path("best.txt").read_text()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("convert example.json plain.txt", "--to must name one of json, xlsx, "),
        ("convert example.json plain.txt --to csv", "--to: must be one of"),
        ("convert example.json example.json", "also an input"),
        ("convert best.csv example.json --instance example.json", "also an input"),
        ("convert best.csv best.json --start-means setup", "--instance"),
        ("convert best.csv best.json", "a schedule needs --instance"),
        ("generate -n six -m 2", "--jobs"),
        ("generate -n 5,6 -m 2", "need a folder"),
        ("generate -n 5,6 -m 2 -o made.json", "need a folder"),
        ("generate -n 5,6 -m 2 -o made.xlsx", "need a folder"),
        ("generate -n 5,1000000000 -m 2 -o made", "limit of 20,000"),
        ("generate -n 5 -m 2 --count 0", "--count"),
        ("generate -n 5,6 -m 2 --processing 9 3 -o made", "processing"),
        ("example -o made.txt", ".json or .xlsx"),
    ],
)
def test_a_refusal_leaves_nothing_behind(uprms, line, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert uprms(line).refuses(cause)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_generate_passes_on_sizes_ranges_and_rules(uprms):
    ranges = "--release 0 3 --processing 5 9 --setup 1 2 --capacity 7 8 --demand 2 4"
    assert (
        uprms(f"generate -n 7 -m 3 -r 2 --seed 5 {ranges} --no-setup-holds-resources -o made.json").code == 0
    )
    wanted = generate(
        7,
        3,
        2,
        seed=5,
        release=(0, 3),
        processing=(5, 9),
        setup=(1, 2),
        capacity=(7, 8),
        demand=(2, 4),
        rules=Rules(setup_holds_resources=False),
    )
    assert read("made.json").content_hash() == wanted.content_hash()


def test_lists_of_sizes_fill_a_folder_and_each_name_has_the_seed_that_repeats_it(uprms):
    assert uprms("generate -n 5,6 -m 2,3 -r 1 --group small --count 2 -o grid").code == 0
    made = [read(path) for path in Path("grid").iterdir()]
    assert sorted(each.processing.shape for each in made) == sorted([(5, 2), (5, 3), (6, 2), (6, 3)] * 2)
    assert len({each.content_hash() for each in made}) == 8
    again = uprms("generate -n 6 -m 3 -r 1 --group small --seed 7").out
    assert again == Path("grid/small-n6-m3-r1-s7.json").read_text()


def test_the_example_is_printed_or_saved(uprms):
    assert uprms("example -o saved.json").code == 0
    assert uprms("example").out == Path("saved.json").read_text()
    assert read("saved.json").content_hash() == read("example.json").content_hash()
