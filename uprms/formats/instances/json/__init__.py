"""`uprms-instance/1` and `/2`. Start at `keys`, which says what a file may hold."""

from uprms.formats.instances.json.reading import read
from uprms.formats.instances.json.writing import write

__all__ = ["read", "write"]
