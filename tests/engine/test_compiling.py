"""Compiling happens once, and only for what a scenario uses."""

import os
import subprocess
import sys

import pytest

from tests.building import straight_line

KERNELS = """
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
print(shares if quadruple.stats.cache_misses else "loaded")
"""
LOADED = """
import sys, simcore
simcore.run(simcore.load_scenario(sys.argv[1]), replications=1)
from simcore.engine import external_control, nesting
from simcore.road import lockstep
kernels = external_control.release, nesting.decide, lockstep.advance_together
print([bool(f.overloads) for f in kernels])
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
    for damaged in ("nothing", "*.nbc", "nothing"):
        for file in tmp_path.rglob(damaged):
            code = file.read_bytes()
            file.write_bytes(code[:1000] + bytes(500) + code[1500:])
        outputs.append(subprocess.check_output([sys.executable, script], env=environment))
    assert [b"loaded" in each for each in outputs] == [False, False, True]


def test_a_plain_scenario_loads_no_other_features_kernels_or_libraries(tmp_path):
    folder = straight_line().trip("t", "AB").write(tmp_path)
    output = subprocess.check_output([sys.executable, "-c", LOADED, folder], text=True)
    assert output.splitlines() == ["[False, False, False]", "[]"]
