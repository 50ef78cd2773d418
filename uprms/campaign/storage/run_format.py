"""The stored form of a row: one line of JSON, in the format `uprms-run/1`."""

import json
import math
from dataclasses import asdict
from functools import cache
from pathlib import PurePosixPath
from typing import Any

from uprms.campaign.rows import Row
from uprms.model import InputError
from uprms.model.limits import MAX_TIME

FORMAT = "uprms-run/1"
_LEAST_TIME = 1e-6  # a tick at the largest scale; seconds are rounded to it too


def row_document(row: Row) -> dict[str, Any]:
    return {"format": FORMAT, **asdict(row)}


def encode(row: Row) -> bytes:
    # A file name in an error may hold bytes that are not Unicode, which no JSON reader need accept.
    return (json.dumps(row_document(row), ensure_ascii=False, allow_nan=False) + "\n").encode(
        errors="replace"
    )


@cache
def _adapter() -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(Row)


def decode(line: bytes) -> Row:
    from pydantic import ValidationError

    try:
        document = json.loads(line.decode(), parse_constant=_number, parse_float=_number, parse_int=_whole)
    except (ValueError, RecursionError):
        raise InputError("is not a line of JSON") from None
    found = document.get("format") if isinstance(document, dict) else None
    if found != FORMAT:
        if isinstance(found, str) and found.startswith("uprms-run/"):
            raise InputError(
                f"is in the format {found[:40]!r}, and this version reads {FORMAT}; upgrade uprms"
            )
        raise InputError(f"is not a stored run ({FORMAT})")
    try:
        row: Row = _adapter().validate_json(line, strict=True)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"{'.'.join(map(str, first['loc'][:1])) or 'the row'}: {first['msg']}") from None
    # We write every key, so a missing one is damage; a default in its place would be a misreading.
    if missing := [key for key in Row.__dataclass_fields__ if key not in document]:
        raise InputError(f"has no {missing[0]}")
    _check(row)
    return row


def _number(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return number


def _whole(text: str) -> int:
    if len(text) > 22:  # more than any count of ours, and perhaps than a float holds
        raise ValueError(text)
    return int(text)


def _check(row: Row) -> None:
    if (row.makespan is not None) != (row.status in ("optimal", "feasible")):
        raise InputError(f"the status {row.status} does not go with the makespan {row.makespan}")
    if row.status == "optimal" and row.makespan != row.lower_bound:
        raise InputError("is called optimal, but its makespan is not its bound")
    times = (row.makespan, row.lower_bound, row.seconds)
    if row.makespan == 0 or any(time and not _LEAST_TIME <= time <= MAX_TIME for time in times):
        raise InputError("has a time that is out of range")
    file = PurePosixPath(row.schedule_file or "")
    if file.is_absolute() or ".." in file.parts or "\0" in str(file):
        raise InputError("names a schedule outside the campaign's folder")
