"""Looks up the jobs, machines and resources that a column's cells mention."""

from collections.abc import Collection, Sequence

from uprms.formats.cells.grids import heading, is_nothing
from uprms.formats.instances.tables.meanings.machine_lists import ALL, COMMAS, full_name, split_list
from uprms.formats.instances.tables.structure.column import Column
from uprms.formats.messages import unknown
from uprms.formats.names import by_name
from uprms.model import InputError


def indices(
    column: Column, kind: str, names: Sequence[str], neutral: Collection[str] = ()
) -> list[int | None]:
    """The one that each row names; None for a word in `neutral`."""
    labels = column.labels()
    found = by_name(labels, names)
    for at, text in enumerate(labels):
        if text not in found and heading(text) not in neutral:
            cause = unknown(kind, text, names) if text else f"the {kind} is missing"
            raise InputError(cause, column.table.rows[at].place)
    return [found.get(text) for text in labels]


def lists(column: Column, kind: str, names: Sequence[str]) -> list[list[int]]:
    """Those that each row lists. A name may itself have a comma in it."""
    labels = column.labels()
    whole = by_name(labels, names)
    found = {text: [index] for text, index in whole.items()}
    for at, text in enumerate(labels):
        if text not in found:
            found[text] = [] if is_nothing(text) else _listed(column, at, text, kind, names)
    return [found[text] for text in labels]


def _listed(column: Column, at: int, text: str, kind: str, names: Sequence[str]) -> list[int]:
    if kind == "machine" and heading(text) in ALL:
        return list(range(len(names)))
    splits = [split_list(text, marks) for marks in (COMMAS, rf"{COMMAS}|\s*/\s*", rf"{COMMAS}|[\s/]+")]
    for parts in splits:
        parts = [full_name(column, part, names) for part in parts] if kind == "machine" else parts
        found = by_name(parts, names)
        if all(part in found for part in parts):
            return [found[part] for part in parts]
    stranger = next((part for part in splits[0] if not by_name([part], names)), text)
    raise InputError(unknown(kind, stranger, names), column.place(at))
