"""Machine sequences without times, counted (`m`, then `count job job ...`) or labelled (`M1: J5 J1`)."""

import re

from uprms.formats.cells.grids import Row
from uprms.formats.messages import shown
from uprms.formats.schedules.as_written import Entry, Stated, claim_in
from uprms.model import InputError

_INTEGERS = re.compile(r"[0-9][0-9\s.]*")
_LABELLED = re.compile(r"([^:]+):(.*)")


def is_counted(lines: list[Row]) -> bool:
    first = next((text for _, [text] in lines if _INTEGERS.fullmatch(str(text))), "")
    return len(str(first).split()) == 1


def read_counted(lines: list[Row]) -> list[Stated]:
    schedules = [_counted()]
    machines = done = 0
    for place, [cell] in lines:
        text = str(cell)
        if not _INTEGERS.fullmatch(text):
            claim = claim_in(text, place)
            schedules[-1].claim(claim, place)
            if claim is None:
                if done < machines or (machines and "makespan" in text.lower()):
                    raise InputError(
                        f"expected a machine's jobs or `Total makespan: C`, not {shown(text)}", place
                    )
                schedules[-1].notes.append(f"Ignored {place}.")
            continue
        count, *jobs = _integers(text, place)
        if done == machines:
            if jobs or not count:
                raise InputError("expected the number of machines, or no more lines", place)
            if machines:
                schedules.append(_counted())
            machines, done = count, 0
        elif count != len(jobs):
            raise InputError(f"the line's count is {count}, but {len(jobs)} jobs follow it", place)
        else:
            done += 1
            schedules[-1].entries += [Entry(place, str(job), str(done)) for job in jobs]
    if done < machines:
        raise InputError(f"the file ends after {done} of {machines:,} machines", lines[-1].place)
    return schedules


def _counted() -> Stated:
    return Stated(job_base=0, machine_base=1, machines_by_line=True)


def _integers(text: str, place: str) -> list[int]:
    words = text.split()
    for word in words:
        if not re.fullmatch(r"[0-9]{1,9}(\.0*)?", word):
            raise InputError(f"{shown(word)} is not a count or a job's number", place)
    return [int(word.partition(".")[0]) for word in words]


def is_labelled(lines: list[Row]) -> bool:
    return all(_LABELLED.fullmatch(str(text)) for _, [text] in lines)


def read_labelled(lines: list[Row]) -> list[Stated]:
    stated = Stated()
    for place, [text] in lines:
        if (claim := claim_in(str(text), place)) is not None:
            stated.claim(claim, place)
            continue
        machine, _, jobs = str(text).partition(":")
        jobs = jobs.strip()
        if jobs.startswith("[") and jobs.endswith("]"):
            jobs = jobs[1:-1].replace("'", "")
        separator = next((mark for mark in ("->", "\u2192", ",", ";") if mark in jobs), None)
        stated.entries += [
            Entry(place, job.strip(), machine.strip()) for job in jobs.split(separator) if job.strip()
        ]
    return [stated]
