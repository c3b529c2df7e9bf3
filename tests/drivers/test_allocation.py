"""Changing a light allocates nothing on real MicroPython."""

import pytest

import bench_board as bench
from support import needs_micropython


@needs_micropython
@pytest.mark.parametrize("compiled", [False, True])
def test_level_on_and_off_work_under_heap_lock_on_every_light_and_bus(compiled, tmp_path):
    library = bench.stage(tmp_path, compiled)
    assert bench.program(library, 600_000, "allocation.py") == [0] * 14
