"""Outcomes as rich renderables. Users' text always goes in as `Text`, so it is never read as markup."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from uprms.model import Bounds, Instance, Schedule, ScheduledJob, Violation
from uprms.report.strip import Strip
from uprms.report.summary import Summary
from uprms.report.text import described, printable, time_text
from uprms.validate import validate

_MOST_JOB_ROWS = 20
_MOST_JOBS_WHEN_SAVED = 100
_MOST_VIOLATIONS = 200
_TONES = {"good": "bold green", "open": "bold yellow", "bad": "bold red"}


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def _table(*headers: str, numbers: Sequence[str] = ()) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for header in headers:
        # Folding, unlike an ellipsis, loses no digit on a narrow terminal.
        table.add_column(header, justify="right" if header in numbers else "left", overflow="fold")
    return table


def _paragraph(renderable: RenderableType) -> Group:
    return Group(renderable, Text())


def notes_list(notes: Iterable[str]) -> Group:
    return Group(*(Text.assemble(("note: ", "cyan"), printable(note)) for note in dict.fromkeys(notes)))


def title(text: str, *, spaced: bool = False) -> Text:
    return Text("\n" * spaced).append_text(_text(text, "bold underline"))


def instance_heading(instance: Instance) -> Group:
    heading = Text.assemble(_text(instance.name, "bold"), f": {described(instance)}")
    return Group(heading, notes_list(instance.notes), Text())


def summary_block(summary: Summary) -> Group:
    style = _TONES[summary.tone]
    facts = Table.grid(padding=(0, 2))
    for justify, column_style in (("left", ""), ("right", "bold"), ("left", "dim")):
        facts.add_column(justify=justify, style=column_style, overflow="fold")  # type: ignore[arg-type]
    for fact in summary.facts:
        facts.add_row(f"  {fact.label}", _text(fact.value), _text(fact.remark))
    headline = Text.assemble((f"{summary.headline}. ", style), _text(summary.explanation))
    return Group(headline, *([facts] if summary.facts else []), notes_list(summary.notes))


def schedule_view(instance: Instance, schedule: Schedule, *, saved: bool) -> Group:
    """A schedule of ours, in full unless it is both long and safely in a file."""
    if saved and len(schedule.jobs) > _MOST_JOBS_WHEN_SAVED:
        return Group()
    return Group(_schedule_table(instance, schedule), Strip(instance, validate(instance, schedule)))


def _schedule_table(instance: Instance, schedule: Schedule) -> Group:
    """A row for each job, or for each machine where there are many jobs."""
    sequences: defaultdict[str, list[ScheduledJob]] = defaultdict(list)
    for entry in sorted(schedule.jobs, key=lambda entry: entry.start or 0):
        sequences[entry.machine].append(entry)

    def show(ticks: int | None) -> str:
        return "" if ticks is None else time_text(instance, ticks)

    if len(schedule.jobs) > _MOST_JOB_ROWS:
        table = _table("machine", "end", "job@start", numbers=["end"])
        for machine in instance.machines:
            entries = sequences[machine]
            jobs = Text()
            for entry in entries:
                jobs.append(printable(entry.job)).append(f"@{show(entry.start)} ", "dim")
            table.add_row(_text(machine, "bold"), show(entries[-1].end if entries else None), jobs)
        return _paragraph(table)
    times = ("release", "setup start", "start", "end")
    table = _table("machine", "job", *times, numbers=times)
    release = dict(zip(instance.jobs, instance.release.tolist(), strict=True))
    for machine in instance.machines:
        for position, entry in enumerate(sequences[machine]):
            ticks = (release.get(entry.job), entry.setup_start, entry.start, entry.end)
            table.add_row(_text("" if position else machine, "bold"), _text(entry.job), *map(show, ticks))
    return _paragraph(table)


def violations_table(violations: Sequence[Violation]) -> Group:
    if not violations:
        return Group()
    table = _table("#", "violation", "what is wrong", numbers=["#"])
    for number, violation in enumerate(violations[:_MOST_VIOLATIONS], 1):
        table.add_row(str(number), Text(violation.kind.replace("_", " "), "red"), _text(violation.message))
    if (more := len(violations) - _MOST_VIOLATIONS) > 0:
        table.add_row("", "", f"And {more:,} more; --json lists them all.")
    return _paragraph(table)


def bounds_table(instance: Instance, bounds: Bounds) -> Group:
    if not bounds.bounds:
        return Group()
    table = _table("method", "bound", "seconds", "", numbers=["bound", "seconds"])
    for method, bound in bounds.bounds.items():
        best = bound.value == bounds.lower_bound
        remarks = ["best"] * best + ["cut short: valid, but may be weaker"] * (not bound.complete)
        cells = (method, time_text(instance, bound.value), f"{bound.seconds:.3f}", "; ".join(remarks))
        table.add_row(*map(_text, cells), style="bold" if best else "")
    return _paragraph(table)
