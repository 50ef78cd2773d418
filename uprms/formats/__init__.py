"""Files in and out, one module a format. docs/formats.md describes them."""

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
