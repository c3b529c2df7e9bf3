"""Keeping a light from flaring between two writes, when several of its settings change at once."""

import time

from micropython import const

from .. import core

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..light import Light
    from .fields import Read
    from .picture import Picture

_QUICK = 0.005  # seconds: longer than every chip's shortest ramp


def lights(picture: "Picture") -> "list[Light]":
    """Return the lights that the program has asked for, in the order of their banks."""
    found = {part._bit: part for key, part in picture.parts.items() if isinstance(key, tuple)}
    return [found[bit] for bit in sorted(found)]  # type: ignore[misc]


def earlier(picture: "Picture") -> "Read":
    """Return a function that gives a register as it was before the staged changes."""
    return lambda at: (picture.before if picture.dirty[at] else picture.wanted)[at]


def lower_first(picture: "Picture") -> None:
    """Write what dims each light ahead of what brightens it.

    The table's order does the rest: it has the full-scale current before PWM and level.
    """
    read = earlier(picture)
    for light in lights(picture):
        old = light._read_code(read)
        if not read(picture.ENABLE) & light._bit or picture.lost:
            continue
        kind, gains = core.facts.of(light), False
        if not kind.span[1]:
            limit = core.codec.setting(light, "max_current")
            gains = limit.code() > limit.code(read)
        if kind.pwm:  # the pin can only take current away
            pwm = core.codec.setting(light, kind.pwm)
            if pwm.code() & ~pwm.code(read):
                picture.change(pwm.register, pwm.mask & picture.wanted[pwm.register], 0xFF)
            gains = gains or bool(pwm.code(read) & ~pwm.code())
        lit = picture.wanted[picture.ENABLE] & light._bit
        if gains and (not lit or light._read_code(picture.peek) < old):
            _lower(light, lit & ~picture.paused)


def _lower(light: "Light", stays_on: int) -> None:
    picture = light._picture
    if stays_on and core.codec.setting(light, "ramp_down_time").value(picture.read) < _QUICK:
        wide = core.facts.of(light).full > 255
        high = light._LEVELS[light._bank] if wide else light._message[0]
        for register in range(high - wide, high + 1):
            picture.change(register, 0xFF, picture.wanted[register])
        time.sleep(_QUICK)
    else:
        drain(picture, light)


def drain(picture: "Picture", light: "Light") -> None:
    """Make a bank dark now, cutting its shutdown ramp short. The commit puts both back."""
    picture.paused |= light._bit
    picture.doubt(picture.ENABLE, light._bit)
    picture.change(picture.ENABLE, light._bit, 0)
    if core.facts.of(light).afterglow:
        ramp = core.codec.setting(light, "shutdown_time")
        picture.doubt(ramp.register, ramp.mask)
        picture.change(ramp.register, ramp.mask, 0)
        time.sleep(_QUICK)
