import os

import pytest

from tests.campaign.helpers import saved, simple
from uprms import InputError
from uprms.campaign.inputs.instances import discover
from uprms.campaign.inputs.references import claims


def names(*given):
    return [source.name for source in discover(given)[0]]


def test_folders_are_searched_in_depth_and_in_the_order_of_their_numbers(tmp_path):
    saved(tmp_path, "n10", "n9")
    saved(tmp_path / "z", "deep")
    assert names(tmp_path, simple("object")) == ["n9", "n10", "deep", "object"]


def test_what_is_plainly_no_instance_is_passed_over_and_listed(tmp_path):
    others = {
        "README": "words",
        "LICENSE.txt": "words",
        "notes.md": "words",
        ".DS_Store": "",
        "best.csv": "\ufeffInstance;Lower;Upper\na;1;2\n",
        "a-solved.json": '{"format": "uprms-schedule/1", "jobs": []}',
        "export.csv": "instance,contender,seed,status\n",
    }
    for name, text in others.items():
        (tmp_path / name).write_text(text)
    (saved(tmp_path / "earlier", "copy") / "runs.jsonl").touch()
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "loop").symlink_to(tmp_path)
    sources, skipped = discover(saved(tmp_path, "a"))
    assert [source.name for source in sources] == ["a"]
    assert {path.name for path in skipped} == {*others, "earlier", "pipe", "loop"}


def test_whatever_might_be_an_instance_is_kept(tmp_path):
    for name in ("bare", "broken.json", "odd.xyz", "readme_20x4.txt", "reference.dat", "table.csv"):
        (tmp_path / name).write_text("?")
    (tmp_path / "dangling.json").symlink_to(tmp_path / "nowhere")
    assert names(tmp_path) == ["bare", "broken", "dangling", "odd", "readme_20x4", "reference", "table"]


def test_a_file_that_is_named_is_never_passed_over_and_counts_once(tmp_path):
    (saved(tmp_path, "a") / "README").touch()
    assert names(tmp_path / "README", tmp_path / "a.json", tmp_path, tmp_path / "a.json") == ["README", "a"]


def test_instances_with_one_stem_are_told_apart(tmp_path):
    saved(tmp_path / "x", "a", "b", "c")
    (saved(tmp_path / "y", "a") / "a.txt").touch()
    (tmp_path / "x" / "b.txt").touch()
    assert names(tmp_path) == ["x/a", "b.json", "b.txt", "c", "y/a.json", "y/a.txt"]
    assert names(tmp_path / "x" / "c.json", saved(tmp_path / "x" / "below", "c")) == ["x/c", "x/below/c"]


def test_a_reference_must_say_which_of_two_namesakes_it_means(tmp_path):
    sources, _ = discover([saved(tmp_path / "x", "a", "b"), saved(tmp_path / "y", "a")])
    assert claims({"x/a": (1, 2), "b.json": (3, 4), "c": (5, 6)}, sources) == {"x/a": (1, 2), "b": (3, 4)}
    with pytest.raises(InputError, match="several instances"):
        claims({"a": (1, 2)}, sources)


def test_no_instances_a_missing_path_and_objects_with_one_name_are_refused(tmp_path):
    (tmp_path / "README").touch()
    for given, cause in (
        (tmp_path, "none; passed over README"),
        ([], "none"),
        (tmp_path / "nowhere", "no such file"),
        ([simple("a"), simple("a", 9)], "2 are called 'a'"),
    ):
        with pytest.raises(InputError, match=cause):
            discover(given)
