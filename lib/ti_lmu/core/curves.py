"""Brightness codes as current, from precomputed tables."""

from micropython import const

from . import facts
from .codec import Setting, setting, table
from .fields import check

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..light import Light
    from .fields import Read
    from .keywords import Mapping

_UNITY = const(64000)  # a table's entry for full-scale current
_NUDGE = 1.000003  # outweighs the error of a 30-bit float


def mapping(light: "Light") -> "Setting[Mapping]":
    """Return a light's mapping, whose code is 1 for linear."""
    return Setting(facts.of(light).mapping, light)


def full_scale(light: "Light", read: "Read | None" = None) -> float:
    """Return the mA at the highest code. With no `read`, under the wanted settings."""
    return facts.of(light).span[1] or setting(light, "max_current").value(read)


def current(light: "Light", code: int, read: "Read | None" = None) -> float:
    """Return the nominal mA at a code."""
    if not code:
        return 0.0
    kind, full = facts.of(light), full_scale(light, read)
    top, offset = kind.full, kind.span[0]
    if mapping(light).code(read):
        return offset + (full - offset) * code / top
    # A table has an entry for each 8-bit code: 11-bit codes lie between, 7-bit ones skip.
    entry, eighths = divmod(code, 8) if top > 255 else (code if top == 255 else 2 * code + 1, 0)
    curve = table(kind.curve)
    share = _entry(curve, entry) * (8 - eighths) + _entry(curve, entry + 1) * eighths
    return full * min(share / (8 * _UNITY), 1)


def level_for(light: "Light", milliamps: float) -> int:
    """Return the level that is nearest to a current, under the wanted settings."""
    kind = facts.of(light)
    full = kind.span[1] or setting(light, "max_current").value()
    limit = current(light, light._top) if kind.span[1] else full
    milliamps = check("current", milliamps, 0, limit, "mA")
    level = int(_position(light, kind, milliamps / _NUDGE, full) + 0.5)
    if light._DIMMEST <= level <= light._top:
        return level
    if level < 1:
        level = int(2 * milliamps > current(light, 1))
    return level and min(max(level, light._DIMMEST), light._top)


def highest_level(light: "Light", limit: float) -> int:
    """Return the highest level that keeps within a `max_current`."""
    kind, full = facts.of(light), full_scale(light)
    limit = check("max_current", limit, current(light, 1), 1000, "mA") * _NUDGE
    return kind.full if limit >= full else max(int(_position(light, kind, limit, full)), 1)


def _position(light: "Light", kind: "type[facts.Outputs]", milliamps: float, full: float) -> float:
    """Return the code, with its fraction, at which a light gives a current."""
    top, offset = kind.full, kind.span[0]
    if Setting(kind.mapping, light).code():
        return (milliamps - offset) / (full - offset) * top
    curve = table(kind.curve)
    share = milliamps / full * _UNITY
    whole = int(share)
    low = 0
    for step in 128, 64, 32, 16, 8, 4, 2, 1:
        at = 2 * (low + step)
        if curve[at] << 8 | curve[at + 1] <= whole:
            low += step
    below = _entry(curve, low)
    entry = low + (share - below) / (_entry(curve, low + 1) - below)
    return entry * 8 if top > 255 else entry if top == 255 else (entry - 1) / 2


def _entry(curve: "Sequence[int]", entry: int) -> int:
    return curve[2 * entry] << 8 | curve[2 * entry + 1]
