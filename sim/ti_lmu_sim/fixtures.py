"""pytest fixtures. Installing the package registers them."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any

import pytest

from . import Bench, Run, report, run
from .project import File


@pytest.fixture
def run_firmware() -> Callable[..., Run]:
    """`ti_lmu_sim.run`, failing the test if the firmware raises, is cut short or breaks a rule."""

    def checked(*files: File, **options: Any) -> Run:  # the options of `run`
        result = run(*files, **options)
        print(*report.notes(result), sep="\n")  # pytest shows them if the test fails
        if result.problems:
            pytest.fail("\n".join(result.problems), pytrace=False)
        return result

    return checked


@pytest.fixture
def lmu_bench() -> Iterator[Callable[..., Bench]]:
    """Makes a `Bench` that owns `time` and `machine`. A broken rule fails the test at its end."""
    benches: list[Bench] = []
    with ExitStack() as stack:

        def make(*arguments: Any, **options: Any) -> Bench:
            options.setdefault("clock", benches[0].clock if benches else None)
            benches.append(stack.enter_context(Bench(*arguments, **options)))
            return benches[-1]

        yield make
    chips = [chip for bench in benches for chip in bench.bus.chips.values()]
    broken = [str(violation) for chip in chips for violation in chip.violations]
    if broken:
        pytest.fail("\n".join(broken), pytrace=False)
