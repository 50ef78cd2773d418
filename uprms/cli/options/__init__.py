"""The arguments and options that commands share, each declared once.

Here are the single ones, as types to which a command gives the default. `reading`, `engines` and `campaign`
hold whole groups, and `groups` says how a command takes one.
"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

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
