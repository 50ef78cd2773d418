"""Finds an instance's sheets and puts them together."""

import math
from dataclasses import asdict, replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from uprms.formats.cells.grids import Row, heading, is_blank, label
from uprms.formats.documents import check_format
from uprms.formats.instances.json import FORMAT
from uprms.formats.instances.tables import jobs, setups
from uprms.formats.instances.tables.sheet import Table
from uprms.formats.messages import shown, unknown
from uprms.model import InputError, Instance, Rules
from uprms.model.limits import check_size

_SHEETS = {
    "Jobs": ("jobs", "job", "tasks", "orders"),
    "Resources": ("resources", "resource"),
    "Setups": ("setups", "setup", "setuptimes", "changeovers"),
    "Settings": ("settings", "rules", "options"),
}
_RESOURCES = {
    "resource": ("resource", "resourcename", "name"),
    "capacity": ("capacity", "available", "units"),
}
_SETTINGS = {"setting": ("setting", "rule", "key", "option"), "value": ("value",)}
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def read_instance_sheets(workbook: dict[str, list[Row]], name: str, scale: int) -> Instance:
    notes: list[str] = []
    sheets = _sorted_sheets(workbook, notes)
    settings = _settings(sheets["Settings"], notes) if "Settings" in sheets else {}
    resources: list[str] = []
    capacity = np.zeros(0)
    if "Resources" in sheets:
        table = Table.of(sheets["Resources"], _RESOURCES, _RESOURCES, notes)
        resources, capacity = table.names("resource"), table.column(table.columns["capacity"], None)
        table.ignore(table.others())
    table = Table.of(sheets["Jobs"], jobs.COLUMNS, ["job"], notes)
    names = table.names("job")
    check_size(len(names), 1, len(resources))
    machine_columns, demand_columns = jobs.sort_columns(table, resources)
    machines = list(machine_columns.values())
    check_size(len(names), len(machines))
    initial, between = None, None
    if "Setups" in sheets:
        setup_table = Table.of(sheets["Setups"], setups.COLUMNS, ["previous"], notes)
        initial, between = setups.read_setups(setup_table, names, machines)
    instance = Instance.from_arrays(
        np.column_stack([table.column(at, math.nan) for at in machine_columns]),
        release=table.column(table.columns.get("release"), 0),
        setup=between,
        initial_setup=initial,
        capacity=capacity,
        demand=jobs.read_demands(table, demand_columns, resources, machines),
        name=settings.pop("name", name),
        rules=Rules(**settings),
        jobs=names,
        machines=machines,
        resources=resources,
        scale=scale,
    )
    return replace(instance, notes=tuple(notes))


def _sorted_sheets(workbook: dict[str, list[Row]], notes: list[str]) -> dict[str, list[Row]]:
    sheets: dict[str, list[Row]] = {}
    strangers = []
    for title, rows in workbook.items():
        role = next((role for role, synonyms in _SHEETS.items() if heading(title) in synonyms), None)
        if role is None:
            strangers.append(title)
        elif sheets.setdefault(role, rows) is not rows:
            raise InputError(f"is a second {role} sheet; rename or remove one", f"sheet {title}")
    if not sheets and len(workbook) == 1:
        return {"Jobs": workbook[strangers[0]]}
    for title in strangers:
        # Passing over "Setps" or "Setups M1" would silently drop the setups.
        absent = {role.lower(): role for role in _SHEETS if role not in sheets}
        alike = [word for word in absent if word[:-1] in heading(title)]
        for meant in alike or get_close_matches(heading(title), absent, 1, 0.75):
            raise InputError(f"unknown sheet {shown(title)}; did you mean {absent[meant]!r}?")
        if heading(title).startswith("setup"):
            raise InputError("all setups must be on one sheet, with a machine column", f"sheet {title}")
        notes.append(f"Ignored the sheet {shown(title)}.")
    if "Jobs" not in sheets:
        raise InputError("has no Jobs sheet")
    return sheets


def _settings(rows: list[Row], notes: list[str]) -> dict[str, Any]:
    table = Table.of(rows, _SETTINGS, _SETTINGS, notes)
    keys = {heading(key): key for key in ("format", "name", *asdict(Rules()))}
    settings: dict[str, Any] = {}
    for text, row in zip(table.names("setting"), table.rows, strict=True):
        key, cell = keys.get(heading(text)), row.at(table.columns["value"])
        if key is None:
            raise InputError(unknown("setting", text, keys.values()), row.place)
        if key in settings:
            raise InputError(f"{key} is given twice", row.place)
        if is_blank(cell):
            continue
        if key == "format":
            check_format({key: label(cell).strip().lower()}, FORMAT)
        elif key == "name":
            settings[key] = label(cell)
        elif (word := label(cell).strip().lower()) in _TRUTHS:
            settings[key] = _TRUTHS[word]
        else:
            raise InputError(f"{key} must be true or false, not {shown(cell)}", row.place)
    return settings
