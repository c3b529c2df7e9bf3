"""Runs the firmware files that the simulator sends, with the mocks in place."""

import io
import sys

from . import board, busio, digitalio, machine, pwmio, virtual_time
from .link import PIPE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def main() -> None:
    """Run the files in one namespace, and tell the simulator how they ended."""
    job = PIPE.call("start")
    for folder in reversed(job["first"]):
        sys.path.insert(0, folder)
    sys.path.extend(job["last"])
    virtual_time.install(any("asyncio" in source for _, source in job["files"]))
    for module in board, busio, digitalio, machine, pwmio:
        sys.modules[module.__name__.split(".")[-1]] = module
    if virtual_time.IS_CPYTHON:
        _imitate_board()
    namespace = {"__name__": "__main__"}
    try:
        for name, source in job["files"]:
            namespace["__file__"] = name
            try:
                exec(compile(source, name, "exec"), namespace)
            except SystemExit as stop:
                if stop.args and stop.args[0]:
                    raise
        PIPE.call("ended")
        while PIPE.watchers:  # timers and interrupts outlive the script
            PIPE.sleep(1)
    except BaseException as error:
        PIPE.call("exit", _describe(error))
    PIPE.call("exit", None)


def _imitate_board() -> None:
    sys.stdin = io.StringIO()
    micropython: Any = __import__("micropython")
    micropython.schedule = lambda function, argument: function(argument)
    micropython.alloc_emergency_exception_buf = lambda size: None
    vars(__import__("builtins"))["const"] = micropython.const


def _describe(error: BaseException) -> str:
    """Return a traceback without this module's frame."""
    text = io.StringIO()
    if virtual_time.IS_CPYTHON:
        frames = error.__traceback__ and error.__traceback__.tb_next
        __import__("traceback").print_exception(type(error), error, frames, file=text)
        return text.getvalue()
    __import__("sys").print_exception(error, text)
    return "\n".join(line for line in text.getvalue().split("\n") if "guest/main.py" not in line)
