"""For `bake`, on CPython: says which line each transfer, pin change and wait comes from."""

import builtins
import sys
from collections.abc import Callable
from types import FrameType

from .cpu import CPU

_MOST_TURNS = 100_000  # of all `while` loops together


def install(root: str) -> None:
    """Watch the firmware whose drive is the folder `root`."""
    uses, turns = CPU.uses, iter(range(_MOST_TURNS))

    def traced(action: Callable[..., object]) -> Callable[..., object]:
        def call(*arguments: object, **options: object) -> object:
            origin = _origin(root)
            CPU.link.call("origin", *origin)
            if action.__name__ == "sleep" and origin[0]:  # else the program has ended
                CPU.link.call("sleep", arguments[0])
            return action(*arguments, **options)

        return call

    def own_uses(what: str) -> None:
        if what != "the clock" or not _origin(root)[2]:  # the drivers time their fades
            CPU.link.call("origin", *_origin(root))
            uses(what)

    def spin(steps: int) -> bool:
        if steps > 1 or next(turns, None) is None:
            CPU.link.call("loops")
        return True

    for name in "transfer", "drive", "pull", "sleep":
        vars(CPU)[name] = traced(getattr(CPU, name))
    vars(CPU)["uses"] = own_uses
    vars(builtins)["__spin__"] = spin


def _origin(root: str) -> tuple[str, int, list[str]]:
    """Return the firmware's file and line, and the drivers' functions that it is in."""
    functions: list[str] = []
    frame: FrameType | None = sys._getframe()
    while frame:
        file = frame.f_code.co_filename.replace("\\", "/")
        if frame.f_globals.get("__name__", "").startswith("ti_lmu."):
            functions.insert(0, frame.f_code.co_name)
        elif file.startswith(root) and "adafruit_" not in file[len(root) :]:
            return file[len(root) + 1 :], frame.f_lineno, functions
        frame = frame.f_back
    return "", 0, functions
