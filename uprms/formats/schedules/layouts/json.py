"""`uprms-schedule/1`, and the JSON that other programs write along the same lines."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from uprms.formats.cells.delimited import MAX_ROWS
from uprms.formats.cells.grids import Vocabulary, describe_columns, find_columns, heading, label
from uprms.formats.documents import Document, Name, Number, check_format, parse
from uprms.formats.messages import shown
from uprms.formats.schedules.as_written import COLUMNS, PROCESSING_START, TIMES, Entry, Stated, check_untimed
from uprms.model import InputError

FORMAT = "uprms-schedule/1"

_KEYS = {
    "format": ("format",),
    "jobs": ("jobs", "tasks", "schedule", "assignments", "operations"),
    "makespan": COLUMNS["makespan"],
    "objective": ("objective",),
}
_ENTRY_KEYS = {key: synonyms for key, synonyms in COLUMNS.items() if key != "duration"}
_Label = Annotated[Name, BeforeValidator(lambda name: label(name) if type(name) is float else name)]


class _Entry(Document):
    job: _Label
    machine: _Label
    setup_start: Number | None = None
    start: Number | None = None
    end: Number | None = None
    position: Number | None = None
    makespan: Number | None = None  # where a table was turned into records


class _Schedule(Document):
    format: str = FORMAT
    makespan: Number | None = None
    objective: Number | None = None
    jobs: list[Any]


def read(text: str) -> list[Stated]:
    document = parse(text)
    if isinstance(document, dict):
        return [_schedule(document, "")]
    if document and all(isinstance(item, dict) and isinstance(item.get("jobs"), list) for item in document):
        return [_schedule(item, f"[{index}].") for index, item in enumerate(document)]
    return [_schedule({"jobs": document}, "")]


def _schedule(document: dict[str, Any], place: str) -> Stated:
    if "jobs" not in document and isinstance(document.get("schedule"), dict):
        document = document["schedule"]  # what `uprms solve --json` prints
    elif "schedule" in document and document["schedule"] is None:
        raise InputError("is null: the run found no schedule", f"{place}schedule")
    check_format(document, FORMAT)
    notes: list[str] = []
    # Other programs use the key for the objective's name, too.
    named = isinstance(document.get("objective"), str | dict | list) and "format" not in document
    vocabulary = {key: words for key, words in _KEYS.items() if not (named and key == "objective")}
    keys = _keys(tuple(document), vocabulary, place.rstrip("."), notes)
    given = _Schedule.checked({ours: document[theirs] for ours, theirs in keys.items()}, place.rstrip("."))
    if len(given.jobs) > MAX_ROWS:
        raise InputError(f"is past the limit of {MAX_ROWS:,} entries", f"{place}jobs")
    stated = Stated(makespan=given.makespan, objective=given.objective)
    layouts: dict[tuple[str, ...], dict[str, str]] = {}
    for index, item in enumerate(given.jobs):
        where = f"{place}jobs[{index}]"
        if not isinstance(item, dict):
            raise InputError(f"must be an object with a job and a machine, not {shown(item)}", where)
        if "processing" in item and isinstance(item["processing"], list):
            raise InputError("the file holds an instance, where a schedule is needed")
        if (layout := tuple(item)) not in layouts:
            layouts[layout] = known = _keys(layout, _ENTRY_KEYS, where, notes)
            if known.keys() & {*TIMES} or known.get("position") == known.get("job"):
                known.pop("position", None)
            if not known.keys() & {*TIMES, "position"}:
                check_untimed({key: item[key] for key in item if key not in known.values()}, where)
            if heading(layouts[layout].get("start")) in PROCESSING_START:
                stated.start_means = "processing"
        entry = _Entry.checked({ours: item[theirs] for ours, theirs in layouts[layout].items()}, where)
        times = (entry.setup_start, entry.start, entry.end)
        stated.entries.append(Entry(where, entry.job, entry.machine, *times, entry.position))
        stated.claim(entry.makespan, where)
    stated.notes = notes
    return stated


def _keys(given: tuple[str, ...], vocabulary: Vocabulary, place: str, notes: list[str]) -> dict[str, str]:
    """The object's own key for each of ours."""
    columns = find_columns(given, vocabulary, place)
    notes.extend(describe_columns(given, columns, vocabulary, place))
    return {ours: given[index] for ours, index in columns.items()}
