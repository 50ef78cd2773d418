"""Proofs of lower bounds, in integers. docs/certificates.md has the reasoning behind each.

A field is an integer, a tuple of one type, a named tuple, any of these or None, or another proof. Its name is
its key in the file.
"""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from uprms.model.sums import Lateness, Prices, Queue


@dataclass(frozen=True)
class JobProof:
    """One job cannot end before the bound."""

    kind: ClassVar[str] = "job"
    job: int


@dataclass(frozen=True)
class LoadProof:
    """The weighted sum of the machines' ends is at least the sum of the jobs' cheapest entries."""

    kind: ClassVar[str] = "load"
    weights: tuple[int, ...]  # [machine]
    opening: tuple[int, ...]  # [machine]: the toll on being the machine's first job
    tolls: tuple[tuple[int, ...], ...] | None  # [machine][job]: the toll on following that job; None if zero


class Window(NamedTuple):
    """From `start` until the next window, no configuration weighs more than `price`."""

    start: int
    price: int


@dataclass(frozen=True)
class ConfigurationProof:
    """The jobs' prices must be earned, and time earns no faster than the windows' prices."""

    kind: ClassVar[str] = "configuration"
    prices: tuple[int, ...]  # [job]
    windows: tuple[Window, ...]


@dataclass(frozen=True)
class ExhaustionProof:
    """No partial schedule that these prices and weights leave open can be completed before the bound."""

    kind: ClassVar[str] = "exhaustion"
    prices: tuple[int, ...]  # [job]; with the windows, as in a ConfigurationProof
    windows: tuple[Window, ...]
    weights: tuple[int, ...]  # [machine], as in a LoadProof


@dataclass(frozen=True)
class SubsetProof:
    """Even without resources, the machines cannot share out the jobs so as to end before the bound."""

    kind: ClassVar[str] = "subsets"


class Tariff(NamedTuple):
    """What jobs pay for each tick in which they hold resources. A period lasts until the next one starts."""

    starts: tuple[int, ...]  # [period]
    rates: tuple[tuple[int, ...], ...]  # [period][resource]: for each unit held
    weights: tuple[tuple[int, ...], ...] | None  # [machine][job]: on top of that
    ceiling: int  # the most that the weights of jobs running together add up to
    limiting: tuple[int, ...]  # the resources that keep them under it


@dataclass(frozen=True)
class JointProof:
    """The jobs' cheapest entries cost more than the machines and the resources can earn."""

    kind: ClassVar[str] = "joint"
    tariff: Tariff
    machine_rates: tuple[tuple[int, ...], ...]  # [period][machine]
    opening: tuple[int, ...]  # [machine]: the toll on being its first job
    tolls: tuple[tuple[int, ...], ...]  # [machine][job]: the toll on following that job
    families: tuple[int, ...]  # [job]
    fees: tuple[tuple[int, ...], ...]  # [machine][job]: paid by the job, refunded on entering its family


@dataclass(frozen=True)
class RouteProof:
    """The machines' best-paid routes, and what the resources can earn, fall short of the jobs' prices."""

    kind: ClassVar[str] = "route"
    prices: tuple[int, ...]  # [job]
    tariff: Tariff
    grain: int  # times are divided by this, and rounded down
    neighbours: tuple[tuple[tuple[int, ...], ...], ...]  # [machine][job]: whom a route still remembers there


# These are about the makespan of an instance that is no plant, or of a plant's relaxation.
MakespanProof = (
    JobProof | LoadProof | ConfigurationProof | JointProof | RouteProof | ExhaustionProof | SubsetProof
)


@dataclass(frozen=True)
class WorkProof:
    """The jobs that lie between `since` and `tail` before the end need more work than can be done there."""

    kind: ClassVar[str] = "work"
    resource: int | None  # None for the machines
    weights: tuple[int, ...]  # [machine]; empty for a resource
    since: int
    tail: int


@dataclass(frozen=True)
class PlantProof:
    """Each term is at least what the jobs' earliest ends give, and the makespan at least `makespan`."""

    kind: ClassVar[str] = "plant"
    makespan: int
    basis: MakespanProof | WorkProof | None  # of that; None for 0


@dataclass(frozen=True)
class SumProof:
    """Each part raises some terms above the least values that `plant` shows."""

    kind: ClassVar[str] = "sums"
    plant: PlantProof
    lateness: Lateness | None = None
    queue: Queue | None = None
    routes: Prices | None = None


Proof = MakespanProof | WorkProof | PlantProof | SumProof
