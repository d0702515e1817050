"""On a copy of the package that has two small kernels of its own."""

import os
import shutil
import subprocess
import sys

import pytest

from api_tests.support import ROOT

CALLEE = """
from hra.constants import STEP
from hra.core.compiled import compiled

@compiled
def stepped(x):
    return x + STEP
"""
CALLER = """
from hra import callee
from hra.core.compiled import compiled

stepped = callee.stepped

@compiled
def twice(x):
    return 2 * stepped(x)
"""
CALL = "from hra.caller import twice; print(twice(1), len(twice.stats.cache_hits))"


@pytest.fixture
def package(tmp_path):
    core = tmp_path / "hra/core"
    core.mkdir(parents=True)
    for name in ("compiled.py", "kernel_cache.py"):
        shutil.copy(ROOT / "service/hra/core" / name, core)
    sources = {"__init__": "", "constants": "STEP = 1", "callee": CALLEE, "caller": CALLER}
    for name, source in sources.items():
        (core.parent / f"{name}.py").write_text(source)
    return core.parent


def run(package, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    return subprocess.run(
        [sys.executable, "-B", "-c", CALL],
        cwd=package.parent,
        env=inherited | environment,
        capture_output=True,
        text=True,
        check=True,
    )


def test_a_kernel_is_kept_until_any_source_behind_it_changes(package):
    assert run(package).stdout.split() == ["4", "0"]
    (package / "unrelated.py").write_text("")
    assert run(package).stdout.split() == ["4", "1"]
    (package / "constants.py").write_text("STEP = 2")
    assert run(package).stdout.split() == ["6", "0"]
    assert len(list(package.glob("__pycache__/kernels/hra.caller/*"))) == 1


def test_with_nowhere_to_write_it_compiles_in_memory_and_says_why(package):
    # A file in a folder's place stops root too.
    (blocked := package / "__pycache__").write_text("")
    done = run(package, NUMBA_CACHE_DIR=str(blocked), XDG_CACHE_HOME=str(blocked))
    assert done.stdout.split() == ["4", "0"]
    assert "compiled in memory" in done.stderr
    assert str(blocked) in done.stderr
