"""Small cases that were solved on paper."""

import json
from pathlib import Path

# An optimal schedule for the paper's example: job, machine, setup start, start, end.
BEST = [
    ("J5", "M1", 4, 7, 18),
    ("J1", "M1", 31, 32, 48),
    ("J3", "M1", 64, 65, 78),
    ("J6", "M2", 18, 20, 31),
    ("J4", "M2", 31, 34, 47),
    ("J2", "M2", 48, 50, 64),
]
LATE = [(job, machine, *(time + 5 for time in times)) for job, machine, *times in BEST]

# Two jobs on machines of their own need the one crew, so the optimum is 4 + 3.
CREW = {
    "machines": ["M1", "M2"],
    "resources": [{"name": "crew", "capacity": 1}],
    "jobs": [
        {"name": "A", "processing": [4, None], "demand": [1]},
        {"name": "B", "processing": [None, 3], "demand": [1]},
    ],
}
HALVES = {**CREW, "jobs": [CREW["jobs"][0], {"name": "B", "processing": [None, 3.5], "demand": [1]}]}
IMPOSSIBLE = {**CREW, "jobs": [CREW["jobs"][0], {"name": "B", "processing": [None, 3], "demand": [2]}]}

HOSTILE = ("[red]x", "<script>", "$a_b$", "=1+1", "Löten 工程", "a\x1b[2J\nb")


def rows_to_csv(rows):
    return "job,machine,setup_start,start,end\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def save(name, content):
    """An instance from a dict, a schedule from rows, or text as it is."""
    if isinstance(content, dict):
        content = json.dumps(content)
    Path(name).write_text(rows_to_csv(content) if isinstance(content, list) else content, encoding="utf-8")
