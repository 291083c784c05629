import os
import subprocess
import sys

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


def test_kernels_compile_once():
    code = "from arrayswarm import Design; Design([0, 1]).measure()"
    python("-c", code)
    log = python("-c", code, NUMBA_DEBUG_CACHE="1")
    assert "data loaded" in log and "data saved" not in log
