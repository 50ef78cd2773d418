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
    plant: Annotated[
        bool, Option("--plant", help="A plant with families, shifts and due dates; as .xlsx, a template.")
    ] = False,
) -> None:
    """Print the paper's example instance, whose optimum is 78, or the tutorial's plant."""
    put_instance(formats.example_plant() if plant else formats.example(), output)
