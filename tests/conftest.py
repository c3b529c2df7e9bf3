import os
import sys
from contextlib import ExitStack

import pytest

from support import BUSES, ROOT, Rig


def pytest_configure():
    """Keep bytecode even where writing it is off, or each child interpreter compiles anew."""
    if sys.dont_write_bytecode:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = sys.pycache_prefix = str(ROOT / ".tools" / "bytecode")
        sys.dont_write_bytecode = False


@pytest.fixture(params=BUSES)
def bus(request):
    return request.param


@pytest.fixture
def make_rig():
    """Makes rigs on one clock. A datasheet rule that is left broken fails the test."""
    rigs = []
    with ExitStack() as stack:

        def make(*arguments, **options):
            clock = rigs[0].clock if rigs else None
            rigs.append(stack.enter_context(Rig(*arguments, clock=clock, **options)))
            return rigs[-1]

        yield make
    for rig in rigs:
        rig.sleep(1)
        assert [str(each) for chip in rig.bus.chips.values() for each in chip.violations] == []
        assert [note for chip in rig.bus.chips.values() for note in chip.notes] == []


@pytest.fixture
def firmware(tmp_path):
    """Writes source to a file and returns its path."""

    def write(source, name="main.py"):
        path = tmp_path / name
        path.write_bytes(source if isinstance(source, bytes) else source.encode())
        return str(path)

    return write
