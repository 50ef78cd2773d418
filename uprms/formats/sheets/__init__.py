"""An instance as a workbook that a planner can fill in: sheets for jobs, resources, setups and settings."""

from uprms.formats.sheets.reading import read_instance_sheets
from uprms.formats.sheets.writing import write_instance_sheets

__all__ = ["read_instance_sheets", "write_instance_sheets"]
