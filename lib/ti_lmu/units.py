"""Range checks, and conversion between physical values and register codes."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .fields import Scale


def check(
    name: str, value: "Any", low: float, high: float, unit: str = "", slack: float = 0
) -> None:
    """Raise unless `value` is a number from `low` to `high`, give or take the fraction `slack`.

    With no unit, the number must be an integer.
    """
    number = type(value) is int or (unit and isinstance(value, float))
    if not (number and low - abs(low) * slack <= value <= high + abs(high) * slack):
        raise (ValueError if number else TypeError)(
            "%s must be %g to %g %s, not %r" % (name, low, high, unit or "(an integer)", value)
        )


def choose(name: str, value: "Any", choices: "tuple[Any, ...]") -> int:
    """Return the first place of `value` among `choices`, or raise an error that lists them."""
    if value not in choices:
        listed = [repr(each) for at, each in enumerate(choices) if choices.index(each) == at]
        raise ValueError("%s must be one of %s, not %r" % (name, ", ".join(listed), value))
    return choices.index(value)


def table(name: str) -> "Callable[[int], int]":
    """Return a function that gives the entries of a module in `ti_lmu.tables`."""
    data = __import__("ti_lmu.tables." + name, None, None, ("TABLE",)).TABLE
    return lambda entry: data[2 * entry] << 8 | data[2 * entry + 1]


def converter(scale: "Scale") -> "Callable[[int], float]":
    """Return a function from code to value. Codes above the top repeat it, as on the chips."""
    first, step, top = scale.spec[1:4]
    steps = table(scale.spec[4]) if len(scale.spec) > 4 else int
    return lambda code: first + step * steps(min(code, top))


def to_code(name: str, value: float, scale: "Scale", top: int = 255, down: bool = False) -> int:
    """Return a scale's code, at most `top`, for the setting `name`."""
    unit = scale.spec[0]
    return search(
        name, value, converter(scale), min(top, scale.spec[3]), unit, down or unit == "mA"
    )


def search(
    name: str, value: float, convert: "Callable[[int], float]", top: int, unit: str, down: bool
) -> int:
    """Return the code, 0 to `top`, that converts nearest to `value`; with `down`, not above it."""
    low, high = 0, top
    first, last = convert(low), convert(high)
    # Rounding down forgives only the error of a 30-bit float. Rounding to the nearest also
    # forgives a datasheet's four digits (16.78 s for 16.777216 s), and takes 0 s as "shortest".
    slack = 0.000003 if down else 0.0002
    least = 0 if unit == "s" and not down else min(first, last)
    check(name, value, least, max(first, last), unit, slack)
    if down:
        value += value * slack
    while high - low > 1:
        middle = (low + high) // 2
        if (convert(middle) <= value) == (first < last):
            low = middle
        else:
            high = middle
    if down:
        return high if convert(high) <= value else low
    return high if abs(convert(high) - value) < abs(convert(low) - value) else low
