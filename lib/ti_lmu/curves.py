"""Brightness codes as current, from precomputed tables."""

from micropython import const

from .units import check, search, table

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_UNITY = const(64000)  # a table's entry for full-scale current


def curve(light: "Any") -> "Callable[[int], float]":
    """Return a function from a light's code to its nominal mA."""
    top = light._FULL
    # A chip without a full-scale register says where its line starts and ends.
    offset, full_scale = getattr(light, "_SPAN", None) or (0, light.max_current)
    if light.mapping == "linear":
        return lambda code: offset + (full_scale - offset) * code / top if code else 0.0
    entries = table(light._CURVE)

    def exponential(code: int) -> float:
        # A table has an entry for each 8-bit code: 11-bit codes lie between, 7-bit ones skip.
        entry, eighths = divmod(code, 8) if top > 255 else (code if top == 255 else 2 * code + 1, 0)
        share = entries(entry) * (8 - eighths) + entries(entry + 1) * eighths
        return full_scale * min(share / (8 * _UNITY), 1) if code else 0.0

    return exponential


def level_for(light: "Any", current: float) -> int:
    """Return the level that is nearest to a current in mA."""
    convert = curve(light)
    check("current", current, 0, light.max_current, "mA", 0.0002)
    level = search("current", min(current, convert(light._top)), convert, light._top, "mA", False)
    return level and max(level, light._DIMMEST)


def cap(light: "Any", limit: float) -> None:
    """Limit a light that has no full-scale register to a current in mA, by its `max_level`."""
    chip, convert = light._chip, curve(light)
    top = 1 + search("max_current", limit, lambda n: convert(n + 1), light._FULL - 1, "mA", True)
    chip._claims["max_level"] = top
    if light._get_level(lambda register: chip._wanted[register]) > top:
        light._stage_code(top)
    chip._commit()
