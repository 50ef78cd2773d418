"""A plant as an instance of version 1 that has all its schedules, and perhaps more.

So a bound on that instance's makespan holds for the plant. docs/certificates.md defines it, and the checker
derives it for itself.
"""

import numpy as np

from uprms.core.never import NEVER
from uprms.core.plant.tables import PlantTables
from uprms.model import Extension, Instance, Rules
from uprms.model.limits import MAX_NUMBER

# Setups by family are spelled out for each pair of jobs only up to this many entries, and dropped beyond.
_MOST_SETUP_ENTRIES = 500_000


def relaxed(plant: PlantTables) -> Instance:
    it, kept = plant.instance, plant.held_in_processing
    waits = np.array([plant.head[list(others)].max(initial=0) for others in it.after])
    release = np.maximum(np.where(plant.usable, plant.release, NEVER).min(axis=1), waits)
    setup, initial = it.setup, it.initial_setup
    if it.family_setup is not None and _can_spell_out(plant):
        setup = it.family_setup[:, it.family[:, None], it.family] * (1 - np.eye(plant.jobs, dtype=np.int32))
        setup = np.ascontiguousarray(setup) if setup.any() else None
    arrays = {
        "processing": plant.processing,
        "release": release.clip(max=MAX_NUMBER),
        "capacity": plant.most_capacity[kept],
        "demand": it.demand[:, :, kept],
        "initial_setup": initial,
    }
    return Instance(
        name=it.name,
        jobs=it.jobs,
        machines=it.machines,
        resources=tuple(name for name, keep in zip(it.resources, kept, strict=True) if keep),
        **{key: np.ascontiguousarray(array) for key, array in arrays.items()},  # type: ignore[arg-type]
        setup=setup,
        rules=Rules(plant.early, bool(plant.held_in_setup[kept].all())),
        scale=it.scale,
    )


def kept_whole(plant: PlantTables) -> set[Extension]:
    """The extensions that lose nothing in the relaxation. With no others, it is the plant in other words."""
    kept = {Extension.FAMILY_SETUPS} if _can_spell_out(plant) else set()
    if len(set(plant.held_in_setup[plant.held_in_processing])) == 1:
        kept.add(Extension.OWN_HOLDING)
    if not plant.has_setups:
        kept |= {Extension.OWN_HOLDING, Extension.CREWS}
    return kept


def is_version_1_in_other_words(plant: PlantTables) -> bool:
    return {one for one in plant.instance.extensions if one.matters} <= kept_whole(plant)


def _can_spell_out(plant: PlantTables) -> bool:
    return plant.machines * plant.jobs**2 <= _MOST_SETUP_ENTRIES
