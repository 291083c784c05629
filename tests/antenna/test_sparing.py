"""A program's first small measurements need no compiled code, and its later ones get it."""

import json
import subprocess
import sys

import numba
import numpy as np
import pytest
from pytest import approx

from arrayswarm import Design

pytestmark = [pytest.mark.slow, pytest.mark.skipif(numba.config.DISABLE_JIT, reason="no compiler")]

# It prints the result of each line, until one of them asks numba to compile or to load a kernel.
PROGRAM = """
import json, sys
import numpy as np
from numba.core import event
from arrayswarm import Design

class Leave(event.Listener):
    def on_start(self, _):
        sys.exit()

    on_end = on_start

event.register("numba:compiler_lock", Leave())
for line in sys.argv[1:]:
    print(json.dumps(eval(line)))
"""
LINE = "Design(np.arange(12) * 0.6, weights=np.hanning(14)[1:-1])"
PLANE = "Design(*np.indices((4, 3)).reshape(2, -1) * 0.6, element='cos')"
RING = "Design(np.cos(np.arange(6)), np.sin(np.arange(6)), azimuth=True)"


def before_compiling(*lines):
    command = [sys.executable, "-c", PROGRAM, *lines]
    printed = subprocess.check_output(command, text=True)
    return [json.loads(line) for line in printed.splitlines()]


def test_small_arrays_are_measured_alike_without_compiled_code():
    lines = [f"{design}.measure().to_json()" for design in (LINE, PLANE, RING)]
    lines.append(f"{LINE}.levels([10, 40]).tolist()")
    for line, found in zip(lines, before_compiling(*lines), strict=True):
        assert found == approx(eval(line, {"np": np, "Design": Design}), abs=1e-4)


def test_a_loop_soon_gets_compiled_code():
    assert 1 < len(before_compiling(*[f"{LINE}.measure().psll_db"] * 20)) < 20


@pytest.mark.parametrize(
    "line",
    [
        "Design(np.arange(2000) / 2).measure().psll_db",
        f"{LINE}.measure(scan_range=(0, 30)).psll_db",
    ],
)
def test_a_large_job_gets_compiled_code_at_once(line):
    assert before_compiling(line) == []
