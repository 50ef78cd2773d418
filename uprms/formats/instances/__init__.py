"""Reads an instance in whatever format it comes, and writes it in any. Start at `read`.

The formats are `json`, a planner's `tables` and the `published` layouts. `unwritable` says what each loses.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from uprms.formats import documents
from uprms.formats.cells import workbooks
from uprms.formats.cells.encodings import decode
from uprms.formats.files import MAX_INSTANCE_BYTES, StrPath, blaming, read_bytes, write_atomically
from uprms.formats.instances import json as json_instance
from uprms.formats.instances import published
from uprms.formats.instances.published.text import tidied
from uprms.formats.instances.tables import read_instance_sheets, write_instance_sheets
from uprms.formats.instances.unwritable import Feature, refuse_loss
from uprms.formats.messages import unknown
from uprms.model import InputError, Instance, Objective
from uprms.model.limits import check_size
from uprms.model.numbers import check_scale

INSTANCE_FORMATS = ("json", "xlsx", *published.LAYOUTS)


def read(
    path: StrPath,
    *,
    format: str | None = None,
    scale: int = 1,
    setup_before_release: bool | None = None,
    setup_holds_resources: bool | None = None,
    objective: Objective | Mapping[str, float] | str | None = None,
) -> Instance:
    """Read an instance. Its `notes` say how.

    The content tells the format, unless `format` does. Times are multiplied by `scale`, and a rule or an
    objective that is given here overrides the file's.
    """
    check_scale(scale)
    notes: list[str] = []
    with blaming(path):
        instance = _read(Path(path), format and _known(format), scale, notes)
    notes += instance.notes
    rules = instance.rules
    asked = {"setup_before_release": setup_before_release, "setup_holds_resources": setup_holds_resources}
    for rule, value in asked.items():
        if value is not None and value != getattr(rules, rule):
            rules = replace(rules, **{rule: bool(value)})
            flag = f"--{'' if value else 'no-'}{rule.replace('_', '-')}"
            notes.append(f"{rule} is {str(bool(value)).lower()}, as {flag} says.")
    if objective is not None and Objective.of(objective) != instance.objective:
        instance = instance.with_objective(objective)
        notes.append(f"The objective is {instance.objective}, as --objective says.")
    return replace(instance, rules=rules, notes=tuple(notes))


def _read(path: Path, format: str | None, scale: int, notes: list[str]) -> Instance:
    data = read_bytes(path, MAX_INSTANCE_BYTES)
    if format == "xlsx" or (not format and workbooks.is_workbook(data)):
        return read_instance_sheets(workbooks.read_sheets(data), path.stem, scale)
    content = decode(data, notes)
    del data
    if format == "json" or (not format and documents.is_json(content, path)):
        return json_instance.read(content, path.stem, scale)
    text = tidied(content, notes)
    del content
    format = format or published.recognise(text)
    layout = published.LAYOUTS[format]
    try:
        instance = layout.read(text, scale)
    except InputError as error:
        raise InputError(f"{error.cause} (read as {format}; see --format)", error.place) from None
    notes.append(f"Read in the {format} format: {layout.description}.")
    return replace(instance, name=path.stem)


def write(instance: Instance, path: StrPath, *, format: str | None = None, allow_loss: bool = False) -> None:
    """Write an instance as `format`, or else as its name's ending (.json or .xlsx) says.

    A format that cannot hold all of the instance is refused, unless `allow_loss`.
    """
    with blaming(path):
        format = _known(format) if format else Path(path).suffix.lower().lstrip(".")
        if format == "json":
            write_atomically(path, json_instance.write(instance))
        elif format == "xlsx":
            if not allow_loss:
                refuse_loss(instance, format, set(Feature) - {Feature.PADDED_NAMES})
            write_atomically(path, workbooks.write_sheets(write_instance_sheets(instance)))
        elif format in published.LAYOUTS:
            layout = published.LAYOUTS[format]
            if not allow_loss:
                refuse_loss(instance, format, layout.holds | {Feature.PADDED_NAMES})
            # These layouts spell out even setups that are all zero.
            check_size(*instance.processing.shape, setups=Feature.SETUPS in layout.holds)
            write_atomically(path, "".join(f"{line}\n" for line in layout.write(instance)))
        else:
            raise InputError(f"the name does not tell the format; name one of: {', '.join(INSTANCE_FORMATS)}")


def example() -> Instance:
    """The example in Tables 2 to 4 of Al-Harkan and Qamhan (2019). Its optimum is 78."""
    return read(Path(__file__).with_name("paper-example.json"))


def _known(format: str) -> str:
    name = format.lower().removesuffix("-peyro")
    if name not in INSTANCE_FORMATS:
        raise InputError(unknown("instance format", format, INSTANCE_FORMATS), "--format")
    return name
