import csv
import io
from base64 import b64decode
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt
from rich.console import Console

from tests.campaign.helpers import comparison_of, row
from uprms.campaign.regress import judge
from uprms.report.campaign.charts import charts
from uprms.report.campaign.exports import to_csv, to_junit, to_markdown
from uprms.report.campaign.page import to_html
from uprms.report.campaign.tables import instances_sheet
from uprms.report.campaign.terminal import shown

NAME = "=1+1 <b>x</b> | [red]y[/] *z* _u_ a_b `c` &amp; ![i](j) \\"
LABEL = "_$\\oops{$ <i>"
ODD = comparison_of(
    row(LABEL, 12, 10, instance=NAME, jobs=3),
    row("y", 11, instance=NAME, jobs=3),
    row(LABEL, instance="b", jobs=4, status="failed", error="one\ntwo\x1b[2J\x00<script>"),
    row("y", 10, 10, instance="b", jobs=4),
    claims=(9, 11),
)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.links = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.texts.append(text)


def test_csv_has_a_line_for_each_run_and_no_formula():
    lines = list(csv.DictReader(io.StringIO(to_csv(ODD))))
    assert [(line["makespan"], line["gap"]) for line in lines] == [
        ("12", "0.2"),
        ("11", "0.1"),
        ("", ""),
        ("10", "0.0"),
    ]
    assert (lines[0]["instance"], lines[0]["reference_upper"]) == (f"'{NAME}", "11")


def test_names_stay_text_in_markdown():
    page = Page(MarkdownIt().enable("table").render(to_markdown(ODD)))
    assert {NAME, LABEL, "20.00%", "one\\ntwo\\x1b[2J\\x00<script>"} <= set(page.texts)
    assert page.tags == {"h1", "h2", "p", "table", "thead", "tbody", "tr", "th", "td"}


@pytest.mark.filterwarnings("error", "ignore:.*deprecated - use")  # an old matplotlib, in a new pyparsing
def test_the_page_stands_alone_with_its_charts_and_names_stay_text():
    page = Page(to_html(ODD))
    assert {NAME, LABEL, "Gap by contender", "Gap by size", "Performance profile"} <= set(page.texts)
    assert not page.tags & {"script", "b", "i", "link"}
    assert len(page.links) == 3
    for link in page.links:
        svg = b64decode(link.removeprefix("data:image/svg+xml;base64,"))
        assert ElementTree.fromstring(svg).tag.endswith("svg")
        assert b"_$\\oops{$ &lt;i&gt;" in svg


def test_there_is_no_chart_of_nothing():
    assert charts(comparison_of(row("x"), row("y", status="failed", error="no"))) == []


def test_junit_tells_failures_from_errors_and_is_well_formed():
    suite = ElementTree.fromstring(to_junit(judge(ODD, 0))).find("testsuite")
    assert [suite.get(count) for count in ("tests", "failures", "errors")] == ["4", "1", "1"]
    assert [[child.tag for child in case] for case in suite] == [["failure"], [], ["error"], []]
    assert (suite[0].get("name"), suite[0].get("classname")) == (f"{NAME} (seed 0)", LABEL)


def test_the_terminal_shows_names_as_they_are():
    console = Console(file=io.StringIO(), width=200)
    console.print(shown(instances_sheet(ODD)))
    assert f"{NAME} {LABEL} 12 10 20.00% feasible" in " ".join(console.file.getvalue().split())
