"""Files that ask for far more than the limits are refused in a process that has only 2 GB."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.formats.known import PAPER, ROWS, STORED, schedule_of
from uprms.formats import read_schedule

DRIVER = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
from uprms import InputError
from uprms.formats import example, read, read_certificate, read_schedules
from uprms.formats.references import read_references
readers = dict(i=read, s=lambda path: read_schedules(path, example()), c=read_certificate, r=read_references)
causes = {}
for name in sys.argv[1:]:
    try:
        readers[name[0]](name)
    except InputError as error:
        causes[name] = error.cause
print(json.dumps(causes))
"""
SHEET = "xl/worksheets/sheet1.xml"
BILLION = "1,000,000,000"
DEEP = "[" * 200_000


def workbook(path, change, part=SHEET):
    with (
        zipfile.ZipFile(STORED / "schedule-1.xlsx") as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name == part else source.read(name))
    return path


def with_rows(rows):
    return lambda xml: xml.replace(b"</sheetData>", rows + b"</sheetData>")


def understated(path):
    """An archive whose directory gives a small size for a part that unpacks to much more."""
    workbook(path, with_rows(b" " * 20_000_000))
    data = bytearray(path.read_bytes())
    entry = data.rindex(SHEET.encode()) - 46
    data[entry + 24 : entry + 28] = (1000).to_bytes(4, "little")
    path.write_bytes(data)


def sparse(path):
    with path.open("wb") as file:
        file.truncate(10**10)


FAR_CELLS = b"".join(b'<row r="%d"><c r="XFD%d"/></row>' % (row, row) for row in range(10, 3000))
# The name's first letter picks the reader.
HOSTILE = {
    "i-vallada": ("1000000000 2 1\n2\n0 1 1 1\nSSD\nM0\n0", f"{BILLION} jobs are past the limit"),
    "i-fanjul": ("1 1 1\n1\n0 1\nResources\n1000000000\nR0", f"{BILLION} resources are past the limit"),
    "i-naderi": ("1000000000\n5\n1 2 3", f"{BILLION} jobs are past the limit"),
    "i-rabadi": ("500\n20000\n1 2 3", "setup entries are past the limit"),
    "i-pyscheduling": ("5 1000000000\n1000000000\n1\nRelease time\n1\nSSD", f"{BILLION} machines"),
    "i-jobs": (json.dumps({"machines": ["a"], "jobs": [{}] * 20_001}), "20,001 jobs are past the limit"),
    "i-setups": (json.dumps({"machines": ["a"], "jobs": [{}] * 8000, "setup": [[]]}), "setup entries"),
    "i-deep": (DEEP, "nested too deeply"),
    "s-deep": (DEEP, "nested too deeply"),
    "c-deep": (DEEP, "nested too deeply"),
    "i-digits": ('{"jobs": ' + "9" * 10**6 + "}", "thousands of digits"),
    "s-machines": ("999999999\n1 0", "ends after 1 of 999,999,999 machines"),
    "s-rows": ("job,machine\n" + "1,1\n" * 200_001, "200,000 rows"),
    "s-columns": ("job,machine\n" + "," * 10**6 + "1", "16,384 columns"),
    "r-cell": ("instance,upper\n" + "x" * 10**6, "cannot be split"),
    "i-huge": (sparse, "past the limit of 600 MB"),
    "s-huge": (sparse, "past the limit of 50 MB"),
    "i-bomb": (lambda path: workbook(path, with_rows(b" " * 90_000_000)), "past the limit of 80 MB"),
    "s-bomb": (lambda path: workbook(path, with_rows(b"<row/>" * 3_000_000)), "times its size"),
    "s-understated": (understated, "not a readable xlsx"),
    "s-far-row": (lambda path: workbook(path, with_rows(b'<row r="999999999999"/>')), "spreads past"),
    "s-far-cells": (lambda path: workbook(path, with_rows(FAR_CELLS)), "spreads past"),
    "s-entities": (
        lambda path: workbook(path, lambda xml: b'<!DOCTYPE x [<!ENTITY a "b">]>' + xml),
        "document type",
    ),
}


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_each_is_refused_by_name(tmp_path):
    for name, (content, _) in HOSTILE.items():
        if callable(content):
            content(tmp_path / name)
        else:
            (tmp_path / name).write_text(content)
    command = [sys.executable, "-c", DRIVER, *HOSTILE]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each thread reserves address space
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stderr
    causes = json.loads(run.stdout)
    for name, (_, cause) in HOSTILE.items():
        assert cause in causes.get(name, "accepted"), name


def test_a_sheet_that_only_claims_to_be_huge_is_read_at_its_real_size(tmp_path):
    claim = b'<dimension ref="A1:XFD1048576"/><sheetViews>'
    path = workbook(tmp_path / "s.xlsx", lambda xml: xml.replace(b"<sheetViews>", claim))
    assert claim in zipfile.ZipFile(path).read(SHEET)
    assert read_schedule(path, PAPER) == schedule_of(ROWS, 78)
