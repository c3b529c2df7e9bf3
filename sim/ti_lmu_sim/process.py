"""An interpreter in a child process, and the requests that its firmware makes."""

import json
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .guest.link import MARKER

BOOTSTRAP = (
    "import sys; sys.path.insert(0, {!r}); from guest.main import main; sys.path.pop(0); main()"
)


class Guest:
    """Runs `guest.main` on an interpreter: by default, this one."""

    def __init__(self, interpreter: str | None, on_output: Callable[[str], None]) -> None:
        bootstrap = BOOTSTRAP.format(Path(__file__).parent.as_posix())
        self._on_output = on_output
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._process = subprocess.Popen(
            [interpreter or sys.executable, "-c", bootstrap],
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
                stream.close()

    def _read(self) -> None:
        for line in self._process.stdout or ():
            self._lines.put(line)
        self._lines.put(b"")

    def request(self, patience: float) -> list[Any]:
        """Return the next request: `["gone"]` if the process ended, `["silent"]` on a timeout.

        A line of output is a request too, `["print"]`, so that a loop of them passes time.
        """
        try:
            line = self._lines.get(timeout=patience).decode(errors="replace")
        except queue.Empty:
            return ["silent"]
        output, marker, request = line.replace("\r\n", "\n").partition(MARKER)
        if output:
            self._on_output(output)
        return json.loads(request) if marker else ["print" if line else "gone"]

    def answer(self, value: object = None, errno: int = 0) -> None:
        """Answer the last request."""
        assert self._process.stdin
        self._process.stdin.write(json.dumps([value, errno], ensure_ascii=False).encode() + b"\n")
        self._process.stdin.flush()
