"""`uprms inspect`."""

from uprms.cli import options
from uprms.cli.console import emit, out
from uprms.cli.options.reading import InstanceReading
from uprms.formats import interpret
from uprms.report.terminal.interpretation import interpretation_record, interpretation_view


def inspect(
    instance_file: options.InstanceFile, as_json: options.Json = False, *, reading: InstanceReading
) -> None:
    """Show how each sheet and column of an instance was understood."""
    found = interpret(instance_file, **reading.keywords())
    if as_json:
        emit(interpretation_record(found))
    else:
        out.print(interpretation_view(found))
