"""`chip.together()`: several changes as one."""

import sys

from . import core
from .core.batch import Batch


def _task() -> int:
    """Return a number for the asyncio task that is running, or 0."""
    try:
        return id(sys.modules["asyncio"].current_task())
    except (KeyError, AttributeError, RuntimeError):  # no asyncio, or no loop
        return 0


class Together(Batch):
    """Holds writes back until the block ends. An exception discards what the block asked for."""

    def __enter__(self) -> None:
        picture = self._picture
        if picture.held and picture.notes.get("task", _task()) != _task():
            raise core.errors.other_task()
        picture.notes["task"] = _task()
        super().__enter__()
