"""Compiling happens once, and only for what a scenario uses."""

import os
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest

from simcore.compiling.kernels import entry_point
from tests.building import straight_line

KERNELS = """
import sys
from simcore.compiling.kernels import entry_point, kernel
from simcore.compiling.progress import watching_compilation

@kernel
def double(x):
    return 2 * x

@entry_point
def quadruple(x):
    return double(double(x))

shares = []
with watching_compilation(shares.append):
    assert quadruple(3) == 12
print(shares if "numba" in sys.modules else "loaded")
"""
LOADED = """
import sys, simcore
simcore.run(simcore.load_scenario(sys.argv[1]), replications=1)
from simcore.engine import external_control, nesting
from simcore.road import lockstep
kernels = external_control.release, nesting.decide, lockstep.advance_together
print([bool(f.loaded) for f in kernels])
others = {"celery", "django", "fmpy", "helics", "osmium", "pyproj", "simcore.calibration"}
print(sorted(others & set(sys.modules)))
"""


@pytest.mark.parametrize("cache", ["writable", "kernels.py/below a file"])
@pytest.mark.long
def test_of_processes_that_start_together_one_compiles_and_shows_progress(tmp_path, cache):
    (script := tmp_path / "kernels.py").write_text(KERNELS)
    environment = os.environ | {"RAILCAST_CACHE": str(tmp_path / cache), "TMPDIR": str(tmp_path)}
    processes = [
        subprocess.Popen([sys.executable, script], env=environment, stdout=subprocess.PIPE)
        for _ in range(3)
    ]
    outputs = sorted(each.communicate()[0].decode().strip() for each in processes)
    assert outputs == ["[0.0, 0.5, 1.0, None]", "loaded", "loaded"]
    assert not (tmp_path / "__pycache__").exists()


def test_compiled_code_that_is_damaged_is_compiled_again(tmp_path):
    (script := tmp_path / "kernels.py").write_text(KERNELS)
    environment = os.environ | {"RAILCAST_CACHE": str(tmp_path / "cache")}
    outputs = []
    for damaged in ("nothing", "*.code", "nothing"):
        for file in tmp_path.rglob(damaged):
            code = file.read_bytes()
            file.write_bytes(code[:100] + bytes(200) + code[300:])
        outputs.append(subprocess.check_output([sys.executable, script], env=environment))
    assert [b"loaded" in each for each in outputs] == [False, False, True]


def test_a_plain_scenario_loads_no_other_features_kernels_or_libraries(tmp_path):
    folder = straight_line().trip("t", "AB").write(tmp_path)
    output = subprocess.check_output([sys.executable, "-c", LOADED, folder], text=True)
    assert output.splitlines() == ["[False, False, False]", "[]"]


def test_code_is_compiled_again_when_a_kernel_or_a_constant_changes(tmp_path):
    environment = os.environ | {"RAILCAST_CACHE": str(tmp_path / "cache")}
    (script := tmp_path / "kernels.py").touch()
    for factor, sum_, answer in [(2, "x", 12), (3, "x", 27), (3, "(x + 1)", 39)]:
        source = KERNELS.replace("2 * x", f"FACTOR * {sum_}").replace("== 12", f"== {answer}")
        script.write_text(f"FACTOR = {factor}\n{source}")
        assert b"loaded" not in subprocess.check_output([sys.executable, script], env=environment)


class Parts(NamedTuple):
    scale: float
    is_added: bool
    grids: tuple


@entry_point
def gather(parts, offset, sums):
    for index in range(len(parts.grids)):
        grid = parts.grids[index]
        for row in range(grid.shape[0]):
            sums[row] += parts.scale * grid[row, grid.shape[1] - 1] * parts.is_added
    return offset + len(sums)


def test_compiled_code_reads_numbers_nested_tuples_and_views_of_arrays():
    grid, sums = np.arange(12.0).reshape(3, 4), np.zeros(3)
    assert gather(Parts(-0.5, True, (grid, grid + 1)), -(2**40), sums) == 3 - 2**40
    assert sums.tolist() == [-3.5, -7.5, -11.5]
    assert gather(Parts(2.0, np.True_, (grid[::-1, :3],)), np.int32(1), sums) == 4
    assert sums.tolist() == [-3.5 + 20, -7.5 + 12, -11.5 + 4]
