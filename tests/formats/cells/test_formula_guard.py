import pytest

from uprms.formats.cells.formula_guard import as_text, from_text


@pytest.mark.parametrize("cell", ["=1+1", "+1", "-x", "@a", "\tb", " =1", "'=1", "''-"])
def test_the_formula_guard_can_be_undone(cell):
    assert (as_text(cell), from_text(as_text(cell))) == (f"'{cell}", cell)


@pytest.mark.parametrize("cell", ["J1", "", "'tis", "a=b"])
def test_harmless_cells_are_left_alone(cell):
    assert as_text(cell) == from_text(cell) == cell
