"""`uprms example`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from uprms import formats
from uprms.cli.outputs import put_instance


def example(
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save it, as .json or .xlsx, instead.")
    ] = None,
) -> None:
    """Print the paper's example instance, whose optimum is 78."""
    put_instance(formats.example(), output)
