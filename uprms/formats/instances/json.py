"""`uprms-instance/1`."""

from dataclasses import asdict
from itertools import chain
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Discriminator, Tag

from uprms.formats.documents import Document, Name, Number, check_format, dump, parse, shown
from uprms.formats.units import listed, processing_rows
from uprms.model import InputError, Instance, Rules
from uprms.model.limits import check_size

FORMAT = "uprms-instance/1"

_Demand = Annotated[
    Annotated[Number, Tag("<number>")] | Annotated[list[Number], Tag("<list>")],
    Discriminator(lambda demand: "<list>" if isinstance(demand, list) else "<number>"),
]


class _Resource(Document):
    name: Name | None = None
    capacity: Number


class _Job(Document):
    name: Name | None = None
    release: Number = 0
    processing: list[Number | None]
    demand: list[_Demand] | None = None


class _Rules(Document):
    setup_before_release: bool = Rules.setup_before_release
    setup_holds_resources: bool = Rules.setup_holds_resources


class _Instance(Document):
    format: str = FORMAT
    name: Name | None = None
    machines: list[Name]
    resources: list[_Resource] | None = None
    jobs: list[_Job]
    initial_setup: list[list[Number]] | None = None
    setup: list[Any] | None = None  # may hold millions of numbers, so `_setups` checks it
    rules: _Rules | None = None


def read(text: str, name: str, scale: int) -> Instance:
    document = parse(text)
    check_format(document, FORMAT)
    if isinstance(document, dict):
        _check_limits(document)
    given = _Instance.checked(document)
    resources = given.resources or []
    jobs, machines = len(given.jobs), len(given.machines)
    for j, job in enumerate(given.jobs):
        _check_length(job.processing, machines, "machine", f"jobs[{j}].processing")
    if given.initial_setup is not None:
        _check_rows(given.initial_setup, machines, "machine", jobs, "initial_setup")
    return Instance.from_arrays(
        np.array([job.processing for job in given.jobs], float),
        release=[job.release for job in given.jobs],
        setup=None if given.setup is None else _setups(given.setup, jobs, machines),
        initial_setup=given.initial_setup,
        capacity=[resource.capacity for resource in resources],
        demand=_demands(given.jobs, len(resources), machines),
        rules=Rules(**dict(given.rules or {})),
        name=name if given.name is None else given.name,
        jobs=[f"J{j}" if job.name is None else job.name for j, job in enumerate(given.jobs, 1)],
        machines=given.machines,
        resources=[f"R{r}" if one.name is None else one.name for r, one in enumerate(resources, 1)],
        scale=scale,
    )


def _check_limits(document: dict[str, Any]) -> None:
    def count(key: str) -> int:
        return len(document[key]) if isinstance(document.get(key), list) else 1

    check_size(count("jobs"), count("machines"), count("resources"), setups=bool(document.get("setup")))


def _check_length(values: object, count: int, each: str, place: str) -> None:
    if not isinstance(values, list):
        raise InputError(f"must be a list, not {shown(values)}", place)
    if len(values) != count:
        raise InputError(f"needs one entry for each {each}: expected {count}, found {len(values)}", place)


def _check_rows(rows: Any, count: int, each: str, jobs: int, place: str) -> None:
    _check_length(rows, count, each, place)
    for index, row in enumerate(rows):
        _check_length(row, jobs, "job", f"{place}[{index}]")


def _demands(jobs: list[_Job], resources: int, machines: int) -> NDArray[np.float64]:
    by_machine = any(isinstance(amount, list) for job in jobs for amount in job.demand or ())
    table = np.zeros((len(jobs), resources, machines if by_machine else 1))
    for j, job in enumerate(jobs):
        if job.demand is not None:
            _check_length(job.demand, resources, "resource", f"jobs[{j}].demand")
        for r, amount in enumerate(job.demand or ()):
            if isinstance(amount, list):
                _check_length(amount, machines, "machine", f"jobs[{j}].demand[{r}]")
            table[j, r] = amount
    return table if by_machine else table[:, :, 0]


def _setups(blocks: list[Any], jobs: int, machines: int) -> NDArray[np.float64]:
    _check_length(blocks, machines, "machine", "setup")
    for k, block in enumerate(blocks):
        _check_rows(block, jobs, "job", jobs, f"setup[{k}]")
    table = np.empty((machines, jobs, jobs))
    for k, block in enumerate(blocks):
        for j, row in enumerate(block):
            row[j] = 0  # the diagonal is ignored, whatever it holds
        # NumPy would take true for 1 and "2" for 2.
        if not set(map(type, chain.from_iterable(block))) <= {int, float}:
            i, j = next((i, j) for i, j in np.ndindex(jobs, jobs) if type(block[i][j]) not in (int, float))
            raise InputError(f"must be a number, not {shown(block[i][j])}", f"setup[{k}][{i}][{j}]")
        try:
            table[k] = block
        except OverflowError:
            raise InputError("holds a number with hundreds of digits", f"setup[{k}]") from None
        block.clear()  # gives the memory back as we go
    return table


def write(instance: Instance) -> str:
    document: dict[str, object] = {"format": FORMAT, "name": instance.name, "machines": instance.machines}
    if instance.rules != Rules():
        document["rules"] = asdict(instance.rules)
    if instance.resources:
        pairs = zip(instance.resources, instance.capacity.tolist(), strict=True)
        document["resources"] = [{"name": name, "capacity": capacity} for name, capacity in pairs]
    document["jobs"] = [_job(instance, j, times) for j, times in enumerate(processing_rows(instance))]
    if instance.initial_setup.any():
        document["initial_setup"] = listed(instance.initial_setup, instance.scale)
    if instance.setup is not None:
        document["setup"] = listed(instance.setup, instance.scale)
    return dump(document)


def _job(instance: Instance, j: int, times: list[float | None]) -> dict[str, object]:
    release = instance.in_units(int(instance.release[j]))
    job: dict[str, object] = {"name": instance.jobs[j], "release": release, "processing": times}
    if instance.resources:
        job["demand"] = [row if len(set(row)) > 1 else row[0] for row in instance.demand[j].T.tolist()]
    return job
