import re
import shutil
import subprocess

import pytest

from tests.truth import EXAMPLE, optimum, tiny
from uprms.cli import run
from uprms.formats import write
from uprms.generate import generate
from uprms.model import Instance


@pytest.mark.parametrize("seed", [1, 3])
def test_an_mps_file_read_by_another_program_has_the_true_optimum(seed, tmp_path):
    from ortools.linear_solver.python import model_builder

    instance = tiny(seed, jobs=3)
    write(instance, tmp_path / "in.json")
    assert run(["export", str(tmp_path / "in.json"), "-o", str(tmp_path / "model.mps")]) == 0
    model, solver = model_builder.Model(), model_builder.Solver("scip")
    assert model.import_from_mps_file(str(tmp_path / "model.mps"))
    assert solver.solve(model) == model_builder.SolveStatus.OPTIMAL
    assert round(solver.objective_value) == optimum(instance)


@pytest.mark.parametrize(("flags", "sense", "cuts"), [([], "<=", True), (["--as-printed"], "=", False)])
def test_an_lp_file_names_each_constraint_by_its_number(flags, sense, cuts, tmp_path):
    assert run(["export", str(EXAMPLE), "-o", str(tmp_path / "model.lp"), *flags]) == 0
    text = (tmp_path / "model.lp").read_text()
    assert {int(number) for number in re.findall(r" c(\d+)_\S+:", text)} == set(range(2, 16)) - {8}
    assert re.search(rf"c6_1:.* {sense} 1\n", text)
    assert ("cut_" in text) == cuts


IDLE_MACHINE = Instance.from_arrays(
    [[2, 3, None], [4, 2, None], [3, 3, None]], release=[0, 2, 2], capacity=[1], demand=[[0], [1], [1]]
)


def exported(instance, path, *flags):
    write(instance, path.with_suffix(".json"))
    assert run(["export", str(path.with_suffix(".json")), "-o", str(path), *flags]) == 0
    return path


@pytest.mark.parametrize("flags", [[], ["--as-printed"]])
def test_every_row_of_an_lp_file_has_a_variable(flags, tmp_path):
    text = exported(IDLE_MACHINE, tmp_path / "model.lp", *flags).read_text()
    assert not re.findall(r"\w+:\s*[<>=]", text)
    assert ("c6_3: 0 Cmax" in text) == bool(flags)


@pytest.mark.skipif(not shutil.which("glpsol"), reason="needs GLPK")
@pytest.mark.parametrize(("name", "option"), [("model.lp", "--lp"), ("model.mps", "--freemps")])
def test_glpk_finds_the_optimum_and_that_the_printed_model_has_none(name, option, tmp_path):
    def answer(*flags):
        model = exported(IDLE_MACHINE, tmp_path / name, *flags)
        subprocess.run(["glpsol", option, model, "-o", tmp_path / "answer"], check=True, capture_output=True)
        return (tmp_path / "answer").read_text()

    assert f"= {optimum(IDLE_MACHINE)} (MINimum)" in answer()
    assert "INTEGER EMPTY" in answer("--as-printed")


@pytest.mark.parametrize(
    ("instance", "name", "cause"),
    [
        (generate(4, 2), "model.txt", "must end in .mps or .lp"),
        (generate(4, 2).with_objective("setup"), "model.lp", "not cover an objective other than"),
        (generate(60, 8, 8), "model.lp", "the limit is 2,000,000"),
        (Instance.from_arrays([[1]], capacity=[1], demand=[[2]]), "model.lp", "fits nowhere"),
    ],
)
def test_a_refusal_gives_the_cause_and_writes_nothing(instance, name, cause, tmp_path, capsys):
    write(instance, tmp_path / "in.json")
    assert run(["export", str(tmp_path / "in.json"), "-o", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / name).exists()
