"""`_thread`, whose threads take turns on the virtual clock."""

import _thread

from .cpu import CPU
from .heap import heapless

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

get_ident = _thread.get_ident


class LockType:
    """A lock that lets other threads run while it waits."""

    def __init__(self) -> None:
        self._locked = False

    def acquire(self, blocking: object = True, timeout: float = -1) -> bool:
        """Take the lock, waiting at most `timeout` seconds unless that is negative."""
        if self._locked and not (blocking and self._wait(timeout)):
            return False
        self._locked = True
        return True

    @heapless
    def _wait(self, timeout: float) -> bool:
        end = CPU.link.now + timeout
        while self._locked:
            if timeout >= 0 and CPU.link.now >= end:
                return False
            CPU.sleep(0.0005)
        return True

    __enter__ = acquire

    @heapless
    def release(self) -> None:
        """Give it up. A thread that waits for it then gets its turn."""
        if not self._locked:
            raise RuntimeError("release unlocked lock")
        self._locked = False
        CPU.sleep(0.0005)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.release()

    def locked(self) -> bool:
        """Tell whether it is taken."""
        return self._locked


allocate_lock = LockType


def start_new_thread(
    function: "Callable[..., object]",
    arguments: "tuple[object, ...]",
    keywords: "dict[str, object] | None" = None,
) -> None:
    """Start a thread."""
    CPU.start_thread(lambda: function(*arguments, **(keywords or {})))


def exit() -> None:
    """End this thread."""
    raise SystemExit


def stack_size(size: int = 0) -> int:
    """Take a stack size, which changes nothing here."""
    return 0
