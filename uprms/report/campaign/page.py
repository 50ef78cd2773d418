"""A comparison as one HTML file, which loads nothing and runs no script."""

from base64 import b64encode
from collections.abc import Mapping
from pathlib import Path

from uprms.campaign.comparison import Comparison
from uprms.formats.files import write_atomically
from uprms.report.campaign.charts import charts
from uprms.report.campaign.schedules import Links, save_charts
from uprms.report.campaign.tables import report_sheets
from uprms.report.campaign.wording import headline, measure, remarks
from uprms.report.templates import filled


def save_page(comparison: Comparison, path: Path) -> None:
    """The page, and the charts of the schedules that it links to."""
    write_atomically(path, to_html(comparison, save_charts(comparison, path)))


def to_html(comparison: Comparison, links: Mapping[str, Links] | None = None) -> str:
    """`links` has the addresses of the runs' schedules, by their keys."""
    return filled(
        "campaign/page.html",
        contenders=comparison.contenders,
        headline=headline(comparison),
        remarks=list(remarks(comparison)),
        sheets=report_sheets(comparison),
        charts=[(chart, b64encode(chart.svg).decode()) for chart in charts(comparison)],
        measure=measure(comparison),
        links=links or {},
    )
