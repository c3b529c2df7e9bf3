"""The pipe to the simulator: one JSON line out, one back."""

import json
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

MARKER = "\x1esim:"  # sets a request apart from what the firmware prints


class RefusedError(OSError):
    """A device took its address, and then only `args[1]` of the bytes. `args[0]` is the errno."""


class Pipe:
    """Has the methods of `Bench` that mocked hardware uses."""

    def __init__(self) -> None:
        self._in, self._out = sys.stdin, sys.stdout
        # Pin interrupts and timers: each runs what is due, and returns its next time or None.
        self.watchers: list[Callable[[], float | None]] = []
        self._watching = False

    def call(self, *request: "Any") -> "Any":
        """Send a request and return its answer. An errno in the answer is raised."""
        self._out.write(MARKER + json.dumps(request) + "\n")
        if hasattr(self._out, "flush"):
            self._out.flush()
        answer, errno = json.loads(self._in.readline())
        if errno and answer is not None:
            raise RefusedError(errno, answer)
        if errno:
            raise OSError(errno, "EIO")
        return answer

    def transfer(self, address: int, written: bytes, count: int, stop: bool = True) -> bytes:
        """Write some bytes to a device, then read `count`."""
        return bytes(self.call("transfer", address, list(written), count, stop))

    def drive(self, pin: str, level: "bool | None") -> None:
        """Drive a pin, or with None let go of it."""
        self.call("drive", pin, level)

    def drive_pwm(self, pin: str, duty: float, frequency: float) -> None:
        """Drive a pin with a duty cycle of 0 to 1, at a frequency in Hz."""
        self.call("drive_pwm", pin, duty, frequency)

    def sense(self, pin: str) -> "bool | None":
        """Return a pin's level, or None if nothing drives it."""
        return self.call("sense", pin)

    def now(self) -> float:
        """Return the seconds since power-on. Asking takes time, so that a busy wait ends."""
        self.sleep(0.0005)
        return float(self.call("now"))

    def sleep(self, seconds: float) -> None:
        """Let virtual time pass, running interrupt handlers and timers on the way."""
        if seconds < 0:
            raise ValueError("sleep length must be non-negative")
        if self._watching or not self.watchers:
            self.call("sleep", seconds, False)
            return
        end = self.call("now") + seconds
        while True:
            self._watching = True
            try:
                times = [watcher() for watcher in self.watchers[:]]
            finally:
                self._watching = False
            now = self.call("now")
            if now >= end - 1e-9:
                return
            until = min([end] + [time for time in times if time is not None])
            self.call("sleep", max(until - now, 0), True)


PIPE = Pipe()
