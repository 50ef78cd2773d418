"""An instance as a workbook that a planner can fill in: sheets for jobs, resources, setups and settings."""

from uprms.formats.instances.tables.reading import read_instance_sheets
from uprms.formats.instances.tables.writing import write_instance_sheets

__all__ = ["read_instance_sheets", "write_instance_sheets"]
