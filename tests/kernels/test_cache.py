"""New processes, on a copy of the cache from which one small kernel is taken."""

import json
import os
import subprocess
import sys

import pytest

from tests.truth import EXAMPLE
from uprms import generate, write
from uprms.bnb.subsets import _add_machine
from uprms.kernels import cache
from uprms.kernels.fingerprint import fingerprint
from uprms.kernels.installation import all_kernels, machine_code

SOLVE = """
import sys, uprms
from uprms.core.clock import compilation
result = uprms.solve(uprms.Instance.from_arrays([[4, 4]] * 3), time_limit=600)
print(result.makespan, compilation.total, compilation.is_kept, "numba" in sys.modules)
"""


@pytest.fixture
def victim(tmp_path, monkeypatch):
    codes = {fingerprint(function): machine_code(function) for function in all_kernels()}
    monkeypatch.setenv("UPRMS_CACHE_DIR", str(tmp_path))
    for name, code in codes.items():
        cache.keep(name, code)
    return tmp_path / f"{fingerprint(_add_machine.function)}.kernel"


def start(program=SOLVE):
    return subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, text=True)


def words(process):
    return process.communicate()[0].split()


@pytest.mark.parametrize(
    "damage", [lambda code: b"", lambda code: code[:-9] + bytes([code[-9] ^ 1]) + code[-8:]]
)
def test_a_damaged_file_is_rebuilt(victim, damage):
    victim.write_bytes(damage(victim.read_bytes()))
    assert words(start()) == ["8", "1", "True", "False"]
    assert words(start()) == ["8", "0", "True", "False"]


def test_a_cache_that_takes_nothing_is_done_without(victim):
    victim.unlink()
    victim.mkdir()  # not even root can write the file now
    assert words(start()) == ["8", "1", "False", "False"]


def test_a_kernel_is_compiled_here_if_no_process_can_be_started(victim):
    victim.unlink()
    assert words(start(f"import sys; sys.executable = 'nowhere'{SOLVE}")) == ["8", "1", "True", "True"]


@pytest.mark.skipif(os.name == "nt", reason="each process compiles for itself there")
def test_processes_that_start_together_compile_once(victim):
    victim.unlink()
    assert sorted(words(process)[1] for process in [start(), start()]) == ["0", "1"]


def test_no_shape_of_instance_compiles_again(victim):
    files = [EXAMPLE]
    for number, instance in enumerate([generate(30, 3), generate(30, 5, 1, demand=(0, 1), setup=(0, 0))]):
        write(instance, file := victim.with_name(f"{number}.json"))
        files.append(file)
    for file in files:
        command = [sys.executable, "-m", "uprms", "solve", file, "--time-limit", "0.5", "--json"]
        assert json.loads(subprocess.check_output(command))["compile_seconds"] == 0


def test_only_kernels_long_unused_are_forgotten(victim):
    before = set(victim.parent.iterdir())
    os.utime(victim, (0, 0))
    cache.forget_unused()
    assert set(victim.parent.iterdir()) == before - {victim}
