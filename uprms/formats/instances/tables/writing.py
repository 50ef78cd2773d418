"""Lays an instance out in sheets."""

from dataclasses import asdict

import numpy as np

from uprms.formats.cells.grids import Cell
from uprms.formats.cells.workbooks import MAX_CELLS
from uprms.formats.instances.json import FORMAT
from uprms.formats.instances.tables.setups import START
from uprms.formats.ticks import listed, processing_rows
from uprms.model import InputError, Instance

Rows = list[list[Cell]]


def write_instance_sheets(instance: Instance) -> dict[str, Rows]:
    cells = instance.processing.size + instance.demand.size
    cells += instance.initial_setup.size * bool(instance.initial_setup.any())
    cells += 0 if instance.setup is None else instance.setup.size
    if cells > MAX_CELLS:
        raise InputError(f"{cells:,} numbers are past a workbook's limit of {MAX_CELLS:,}; use JSON")
    settings = {"format": FORMAT, "name": instance.name, **asdict(instance.rules)}
    capacities = zip(instance.resources, instance.capacity.tolist(), strict=True)
    return {
        "Jobs": _jobs(instance),
        "Resources": [["resource", "capacity"], *([*pair] for pair in capacities)],
        "Setups": _setups(instance),
        "Settings": [["setting", "value"], *([*pair] for pair in settings.items())],
    }


def _jobs(instance: Instance) -> Rows:
    header: list[Cell] = ["job", "release", *(f"processing: {machine}" for machine in instance.machines)]
    demands = []
    for r, resource in enumerate(instance.resources):
        demand = instance.demand[:, :, r]
        if (demand == demand[:, :1]).all():
            header.append(f"demand: {resource}")
            demands.append(demand[:, :1])
        else:
            header += [f"demand: {resource} on {machine}" for machine in instance.machines]
            demands.append(demand)
    amounts = np.hstack(demands).tolist() if demands else [[]] * len(instance.jobs)
    rows = zip(
        instance.jobs,
        listed(instance.release, instance.scale),
        processing_rows(instance),
        amounts,
        strict=True,
    )
    return [header, *([job, release, *times, *held] for job, release, times, held in rows)]


def _setups(instance: Instance) -> Rows:
    if instance.setup is None and not instance.initial_setup.any():
        return [["machine", "previous", "next", "setup"]]
    rows: Rows = [["machine", "previous", *(f"next: {job}" for job in instance.jobs)]]
    start = None if START in instance.jobs else START
    for k, machine in enumerate(instance.machines):
        rows.append([machine, start, *listed(instance.initial_setup[k], instance.scale)])
        if instance.setup is not None:
            for j, times in enumerate(listed(instance.setup[k], instance.scale)):
                rows.append([machine, instance.jobs[j], *times[:j], None, *times[j + 1 :]])
    return rows
