"""Arguments and options that several commands share. Each is a type; the command gives the default.

def command(as_json: Json = False, time_limit: TimeLimit = 10.0, scale: Scale = 1) -> None: ...
"""

from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from uprms.model import EngineOptions

InstanceFile = Annotated[Path, Argument(metavar="INSTANCE", help="The instance, in any known format.")]
ScheduleFile = Annotated[Path, Argument(metavar="SCHEDULE", help="The schedule, in any known format.")]

Json = Annotated[bool, Option("--json", help="Print one JSON object per line, and nothing else.")]
Plot = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Draw the schedule: .png, .svg, .pdf or .html.")
]
TimeLimit = Annotated[float, Option("--time-limit", metavar="S", help="Seconds of wall time.")]
Workers = Annotated[
    int | None, Option("--workers", metavar="N", help="Cores to use.", show_default="all available")
]
Seed = Annotated[int, Option("--seed", metavar="N", help="Seed of the random choices.")]
Iterations = Annotated[
    int | None,
    Option("--iterations", metavar="N", help="Moves for each worker of a search; makes vns repeatable."),
]

Format = Annotated[
    str | None,
    Option(
        "--format", metavar="NAME", help="The instance's format, if it is not to be recognised by content."
    ),
]
Scale = Annotated[
    int,
    Option(
        "--scale", metavar="N", help="A factor that makes fractional times whole. Results stay in your units."
    ),
]
SetupBeforeRelease = Annotated[
    bool | None,
    Option(
        "--setup-before-release/--no-setup-before-release",
        help="Whether a setup may run before its job's release date.",
        show_default=False,
    ),
]
SetupHoldsResources = Annotated[
    bool | None,
    Option(
        "--setup-holds-resources/--no-setup-holds-resources",
        help="Whether resources are held during the setup too.",
        show_default=False,
    ),
]

StartMeans = Annotated[
    Literal["setup", "processing"] | None,
    Option("--start-means", help="What a schedule's start is the start of."),
]
JobBase = Annotated[int | None, Option("--job-base", metavar="0|1", help="The number of the first job.")]
MachineBase = Annotated[
    int | None, Option("--machine-base", metavar="0|1", help="The number of the first machine.")
]
Pick = Annotated[
    int | None, Option("--pick", metavar="N", help="Which schedule, from 1, of a file that holds several.")
]

MemoryMb = Annotated[
    int | None,
    Option(
        "--memory-mb",
        metavar="N",
        help="bnb: the cap on its table of explored states.",
        show_default=str(EngineOptions.memory_mb),
    ),
]
MilpSolver = Annotated[
    Literal["scip", "highs"] | None,
    Option("--milp-solver", help="milp and milp-paper: the solver.", show_default=EngineOptions.milp_solver),
]
Neighbourhoods = Annotated[
    str | None,
    Option(
        "--neighbourhoods",
        metavar="LIST",
        help="vns-paper: the neighbourhoods to use, separated by commas.",
        show_default=",".join(EngineOptions.neighbourhoods),
    ),
]
FirstStage = Annotated[
    Literal["erd", "spt", "lpt", "none"] | None,
    Option(
        "--first-stage",
        help="vns-paper: the dispatching rule of the first stage; none for a random start.",
        show_default=EngineOptions.first_stage,
    ),
]
Rmax = Annotated[
    int | None,
    Option(
        "--rmax",
        metavar="N",
        help="vns-paper: rejections that end a local search.",
        show_default="10 for each job",
    ),
]
Vmax = Annotated[
    int | None,
    Option(
        "--vmax",
        metavar="N",
        help="vns-paper: rounds of local search; 0 for stage one alone.",
        show_default=str(EngineOptions.vmax),
    ),
]


def engine_options(
    memory_mb: int | None = None,
    milp_solver: str | None = None,
    neighbourhoods: str | None = None,
    first_stage: str | None = None,
    rmax: int | None = None,
    vmax: int | None = None,
) -> EngineOptions:
    """The options above as the engines take them; None keeps a default."""
    listed = None if neighbourhoods is None else tuple(neighbourhoods.upper().replace(",", " ").split())
    given: dict[str, Any] = {
        "memory_mb": memory_mb,
        "milp_solver": milp_solver,
        "neighbourhoods": listed,
        "first_stage": first_stage,
        "rmax": rmax,
        "vmax": vmax,
    }
    return EngineOptions(**{name: value for name, value in given.items() if value is not None})
