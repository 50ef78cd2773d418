"""`uprms plot`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from uprms.cli import options
from uprms.cli.console import finish, gravest, out, verdict_code
from uprms.cli.outputs import Outputs
from uprms.cli.reading import ScheduleReader, read_instance
from uprms.report.summary import of_verdict
from uprms.report.terminal import tables
from uprms.validate import validate


def plot(
    instance_file: options.InstanceFile,
    schedule_file: options.ScheduleFile,
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help="The picture: .png, .svg, .pdf or .html.")
    ],
    format: options.Format = None,
    scale: options.Scale = 1,
    setup_before_release: options.SetupBeforeRelease = None,
    setup_holds_resources: options.SetupHoldsResources = None,
    start_means: options.StartMeans = None,
    job_base: options.JobBase = None,
    machine_base: options.MachineBase = None,
    pick: options.Pick = None,
) -> None:
    """Draw a schedule as a Gantt chart, with any violations marked."""
    outputs = Outputs([instance_file, schedule_file], pictures=[output])
    instance = read_instance(instance_file, format, scale, setup_before_release, setup_holds_resources)
    schedule = ScheduleReader(instance, start_means, job_base, machine_base).one(schedule_file, pick)
    verdict = validate(instance, schedule)
    summary = of_verdict(instance, verdict)
    outputs.draw(instance, verdict, output, summary)
    out.print(tables.instance_heading(instance))
    out.print(tables.summary_block(summary))
    finish(gravest([outputs.report(as_json=False), verdict_code(verdict)]))
