"""A comparison as one HTML file, which loads nothing and runs no script."""

from base64 import b64encode
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from uprms.campaign.comparison import Comparison
from uprms.report import palette
from uprms.report.campaign.charts import charts
from uprms.report.campaign.tables import headline, remarks, report_sheets
from uprms.report.text import printable


def to_html(comparison: Comparison) -> str:
    environment = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(str(value)),
    )
    return environment.from_string(Path(__file__).with_suffix(".html").read_text("utf-8")).render(
        contenders=comparison.contenders,
        headline=headline(comparison),
        remarks=list(remarks(comparison)),
        sheets=report_sheets(comparison),
        charts=[(chart, b64encode(chart.svg).decode()) for chart in charts(comparison)],
        palette=palette,
    )
