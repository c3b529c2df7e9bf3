"""Turning a program into a boot.py that needs no library."""

from collections.abc import Callable

from ..bench import Bench
from ..project import Project
from .check import check
from .recording import Recording
from .steps import CannotBakeError, OtherAddressError
from .text import text

__all__ = ["CannotBakeError", "OtherAddressError", "bake"]


def bake(
    project: Project,
    make_bench: Callable[[int | None], Bench],
    command: str,
    guess_enable: bool = True,
) -> tuple[str, Recording]:
    """Return the checked text of a baked file, and the run that it was made from.

    `make_bench` is given a seed, and `command` goes into the file's first comment.
    """
    recording = Recording(make_bench(None), project, guess_enable)
    baked = text(recording, command)
    check(baked, recording, make_bench)
    return baked, recording
