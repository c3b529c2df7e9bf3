"""Lets a mock allocate under `micropython.heap_lock()`, where the real thing would not."""

import sys

_runtime = None if sys.implementation.name == "cpython" else __import__("micropython")


def open_heap() -> bool:
    """Unlock the heap, and tell whether it was locked."""
    if not _runtime:
        return False
    locked = 0 <= _runtime.heap_unlock() < 256  # the depth that is left, which wraps below 0
    if not locked:
        _runtime.heap_lock()  # it was one unlock too many
    return bool(locked)


def close_heap(locked: bool) -> None:
    """Lock the heap again, if it was locked."""
    if locked and _runtime:
        _runtime.heap_lock()
