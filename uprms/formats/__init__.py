"""Files in and out. docs/formats.md describes them.

`instances`, `schedules`, `certificates` and `references` each read and write one kind of file; start at
`instances.read`. They stand on `files` (whole files), `documents` (JSON), `cells` (tables), `names` (matching
a file's names with an instance's) and `ticks` (the user's units).
"""

from uprms.formats.certificates import read_certificate, write_certificate
from uprms.formats.instances import example, read, write
from uprms.formats.schedules import read_schedule, read_schedules, schedule_document, write_schedule

__all__ = [
    "example",
    "read",
    "read_certificate",
    "read_schedule",
    "read_schedules",
    "schedule_document",
    "write",
    "write_certificate",
    "write_schedule",
]
