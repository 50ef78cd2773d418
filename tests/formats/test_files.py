import os
import stat

import pytest

from uprms import InputError
from uprms.formats.files import check_output, read_text, write_atomically


def test_what_cannot_be_read_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="cannot be read: is a directory"):
        read_text(tmp_path)


@pytest.mark.parametrize(
    ("failure", "raised"), [(OSError(28, "No space"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(saved, monkeypatch, failure, raised):
    def fail(_):
        raise failure

    path = saved("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_atomically(path, "new")
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


def test_writing_keeps_links_and_permissions(saved, tmp_path):
    path, link = saved("old"), tmp_path / "link"
    path.chmod(0o640)
    link.symlink_to(path)
    write_atomically(link, "new")
    assert (path.read_text(), link.is_symlink(), stat.S_IMODE(path.stat().st_mode)) == ("new", True, 0o640)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    check_output(pipe)
    write_atomically(pipe, "through")
    assert os.read(reader, 100) == b"through"
    os.close(reader)


def test_outputs_are_checked_without_a_trace(saved, tmp_path):
    source = saved("input")
    (tmp_path / "alias").hardlink_to(source)
    check_output(tmp_path / "new.json", [source, tmp_path / "absent"])
    assert len(list(tmp_path.iterdir())) == 2
    for name, cause in [
        ("alias", "also an input"),
        ("no/x", "no folder"),
        ("", "is a folder"),
        ("x" * 300, "too long"),
    ]:
        with pytest.raises(InputError, match=cause):
            check_output(tmp_path / name, [source])
