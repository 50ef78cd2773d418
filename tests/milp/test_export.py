import re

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


@pytest.mark.parametrize(
    ("instance", "name", "cause"),
    [
        (generate(4, 2), "model.txt", "must end in .mps or .lp"),
        (generate(60, 8, 8), "model.lp", "the limit is 2,000,000"),
        (Instance.from_arrays([[1]], capacity=[1], demand=[[2]]), "model.lp", "fits nowhere"),
    ],
)
def test_a_refusal_gives_the_cause_and_writes_nothing(instance, name, cause, tmp_path, capsys):
    write(instance, tmp_path / "in.json")
    assert run(["export", str(tmp_path / "in.json"), "-o", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / name).exists()
