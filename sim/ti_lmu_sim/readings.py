"""Other ways to read what the datasheets leave open."""

from collections.abc import Iterable

READINGS = {
    "ramp-keeps-time": "A running ramp keeps the time that it started with, if that is rewritten.",
    "same-level-restarts": "Writing the same level during a ramp starts it anew from where it is.",
    "restarts-from-dark": "A light that is turned on during its shutdown ramp starts from dark.",
    "step-takes-share": "A ramp over part of the range takes that share of its time.",
    "enable-zeroes-level": "Enabling a bank of the LM3630A zeroes its brightness register.",
    "pwm-starts-high": "After a wake, the LM3630A's PWM sampler sinks from 100 % for 100 ms.",
}
"""The meaning of each reading, by name. The virtual chips follow none unless asked to."""


def chosen(names: str | Iterable[str]) -> frozenset[str]:
    """Return the readings that one name or several stand for; `"all"` is every one."""
    names = [names] if isinstance(names, str) else list(names)
    for name in names:
        if name != "all" and name not in READINGS:
            raise ValueError(f"a reading is one of {', '.join(READINGS)} or all, not {name!r}")
    return frozenset(READINGS if "all" in names else names)
