"""The Jobs sheet: a row for each job, with its release date, processing times and demands."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

import numpy as np
from numpy.typing import NDArray

from uprms.formats.cells.grids import heading
from uprms.formats.instances.tables.sheet import Table, after_prefix
from uprms.formats.messages import shown, unknown
from uprms.formats.names import by_name
from uprms.model import InputError

COLUMNS = {
    "job": ("job", "jobname", "jobid", "task", "taskname", "name", "order"),
    "release": ("release", "releasedate", "releasetime", "ready", "readytime", "earlieststart", "arrival"),
}
_PROCESSING = r"processing[ _]time|processing"
_OF_A_SCHEDULE = re.compile(r"machine|resource|(setup|setupstart|start|end|finish)(time)?")
_NOT_MACHINES = re.compile(r"due.*|deadline|priority|weight|quantity|qty|total|sum|cost|customer")


def sort_columns(table: Table, resources: Sequence[str]) -> tuple[dict[int, str], dict[int, str]]:
    """The columns of machines and of demands, each with what its heading names."""
    others = table.others()
    machines = {at: name for at, text in others.items() if (name := after_prefix(text, _PROCESSING))}
    demands = {at: name for at, text in others.items() if (name := after_prefix(text, "demand"))}
    rest = {at: text for at, text in others.items() if at not in machines and at not in demands}
    bare = by_name(rest.values(), resources)
    demands |= {at: rest.pop(at) for at, text in list(rest.items()) if text in bare}
    for text in rest.values():
        words = ["processing", "demand", *(["release"] if "release" not in table.columns else [])]
        for meant in get_close_matches(heading(re.split(r"[:\s]", text)[0]), words, 1, 0.8):
            cause = f"unknown column {shown(text)}; use 'release', 'processing: M1' or 'demand: R1'"
            if meant != "release" or not table.is_aside(next(at for at in rest if rest[at] == text)):
                raise InputError(cause, table.header.place)
    if not machines:
        for text in rest.values():
            if _OF_A_SCHEDULE.fullmatch(heading(text)):
                cause = (
                    f"{shown(text)} is no machine's name; an instance has a column 'processing: M1' for each"
                )
                raise InputError(cause, table.header.place)
        machines = {
            at: text
            for at, text in rest.items()
            if not (table.is_aside(at) or _NOT_MACHINES.fullmatch(heading(text)))
        }
        if not machines:
            raise InputError("needs a column such as 'processing: M1' for each machine", table.header.place)
        table.notes.append(f"Read these columns as machines: {', '.join(machines.values())}.")
    table.ignore([at for at in rest if at not in machines])
    return machines, demands


def read_demands(
    table: Table, columns: dict[int, str], resources: Sequence[str], machines: Sequence[str]
) -> NDArray[np.float64]:
    """[job, resource], or [job, resource, machine] if a heading is like `demand: R1 on M1`."""
    plain = by_name(columns.values(), resources)
    if len(plain) == len(set(columns.values())):
        machines = [""]
        pairs = {}
    else:
        names = [f"{resource} on {machine}" for resource in resources for machine in machines]
        pairs = by_name(columns.values(), names)
    demand = np.zeros((len(table.rows), len(resources), len(machines)))
    given = np.zeros(demand.shape[1:], bool)
    for at, text in columns.items():
        if text not in plain and text not in pairs:
            cause = (
                unknown("resource", text, resources)
                if resources
                else f"no Resources sheet lists {shown(text)}"
            )
            raise InputError(cause, table.header.place)
        r, k = (plain[text], 0) if text in plain else divmod(pairs[text], len(machines))
        on = slice(None) if text in plain else slice(k, k + 1)
        if given[r, on].any():
            raise InputError(f"the demand for {resources[r]} has two columns", table.header.place)
        given[r, on] = True
        demand[:, r, on] = table.column(at, 0)[:, None]
    for r, k in zip(*np.nonzero(~given), strict=True):
        wanted = f"demand: {resources[r]}" + (f" on {machines[k]}" if given[r].any() else "")
        raise InputError(f"needs a column {wanted!r}", table.header.place)
    return demand if pairs else demand[:, :, 0]
