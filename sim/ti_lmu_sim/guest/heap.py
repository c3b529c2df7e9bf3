"""Lets a mock allocate while the heap is locked, where the real thing would not need to."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    Function = TypeVar("Function", bound=Callable[..., object])

OMITTED = object()  # stands for an argument that was not given, since *arguments would allocate
_runtime = None if sys.implementation.name == "cpython" else __import__("micropython")


def open_heap() -> bool:
    """Unlock the heap, and tell whether it was locked."""
    if not _runtime:
        return False
    locked = 0 <= _runtime.heap_unlock() < 256  # the depth that is left, which wraps below 0
    if not locked:
        _runtime.heap_lock()  # it was one unlock too many
    return bool(locked)


def heapless(function: "Function") -> "Function":
    """Make a function of up to three positional arguments work while the heap is locked."""

    def call(first: object = OMITTED, second: object = OMITTED, third: object = OMITTED) -> object:
        locked = open_heap()
        try:
            return function(*[each for each in (first, second, third) if each is not OMITTED])
        finally:
            close_heap(locked)

    return call if _runtime else function  # type: ignore[return-value]


def close_heap(locked: bool) -> None:
    """Lock the heap again, if it was locked."""
    if locked and _runtime:
        _runtime.heap_lock()
