"""Fills in HTML templates. Every value is escaped; users' text also goes through the filter `text`."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from uprms.report import palette
from uprms.report.text import printable


def filled(template: str, **values: object) -> str:
    """`template` is a path within this package."""
    return _environment().get_template(template).render(palette=palette, **values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("uprms.report", ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["text"] = printable
    return environment
