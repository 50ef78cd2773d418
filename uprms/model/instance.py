"""A scheduling problem."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from uprms.model import arrays
from uprms.model.errors import InputError
from uprms.model.limits import check_size
from uprms.model.numbers import Ints, check_scale, in_units, whole


@dataclass(frozen=True)
class Rules:
    """The two points on which tools disagree. The defaults are the paper's."""

    setup_before_release: bool = False
    setup_holds_resources: bool = True


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Instance:
    """Build one with `Instance.from_arrays` or `uprms.read`, which check it. The arrays are read-only.

    Times are whole ticks: the user's times multiplied by `scale`.
    """

    name: str
    jobs: tuple[str, ...]
    machines: tuple[str, ...]
    resources: tuple[str, ...]
    processing: Ints  # [job, machine]; 0 where the job is not eligible
    release: Ints  # [job]
    capacity: Ints  # [resource]
    demand: Ints  # [job, machine, resource]; the middle axis has length 1 where no demand depends on it
    initial_setup: Ints  # [machine, job]
    setup: NDArray[np.int32] | None  # [machine, previous, next] with a zero diagonal; None if all are zero
    rules: Rules
    scale: int
    notes: tuple[str, ...] = ()  # how the file was read

    @classmethod
    def from_arrays(
        cls,
        processing: ArrayLike,
        *,
        release: ArrayLike | None = None,
        setup: ArrayLike | None = None,
        initial_setup: ArrayLike | None = None,
        capacity: ArrayLike | None = None,
        demand: ArrayLike | None = None,
        rules: Rules | None = None,
        name: str = "instance",
        jobs: Sequence[str] | None = None,
        machines: Sequence[str] | None = None,
        resources: Sequence[str] | None = None,
        scale: int = 1,
    ) -> Self:
        """Check and copy the arrays; raise `InputError` at the first fault.

        `processing` is [job][machine], with None or NaN where a job is not eligible. `setup` is
        [machine][previous][next], `initial_setup` [machine][job], and `demand` either [job][resource] or
        [job][resource][machine]. Times are multiplied by `scale`.
        """
        check_scale(scale)
        times = arrays.numeric(processing, "processing")
        capacities = arrays.numeric([] if capacity is None else capacity, "capacity")
        if times.ndim != 2:
            raise InputError("needs one row for each job, with one time for each machine", "processing")
        check_size(len(times), times.shape[1], capacities.size, setups=setup is not None)
        job = arrays.axis("job", "J", len(times), jobs)
        machine = arrays.axis("machine", "M", times.shape[1], machines)
        resource = arrays.axis("resource", "R", capacities.size, resources)

        ineligible = np.isnan(times)
        place = arrays.locate("processing", job, machine)
        ticks = whole(np.where(ineligible, 1, times), place, scale=scale, least=1)
        return cls(
            name=name,
            jobs=job.names,
            machines=machine.names,
            resources=resource.names,
            processing=arrays.frozen(np.where(ineligible, 0, ticks)),
            release=arrays.table(release, "release", job, scale=scale),
            capacity=arrays.table(capacities, "capacity", resource),
            demand=arrays.demands(demand, job, machine, resource),
            initial_setup=arrays.table(initial_setup, "initial_setup", machine, job, scale=scale),
            setup=arrays.setups(setup, job, machine, scale),
            rules=rules or Rules(),
            scale=scale,
        )

    def demand_of(self, job: int, machine: int) -> Ints:
        """What the job holds of each resource when it runs on the machine."""
        held: Ints = self.demand[job, machine if self.demand.shape[1] > 1 else 0]
        return held

    def setup_time(self, machine: int, previous: int | None, job: int) -> int:
        """The setup before `job`; `previous` is None for a machine's first job."""
        if previous is None:
            return int(self.initial_setup[machine, job])
        return 0 if self.setup is None else int(self.setup[machine, previous, job])

    def with_rules(self, rules: Rules) -> Self:
        return replace(self, rules=rules)

    def in_units(self, ticks: int) -> int | float:
        """A time in the user's own units."""
        return in_units(ticks, self.scale)

    def content_hash(self) -> str:
        """Identifies the problem, whatever its name or file format. docs/certificates.md defines it."""
        rules = [self.rules.setup_before_release, self.rules.setup_holds_resources]
        layout = [self.demand.shape[1], self.setup is not None]
        header = [self.jobs, self.machines, self.resources, *rules, *layout]
        digest = hashlib.sha256(json.dumps(header, separators=(",", ":")).encode())
        tables = (self.processing, self.release, self.capacity, self.demand, self.initial_setup, self.setup)
        for table in tables:
            if table is not None:
                digest.update(table.astype("<i4").tobytes())
        return f"sha256:{digest.hexdigest()}"

    def __repr__(self) -> str:
        sizes = f"{len(self.jobs)} jobs, {len(self.machines)} machines, {len(self.resources)} resources"
        return f"<Instance {self.name!r}: {sizes}>"
