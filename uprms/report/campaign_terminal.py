"""A campaign's tables for the terminal."""

from rich import box
from rich.console import Group
from rich.table import Table
from rich.text import Text

from uprms.report.campaign_sheets import Sheet
from uprms.report.text import printable

_STYLES = {"": "", "good": "green", "bad": "red", "faint": "dim"}


def shown(sheet: Sheet, most: int | None = None) -> Group:
    """Nothing for an empty sheet. Cells fold, so that a narrow terminal loses no digit."""
    if not sheet.lines:
        return Group()
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for header, align in zip(sheet.headers, sheet.align, strict=True):
        table.add_column(header, justify="right" if align == "r" else "left", overflow="fold")
    for line in sheet.lines[:most]:
        cells = zip(line.cells, sheet.headers, strict=True)
        plain = "dim" if line.tone == "faint" else ""
        table.add_row(
            *(
                Text(printable(cell), _STYLES[line.tone] if header in ("status", "finding") else plain)
                for cell, header in cells
            )
        )
    hidden = len(sheet.lines) - len(sheet.lines[:most])
    below = [sheet.caption, f"And {hidden:,} more; --json and the exports have them all." if hidden else ""]
    return Group(Text(sheet.title, "bold"), table, *(Text(text, "dim") for text in below if text), Text())
