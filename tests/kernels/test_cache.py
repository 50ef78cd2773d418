import shutil
from pathlib import Path

import uprms
from uprms import kernels as jit
from uprms.kernels import kernel


def test_a_kernel_runs_even_where_it_cannot_be_cached():
    # With no source file numba has nowhere to write, as in a read-only installation without a home folder.
    names = {"__name__": "nowhere"}
    exec("def double(x): return 2 * x", names)
    assert kernel(names["double"])(21) == 42


def test_a_change_to_any_file_with_kernel_code_gives_the_kernels_new_names(tmp_path, monkeypatch):
    shutil.copytree(
        Path(uprms.__file__).parent, tmp_path / "uprms", ignore=shutil.ignore_patterns("__pycache__")
    )
    monkeypatch.setattr(jit, "__file__", str(tmp_path / "uprms" / "kernels" / "__init__.py"))
    users = [path for path in tmp_path.rglob("*.py") if "from uprms.kernels import" in path.read_text()]
    editions = {jit._edition.__wrapped__()}
    for path in users:
        path.write_text(path.read_text() + "\n")
        editions.add(jit._edition.__wrapped__())
    assert len(editions) == len(users) + 1 > 10
