import pytest

from uprms.formats.files import read_text


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "utf-32-be", "cp1252"]
)
def test_text_is_read_from_any_usual_encoding(saved, encoding):
    assert read_text(saved("job,Löten €".encode(encoding))) == "job,Löten €"


def test_a_stray_byte_does_not_spoil_the_utf8_around_it(saved):
    assert read_text(saved("Löten Süd Café ".encode() + b"\xe4")) == "Löten Süd Café ä"
