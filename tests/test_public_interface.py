"""What programs may rely on. public_interface.json may gain entries, and never lose or reorder any."""

import inspect
import json
import subprocess
import sys
from enum import Enum
from pathlib import Path

import pytest
import typer.main

import uprms
from uprms.cli import COMMANDS, _application

PROMISED = Path(__file__).with_name("public_interface.json")


def describe(thing):
    """Its positional parameters in order, and every name that can be used on it."""
    if inspect.isclass(thing) and issubclass(thing, Enum):
        return {"positional": [], "names": sorted(member.value for member in thing)}
    parameters = [p for p in inspect.signature(thing).parameters.values() if p.kind is not p.VAR_KEYWORD]
    members = vars(thing) if inspect.isclass(thing) else ()
    return {
        "positional": [p.name for p in parameters if p.kind is not p.KEYWORD_ONLY],
        "names": sorted(name for name in {*members, *(p.name for p in parameters)} if name[0] != "_"),
    }


def interface():
    things = {name: getattr(uprms, name) for name in uprms.__all__}
    found = {name: describe(thing) for name, thing in things.items()}
    found["Instance.from_arrays"] = describe(uprms.Instance.from_arrays)
    commands = typer.main.get_command(_application(None)).commands
    for name in COMMANDS:
        flags = [
            flag for p in commands[name].params for flag in (*p.opts, *p.secondary_opts) if flag[0] == "-"
        ]
        found[f"uprms {name}"] = {"positional": [], "names": sorted(flags)}
    return found


@pytest.fixture(scope="module")
def promised():
    return json.loads(PROMISED.read_text())


def test_everything_that_was_promised_is_still_there(promised):
    found = interface()
    for name, was in promised.items():
        assert found[name]["positional"][: len(was["positional"])] == was["positional"], name
        assert set(found[name]["names"]) >= set(was["names"]), name


def test_nothing_becomes_public_by_accident(promised):
    assert interface() == promised


def test_importing_loads_no_heavy_library():
    heavy = "{'numba', 'ortools', 'scipy', 'matplotlib', 'openpyxl', 'jinja2', 'dask'}"
    program = f"import sys, uprms; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
