"""What to try, when a run fails for a reason that a board may not have."""

import re
from collections.abc import Iterator, Sequence

from .project import Project

_MISSING_MODULE = re.compile(r"o module named '([\w.]+)'\s*$")
_FRAME = re.compile(r'(?m)^ +File "([^"\n]*)".*\n(?: {4}(.*)\n)?')
_KIND = re.compile(r"(?m)^([\w.]*(?:Error|error|Iteration))\b")
# What MicroPython may allow where CPython raises, and what an empty value may lead to
_OF_CPYTHON = {"TypeError", "AttributeError", "NameError", "OverflowError", "SyntaxError"}
_OF_CPYTHON |= {"ValueError", "BufferError", "RuntimeError", "UnicodeDecodeError", "struct.error"}
_NOT_OF_STAND_INS = {"NameError", "SyntaxError", "OSError", "ImportError", "ModuleNotFoundError"}
_OF_A_PICO = {
    r"NameError: name '(machine|rp2)' is": "needs no import of this in boot.py and main.py",
    r"ValueError: sleep length must be": "takes a negative sleep as none",
}


def advice(
    traceback: str, project: Project, stand_ins: Sequence[str], is_cpython: bool, is_pico: bool
) -> Iterator[str]:
    """Yield a line for each option that may help."""
    if missing := _MISSING_MODULE.search(traceback):
        name = missing[1]
        compiled = project.find(name)
        yield (f"This interpreter cannot load {compiled}. " if compiled else "") + (
            f"If the name is right, put {name}'s source in the project. Or make it inert with "
            f"--stand-in {name}, or supply your own with --stand-in {name}.py; "
            "from Python, give stand_ins=[...]."
        )
        return
    for pattern, line in _OF_A_PICO.items():
        if not is_pico and project.runtime != "CircuitPython" and re.search(pattern, traceback):
            yield f"MicroPython on a Pico {line}. If that is your board, give --board pico."
            return
    kind = ["", *_KIND.findall(traceback)][-1]
    file, line = [("", ""), *_FRAME.findall(traceback)][-1]
    if stand_ins and kind not in _NOT_OF_STAND_INS:
        yield (
            f"What a stand-in gives is zero and empty. If that is the cause, replace it "
            f"({', '.join(stand_ins)}) with a module of your own: --stand-in FILE.py."
        )
    # The mocks and the drivers raise the same on every interpreter, and so does a `raise`.
    is_meant = re.search(r"[/\\](guest|ti_lmu)[/\\]", file) or line.lstrip().startswith("raise ")
    if is_cpython and kind in _OF_CPYTHON and not is_meant:
        yield (
            "This ran on CPython, which refuses some things that a board allows. If the line is "
            "right for your board, run it on a real MicroPython with --interpreter PATH."
        )
