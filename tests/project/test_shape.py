"""The library's types, as a user's mypy sees them, and the order of its imports."""

import ast
import graphlib
import subprocess
import sys

import pytest

from support import ROOT

LIBRARY = ROOT / "lib"
USER = """\
from machine import I2C
from ti_lmu.lm3633 import LM3633
chip = LM3633(I2C(0), ovp=24)
light = chip.indicator(1, max_current=5, mapping="linear")
light.pulse(brightness=1)
light.max_current = light.max_current / 2
LM3633(I2C(0), opv=24)
chip.indicator(1, max_curent=5)
chip.indicator(1, mapping="lineer")
light.pulse(brigtness=1)
reveal_type(light.max_current)
"""


@pytest.mark.skipif(not (ROOT / ".tools/stubs").exists(), reason="`make test` installs the stubs")
def test_mypy_finds_a_users_slips(tmp_path):
    (tmp_path / "user.py").write_text(USER)
    paths = ",".join(str(path) for path in (LIBRARY, ROOT / ".tools/stubs"))
    options = "follow_imports = silent\nfollow_imports_for_stubs = True"
    (tmp_path / "mypy.ini").write_text(f"[mypy]\nmypy_path = {paths}\n{options}\n")
    command = [sys.executable, "-m", "mypy", "user.py"]
    lines = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout.split("\n")
    assert [int(line.split(":")[1]) for line in lines if ": error:" in line] == [7, 8, 9, 10]
    assert any("Revealed type" in line and line.endswith('float"') for line in lines)


def imports_of(file):
    """The modules of ours that a file imports when it loads."""
    package = file.relative_to(LIBRARY).parts[:-1]
    for node in ast.parse(file.read_text()).body:
        if isinstance(node, ast.ImportFrom) and node.level:
            base = ".".join([*package[: len(package) - node.level + 1], node.module or ""])
            yield base.strip(".")
            yield from (f"{base.strip('.')}.{alias.name}" for alias in node.names)


def test_no_import_goes_in_a_circle():
    graph = {
        ".".join(file.relative_to(LIBRARY).with_suffix("").parts).removesuffix(".__init__"): set(
            imports_of(file)
        )
        for file in LIBRARY.rglob("*.py")
    }
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("ti_lmu.core.cache") < order.index("ti_lmu.lm3633")
