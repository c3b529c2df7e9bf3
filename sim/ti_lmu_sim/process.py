"""An interpreter in a child process, and the requests that its firmware makes."""

import contextlib
import json
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from time import monotonic  # the real one, whatever a Bench does to `time`
from typing import Any, NamedTuple

from .guest.link import MARKER

BOOTSTRAP = (
    "import sys; sys.path[:] = [{!r}] + [each for each in sys.path if each]; "
    "from guest.main import main; sys.path.pop(0); main()"
)


class Request(NamedTuple):
    """What `guest.link.Pipe.call` sends. Times are in ns."""

    time: int
    posted: list[int]
    kind: str
    arguments: list[Any]  # JSON, whose shape depends on `kind`


class Guest:
    """Runs `guest.main` on an interpreter: by default, this one."""

    def __init__(
        self, interpreter: str | None, on_output: Callable[[str], None], stopped: Callable[[], bool]
    ) -> None:
        bootstrap = BOOTSTRAP.format(Path(__file__).parent.as_posix())
        self._on_output, self._stopped = on_output, stopped
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._process = subprocess.Popen(
            [os.path.abspath(interpreter or sys.executable), "-c", bootstrap],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | {"PYTHONUTF8": "1", "PYTHONUNBUFFERED": "1"},
        )
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self) -> "Guest":
        return self

    def __exit__(self, *exception: object) -> None:
        self._process.kill()
        self._process.wait()
        self._reader.join(1)
        for stream in self._process.stdin, self._process.stdout:
            if stream and not self._reader.is_alive():
                with contextlib.suppress(OSError):
                    stream.close()

    def _read(self) -> None:
        for line in self._process.stdout or ():
            self._lines.put(line)
        self._lines.put(b"")

    def request(self, patience: float) -> Request | str:
        """Return the next request, or why none came in `patience` seconds: `"gone"`, `"silent"`."""
        deadline = monotonic() + patience
        while monotonic() < deadline and not self._stopped():
            try:
                line = self._lines.get(timeout=0.1).decode(errors="replace")
            except queue.Empty:
                continue
            if not line:
                return "gone"
            output, marker, request = line.replace("\r\n", "\n").partition(MARKER)
            if output:
                self._on_output(output)
            if marker:
                return Request(*json.loads(request))
        return "silent"

    def answer(self, *answer: object) -> None:
        """Answer the last request."""
        assert self._process.stdin
        with contextlib.suppress(OSError):  # if it has gone, the next request says so
            self._process.stdin.write(json.dumps(answer, ensure_ascii=False).encode() + b"\n")
            self._process.stdin.flush()
