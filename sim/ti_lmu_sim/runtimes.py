"""Which runtime a Pico has, and so which modules it lacks."""

from collections.abc import Collection

from .guest import pico
from .project import Project
from .source import plain_imports

_SIGNS = {"machine": "MicroPython", "umachine": "MicroPython", "rp2": "MicroPython"}
_SIGNS |= dict.fromkeys(("board", "busio", "digitalio", "microcontroller"), "CircuitPython")


def runtime_of(project: Project) -> tuple[str | None, str]:
    """Return the runtime that the firmware first shows itself to be for, if any, and how."""
    if project.find("board") or project.find("adafruit_blinka"):  # both runtimes' modules work
        return project.runtime, ""
    for file, source in [
        *zip(project.files, project.sources, strict=True),
        *project.modules.items(),
    ]:
        if file.name == "code.py":
            return "CircuitPython", "only that runs code.py"
        for name in plain_imports(source):
            if name in _SIGNS:
                return _SIGNS[name], f"{file.name} imports {name}"
    return project.runtime, ""


def absent_modules(project: Project, supplied: Collection[str]) -> dict[str, str]:
    """Return why each module cannot be imported, leaving out those that the user has supplied."""
    runtime, reason = runtime_of(project)
    absent = dict.fromkeys(pico.OTHER_BOARDS_MODULES.split(), "a Pico lacks it")
    # `sys.implementation` names the PC's interpreter, so firmware that asks may go either way.
    if reason and "implementation" not in project.text:
        is_micro = runtime == "MicroPython"
        names = pico.CIRCUITPYTHON_MODULES if is_micro else pico.MICROPYTHON_MODULES
        absent |= dict.fromkeys(names.split(), f"this Pico runs {runtime}, since {reason}")
    return {
        name: why for name, why in absent.items() if name not in supplied and not project.find(name)
    }
