"""The modules that a board has, by name."""

import sys

from . import board, busio, circuitpython, digitalio, inert, machine, pico, pwmio
from .cpu import CPU, IS_CPYTHON
from .inert import Inert

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Container, Iterable, Mapping
    from types import ModuleType


def module(
    name: str, members: "Mapping[str, object]", fallback: "Callable[[str], object]"
) -> "ModuleType":
    """Return a new module. `fallback` gives the attributes that are not among its `members`."""
    if IS_CPYTHON:
        made = type(sys)(name)
    else:
        blank = __name__.rpartition(".")[0] + ".blank"
        __import__(blank)
        made = sys.modules.pop(blank)
    for key, value in members.items():
        setattr(made, key, value)
    for key, value in ("__name__", name), ("__getattr__", fallback), ("__all__", list(members)):
        setattr(made, key, value)
    return made


def overlay(real: "ModuleType", members: "Mapping[str, object]") -> "ModuleType":
    """Return a module that is a real one but for some members."""
    made = module(real.__name__, members, lambda name: getattr(real, name))
    made.__all__ += [name for name in dir(real) if not name.startswith("_")]  # type: ignore[attr-defined]
    return made


def stand_in(name: str, members: "Mapping[str, object] | None" = None) -> "ModuleType":
    """Return an inert module, or one that is inert but for some members."""
    is_circuitpython = name in inert.CIRCUITPYTHON.split() or name in circuitpython.MEMBERS

    def fallback(attribute: str) -> object:
        if attribute.startswith("__"):
            raise AttributeError(attribute)
        if is_circuitpython:
            CPU.uses("CircuitPython")
        if (name, attribute) in circuitpython.READINGS:
            return circuitpython.READINGS[name, attribute]()
        return getattr(Inert(name + "." + attribute if members else name), attribute)

    made = module(name, members or {}, fallback)
    made.__path__ = [] if IS_CPYTHON else "/nowhere"  # type: ignore[assignment]  # a package
    return made


def without(real: "ModuleType", names: "Container[str]", owner: str) -> "ModuleType":
    """Return a module that is a real one, but lacks some names as its `owner`'s does."""
    title = real.__name__.rpartition(".")[2]

    def fallback(name: str) -> object:
        if name in names:
            raise AttributeError("%s's %s has no attribute '%s'" % (owner, title, name))
        return getattr(real, name)

    kept = [name for name in real.__all__ if name not in names]
    return module(title, {name: getattr(real, name) for name in kept}, fallback)


def _picos_board() -> "ModuleType":
    members = board.of_a_pico()

    def fallback(name: str) -> object:
        if name not in members:
            raise AttributeError("a Pico's board has no attribute '%s'" % name)
        CPU.uses("CircuitPython")
        return members[name]

    made = module("board", {}, fallback)
    made.__all__ += list(members)  # type: ignore[attr-defined]
    return made


def modelled(is_pico: bool) -> "dict[str, ModuleType]":
    """Return the hardware modules that really work, at least in part."""
    found = {"machine": machine, "board": board, "busio": busio}
    if is_pico:
        found["board"] = _picos_board()
        found["machine"] = without(machine, pico.OTHER_BOARDS_MACHINE.split(), "a Pico")
    found["bitbangio"] = overlay(busio, {"I2C": busio.BitBangI2C})
    found.update(umachine=found["machine"], digitalio=digitalio, pwmio=pwmio)
    for name, members in circuitpython.MEMBERS.items():
        found[name] = stand_in(name, members)
    waking = {
        "wake_on_ext0": lambda pin, level: machine.wake_on([pin], level),
        "wake_on_ext1": machine.wake_on,
        "WAKEUP_ALL_LOW": False,
        "WAKEUP_ANY_HIGH": True,
    }
    found["esp32"] = stand_in("esp32", waking)
    return _linked(found)


def inert_modules(names: "Iterable[str]") -> "dict[str, ModuleType]":
    """Return stand-ins for some modules, and for the packages that they are in."""
    found = {}
    for name in names:
        while name and name not in found:
            found[name] = stand_in(name)
            name = name.rpartition(".")[0]
    return _linked(found)


def _linked(modules: "dict[str, ModuleType]") -> "dict[str, ModuleType]":
    for name, child in modules.items():
        parent, _, attribute = name.rpartition(".")
        if parent:
            setattr(modules[parent], attribute, child)
    return modules
