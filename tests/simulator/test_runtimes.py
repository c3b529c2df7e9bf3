"""A Pico has one runtime, and lacks the other's modules."""

import pytest

from ti_lmu_sim import run
from ti_lmu_sim.project import Project
from ti_lmu_sim.runtimes import absent_modules

EITHER = "try:\n    import machine\nexcept ImportError:\n    import board\n    print('board')\n"
TYPED = "try:\n    import typing\n    from busio import I2C\nexcept ImportError:\n    pass\n"


@pytest.mark.parametrize(
    ("files", "present", "absent"),
    [
        ({"code.py": "import machine"}, "board", "machine esp32"),
        ({"main.py": "import machine, board"}, "machine", "board keypad esp32"),
        ({"main.py": "import mine", "mine.py": "import board"}, "busio", "machine"),
        ({"main.py": EITHER}, "board machine", "esp32"),
        ({"main.py": "import machine", "keypad.py": ""}, "keypad wifi", "board"),
        ({"main.py": "import machine, board", "lib/board.py": ""}, "board busio machine", ""),
        ({"code.py": "import sys\nsys.implementation.name"}, "board machine", ""),
    ],
)
def test_the_first_sign_decides(files, present, absent, project):
    found = absent_modules(Project([project(files)]), ["wifi"]).keys()
    assert found.isdisjoint(present.split()) and found >= set(absent.split())


def test_the_other_runtime_cannot_be_imported(project, interpreter):
    folder = project({"code.py": EITHER + "from machine import Pin\n"})
    result = run(folder, board="pico", interpreter=interpreter)
    assert result.output == "board\n"
    assert "no module named 'machine': this Pico runs CircuitPython" in result.error
    assert "__needs__" not in result.error


def test_imports_for_annotations_pass_and_a_deep_sleep_ends_in_a_watchdog_reset(boot):
    source = "import machine\nprint(machine.reset_cause())\nmachine.deepsleep(600)\n"
    result = boot(TYPED + source, board="pico", duration=1)
    assert result.output.split() == ["1", "3"]
