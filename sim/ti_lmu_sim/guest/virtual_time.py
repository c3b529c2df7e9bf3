"""Puts `time` and `asyncio` on the virtual clock."""

import sys
import time

from .link import PIPE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

IS_CPYTHON = sys.implementation.name == "cpython"
_TICKS = 1 << 30  # ticks wrap here, as on a board
_EPOCH = 1_609_459_200  # a Pico's clock starts in 2021

_FUNCTIONS = {
    "sleep": PIPE.sleep,
    "sleep_ms": lambda milliseconds: PIPE.sleep(max(milliseconds, 0) / 1e3),
    "sleep_us": lambda microseconds: PIPE.sleep(max(microseconds, 0) / 1e6),
    "monotonic": PIPE.now,
    "monotonic_ns": lambda: int(PIPE.now() * 1e9),
    "time": lambda: _EPOCH + PIPE.now(),
    "time_ns": lambda: int((_EPOCH + PIPE.now()) * 1e9),
    "ticks_ms": lambda: int(PIPE.now() * 1e3) % _TICKS,
    "ticks_us": lambda: int(PIPE.now() * 1e6) % _TICKS,
    "ticks_add": lambda ticks, delta: (ticks + delta) % _TICKS,
    "ticks_diff": lambda end, start: (end - start + _TICKS // 2) % _TICKS - _TICKS // 2,
}


class _Time:
    """Stands in for MicroPython's `time`, which cannot be patched."""

    def __getattr__(self, name: str) -> "Any":
        return _FUNCTIONS.get(name) or getattr(time, name)


def install(with_asyncio: bool) -> None:
    """Replace the functions that wait or tell the time."""
    if with_asyncio:
        _install_asyncio()
    if IS_CPYTHON:
        vars(time).update(_FUNCTIONS)
    modules: Any = sys.modules
    modules["time"] = modules["utime"] = time if IS_CPYTHON else _Time()


def _install_asyncio() -> None:
    asyncio: Any = __import__("asyncio")
    sys.modules["uasyncio"] = asyncio
    if IS_CPYTHON:

        def select(self: object, timeout: "float | None" = None) -> "list[Any]":
            PIPE.sleep(0.001 if timeout is None else timeout)
            return []

        __import__("selectors").DefaultSelector.select = select
        asyncio.sleep_ms = lambda milliseconds: asyncio.sleep(milliseconds / 1000)
    else:
        # The task queue stamps ready tasks with the real clock, which must lie in our past.
        ahead = __import__("time").ticks_ms() + 3_600_000
        asyncio.core.ticks = lambda: ahead + int(PIPE.now() * 1000)
        asyncio.core._io_queue.wait_io_event = lambda wait: PIPE.sleep(abs(wait) / 1000)
