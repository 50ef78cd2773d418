"""About how many seconds a proof takes to check, at next to no cost. Only plans rest on this, no verdict."""

from collections.abc import Callable
from typing import Any

from uprms.model import (
    ConfigurationProof,
    Instance,
    JobProof,
    LoadProof,
    PlantProof,
    Proof,
    SubsetProof,
    SumProof,
    WorkProof,
)

_UNKNOWN = 1.0


def seconds_to_check(instance: Instance, proof: Proof | None) -> float:
    if proof is None:
        return 0.0
    return _ESTIMATES[type(proof)](instance, proof) if type(proof) in _ESTIMATES else _UNKNOWN


def _setups(instance: Instance) -> int:
    return 0 if instance.setup is None else instance.setup.size


def _load(instance: Instance, proof: LoadProof) -> float:
    arcs = instance.processing.size * len(instance.jobs) if proof.tolls else 0
    return 3e-7 * instance.processing.size + 1e-8 * _setups(instance) + 2e-7 * arcs


def _configuration(instance: Instance, proof: ConfigurationProof) -> float:
    return (6e-6 + 1e-6 * len(proof.windows)) * instance.processing.size + 1e-7 * _setups(instance)


def _subsets(instance: Instance, _: SubsetProof) -> float:
    jobs = len(instance.jobs)
    return 3e-9 * instance.processing.size * jobs * 2.0**jobs


def _plant(instance: Instance, proof: PlantProof) -> float:
    return 5e-6 * instance.processing.size + seconds_to_check(instance, proof.basis)


def _sums(instance: Instance, proof: SumProof) -> float:
    return _plant(instance, proof.plant) + (_UNKNOWN if proof.routes else 0.0)


_ESTIMATES: dict[type, Callable[[Instance, Any], float]] = {
    JobProof: lambda instance, proof: 0.0,
    LoadProof: _load,
    ConfigurationProof: _configuration,
    SubsetProof: _subsets,
    WorkProof: lambda instance, proof: 2e-6 * instance.processing.size,
    PlantProof: _plant,
    SumProof: _sums,
}
