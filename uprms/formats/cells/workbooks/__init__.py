"""xlsx files as sheets of rows. `archive` checks their size before `reading` opens them; `writing` saves."""

from uprms.formats.cells.workbooks.archive import is_workbook
from uprms.formats.cells.workbooks.reading import read_sheets
from uprms.formats.cells.workbooks.writing import MAX_CELLS, write_sheets

__all__ = ["MAX_CELLS", "is_workbook", "read_sheets", "write_sheets"]
