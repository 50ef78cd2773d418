"""Reads and writes instances."""

from dataclasses import replace
from pathlib import Path

from uprms.formats import json_instance
from uprms.formats.files import StrPath, blaming, read_text, write_atomically
from uprms.model import Instance


def read(
    path: StrPath,
    *,
    format: str | None = None,
    scale: int = 1,
    setup_before_release: bool | None = None,
    setup_holds_resources: bool | None = None,
) -> Instance:
    with blaming(path):
        instance = json_instance.read(read_text(path), Path(path).stem, scale)
    asked = {"setup_before_release": setup_before_release, "setup_holds_resources": setup_holds_resources}
    return instance.with_rules(replace(instance.rules, **{k: v for k, v in asked.items() if v is not None}))


def write(instance: Instance, path: StrPath, *, format: str | None = None, allow_loss: bool = False) -> None:
    write_atomically(path, json_instance.write(instance))


def example() -> Instance:
    """The example in Tables 2 to 4 of Al-Harkan and Qamhan (2019). Its optimum is 78."""
    return read(Path(__file__).with_name("paper-example.json"))
