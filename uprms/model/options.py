"""Settings that only some engines read."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class EngineOptions:
    memory_mb: int = 256  # bnb: the cap on its table of explored states
    milp_solver: str = "scip"  # milp, milp-paper: "scip" or "highs"
    neighbourhoods: tuple[str, ...] = ("I", "II", "III", "IV", "V")  # vns-paper
    first_stage: str = "erd"  # vns-paper: "erd", "spt", "lpt", or "none" for a random start
