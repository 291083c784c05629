import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import arrayswarm

KERNEL = """
import tempfile
from arrayswarm.jit import kernel

def refuse(*args, **keywords):
    raise PermissionError("read-only")

tempfile.TemporaryFile = refuse  # how numba tries each folder for its cache

@kernel
def double(x):
    return 2 * x

print(double(21))
"""


def python(*arguments, **variables):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.check_output(command, text=True, env=os.environ | variables)


def test_kernels_work_where_no_folder_is_writable(tmp_path):
    (script := tmp_path / "script.py").write_text(KERNEL)
    assert python(script) == "42\n"
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.slow
def test_kernels_compile_once():
    code = "from arrayswarm import Design; Design(range(1000)).measure()"  # too large for NumPy
    python("-c", code)
    log = python("-c", code, NUMBA_DEBUG_CACHE="1")
    assert "data loaded" in log and "data saved" not in log


@pytest.mark.slow
def test_a_changed_constant_in_another_file_is_noticed_on_a_warm_cache(tmp_path):
    package = tmp_path / "arrayswarm"
    shutil.copytree(Path(arrayswarm.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    code = (
        "import numpy as np; from arrayswarm.antenna._kernels.sums import phasors;"
        "print(round(phasors(*np.full((4, 1), 0.25))[0, 0].imag, 9))"
    )
    assert float(python("-c", code, PYTHONPATH=str(tmp_path))) == round(0.5**0.5, 9)
    series = package / "antenna/_kernels/simd_math.py"
    series.write_text(series.read_text().replace("(math.pi / 2)", "(math.pi / 1.0)"))
    assert float(python("-c", code, PYTHONPATH=str(tmp_path))) == 1


BESIDE_NUMBA = """
import gc
import numba
import numpy as np
from llvmlite.binding import ffi
from arrayswarm.jit import kernel

def mixed(x):
    def shifted(a):
        return a + x[0]

    doubled = np.array([2 * a for a in x]) + x * x
    least, optional = min, x[0] if x[0] > 0 else None
    extremes = least(x[1], 1), least(3, 2, 1), max(np.nan, 1.0), max(optional, 1.0), max(x)
    return shifted(1.0), np.sort(doubled)[0], len({1: 2}), extremes

def ours(x):
    return min(x[1], 1), max(x[1], 1), max(np.nan, 1.0), max(1.0, np.nan), min(3, 2, 1), max(x)

ours.__module__ = "arrayswarm.jit"  # only there are min and max replaced

def state():
    return numba.types.Function.get_call_type, list(ffi.lib._lock._cblist), gc.isenabled()

x, before = np.array([3.0, 0.5]), state()
same_options = numba.njit(nogil=True, error_model="numpy")
for version in kernel(mixed), numba.njit(mixed), same_options(mixed):
    np.testing.assert_equal(version(x), mixed(x))
np.testing.assert_equal(kernel(ours)(x), ours(x))
try:
    kernel(lambda x: x.missing)(x)
except numba.TypingError:
    print(state() == before)
"""


@pytest.mark.slow
def test_the_compiler_s_shortcuts_change_neither_results_nor_other_packages(tmp_path):
    (script := tmp_path / "script.py").write_text(BESIDE_NUMBA)
    assert python(script) == "True\n"


WITHOUT_PRIVATE_OPTIONS = """
import numba.core.cpu
numba.core.cpu.CPUTargetOptions = None  # as if a later numba had moved it
from arrayswarm import jit

half = jit.inlined(lambda x: x / 2)
print(numba.njit(lambda x: half(x))(84), sorted(half.targetoptions))
"""


def test_kernels_work_without_numba_s_private_options():
    printed = python("-c", WITHOUT_PRIVATE_OPTIONS)
    assert printed.startswith("42.0") and "error_model" in printed and "_nrt" not in printed


@pytest.mark.parametrize(
    ("system", "machine", "implementation", "version", "has_wheel"),
    [
        ("linux", "x86_64", "CPython", "3.11", True),
        ("linux", "x86_64", "CPython", "3.14", True),
        ("linux", "aarch64", "CPython", "3.12", True),
        ("linux", "x86_64", "CPython", "3.15", False),
        ("linux", "aarch64", "CPython", "3.20", False),
        ("linux", "x86_64", "PyPy", "3.11", False),
        ("linux", "ppc64le", "CPython", "3.12", False),
        ("linux", "armv7l", "CPython", "3.12", False),
        ("linux", "i686", "CPython", "3.12", False),
        ("darwin", "arm64", "CPython", "3.12", False),
        ("darwin", "x86_64", "CPython", "3.12", False),
        ("win32", "AMD64", "CPython", "3.12", False),
    ],
)
def test_pygmo_is_required_only_where_it_has_a_wheel(
    system, machine, implementation, version, has_wheel
):
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    environment = {
        "sys_platform": system,
        "platform_machine": machine,
        "platform_python_implementation": implementation,
        "python_version": version,
    }
    (pygmo,) = [one for one in map(Requirement, project["dependencies"]) if one.name == "pygmo"]
    assert pygmo.marker.evaluate(environment) == has_wheel
    assert project["optional-dependencies"]["pygmo"] == [f"pygmo{pygmo.specifier}"]
