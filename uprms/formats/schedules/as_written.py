"""A schedule as its file states it, before it is matched with an instance; and the names of its parts."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from uprms.formats.answers import IGNORE, Answers
from uprms.formats.cells.grids import Cell, heading, label
from uprms.formats.cells.numerals import Numerals
from uprms.formats.messages import shown, unknown
from uprms.formats.times.clock import Time
from uprms.model import InputError

TIMES = ("setup_start", "start", "end")


def _named(*stems: str, endings: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(stem + ending for stem in stems for ending in ("", *endings))


_ID = ("name", "id", "no", "nr", "number", "index", "idx")
_AT = ("time", "at", "date")
# Headings as `grids.heading` leaves them, best first.
PROCESSING_START = _named("processingstart", "startprocessing", "processstart", "procstart", endings=_AT)
COLUMNS = {
    "job": (
        *_named("job", "task", "operation", "activity", endings=("s", *_ID)),
        "orderid",
        "name",
        "j",
        "id",
        "order",
    ),
    "machine": (
        *_named("machine", "assignedmachine", "resource", "processor", "workcenter", endings=("s", *_ID)),
        *("workcentre", "workstation", "station", "line", "m", "k"),
    ),
    "setup_start": _named("setupstart", "startsetup", "setupbegin", "changeoverstart", endings=_AT),
    "start": (
        *PROCESSING_START,
        *_named("start", "begin", "starting", "started", "plannedstart", "scheduledstart", endings=_AT),
        "from",
    ),
    "end": (
        *_named("end", "finish", "completion", "processingend", "ending", "finished", "stop", endings=_AT),
        *_named("plannedend", "plannedfinish", "scheduledend", "scheduledfinish", endings=_AT),
        "to",
    ),
    "duration": ("duration",),
    "position": ("position", "pos", "sequence", "seq", "order", "rank"),
    "makespan": ("makespan", "cmax", "totalmakespan"),
}


class Entry(NamedTuple):
    """The job and the machine are names or numbers; the times are in the user's units."""

    place: str
    job: str
    machine: str
    setup_start: float | None = None
    start: float | None = None
    end: float | None = None
    position: float | None = None
    setup_end: float | None = None
    on_clock: Mapping[str, Time] | None = None  # in place of the times, where they are no plain numbers


def entry_of(
    place: str, job: str, machine: str, times: Mapping[str, Time], position: float | None = None
) -> Entry:
    """`times` has any of `TIMES`, `setup_end` or `setup_duration` and, beside one start, `duration`."""
    numbers = {key: time for key, time in times.items() if isinstance(time, int | float)}
    if len(numbers) < len(times):
        return Entry(place, job, machine, position=position, on_clock=times)
    if "setup_duration" in numbers:
        numbers["setup_end"] = numbers["setup_start"] + numbers.pop("setup_duration")
    if "duration" in numbers:
        numbers["end"] = numbers.get("start", numbers.get("setup_start", 0)) + numbers.pop("duration")
    return Entry(place, job, machine, position=position, on_clock=None, **numbers)


@dataclass
class Stated:
    entries: list[Entry] = field(default_factory=list)
    makespan: float | None = None
    objective: float | None = None
    value: float | None = None  # a claim whose layout does not say which objective it is of
    unit: str | None = None  # of its plain numbers, if its headings state one
    notes: list[str] = field(default_factory=list)
    # What the layout itself says, where it says anything:
    start_means: str | None = None
    job_base: int | None = None
    machine_base: int | None = None
    machines_by_line: bool = False  # the machines' numbers are ours, so no flag applies to them

    def claim_objective(self, objective: float | None, place: str) -> None:
        if objective is not None:
            if self.objective not in (None, objective):
                cause = f"claims an objective of {objective:.15g}, but also one of {self.objective:.15g}"
                raise InputError(cause, place)
            self.objective = objective

    def claim(self, makespan: float | None, place: str) -> None:
        if makespan is not None:
            if self.makespan not in (None, makespan):
                raise InputError(
                    f"claims a makespan of {makespan:.15g}, but also one of {self.makespan:.15g}", place
                )
            self.makespan = makespan


def claim_in(line: str, place: str, *synonyms: str) -> float | None:
    """The makespan in a line such as `Total makespan: 78`, `# Cmax = 78` or `Plan A (makespan 78)`."""
    words = "|".join(("makespan", "c_?max", *synonyms))
    pattern = (
        rf"\b(?:{words})(?: ?\(\w+\))?(?: of| is)?[\s:=]+(-?[0-9][0-9.,]*(?:e[+-]?[0-9]+)?)(?: ?[a-z]+)?\)?$"
    )
    match = re.search(pattern, line[-200:], re.IGNORECASE)
    return Numerals([]).number(match[1].rstrip(".,"), place) if match else None


def as_answered(
    headings: Sequence[Cell], roles: Collection[str], answers: Answers
) -> tuple[list[Cell], dict[str, int]]:
    """The headings without those that the user has answered for, and the columns that the answers give."""
    left, columns = list(headings), dict[str, int]()
    for at, cell in enumerate(headings):
        if answer := answers.about("column", "", label(cell).strip()):
            role = next((role for role in (*roles, IGNORE) if heading(role) == heading(answer)), None)
            if role is None:
                raise InputError(
                    unknown("meaning", answer, (*roles, IGNORE)), f"the answer about {shown(cell)}"
                )
            left[at] = None
            columns |= {} if role == IGNORE else {role: at}
    return left, columns


def check_untimed(others: Mapping[str, Cell], place: str, answers: Answers) -> None:
    """Numbers under a heading that we do not know may be the times; then a sequence is not what was meant."""
    for name, cell in others.items():
        is_index = re.fullmatch(r"unnamed[0-9]*|index|id|no|nr|", heading(name))
        if not is_index and re.match(r"\s*-?[0-9]", label(cell)):
            doubt = f"no times found; if {shown(name)} holds some, say which"
            raise answers.ask(doubt, place, *((f"column: {name}", role) for role in ("start", "end", IGNORE)))
