"""`fade()`: one change of level, with a time of its own."""

from micropython import const

from .. import core
from . import clock
from .ramps import DOWN, NOTHING, SHUTDOWN, STARTUP, UP, motion_of
from .transaction import Transaction, assign

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .device import Bank
    from .ramps import Motion, Ramp


def fade(banks: "Sequence[Bank]", levels: "Sequence[int]", seconds: float) -> float:
    """Take banks of one chip to their levels. Return the real seconds."""
    device, real = banks[0].device, 0.0
    code = code_for(motion_of(banks[0]), seconds)
    with Transaction(device):
        for bank, level in zip(banks, levels):
            motion = motion_of(bank)
            if motion.driven:
                motion.goal = bank.level(device.fetch)
            bank.leave_pattern(0)  # so that it starts from what it shows
            bank.stage_level(level)
        for bank, level in zip(banks, levels):  # now that none of them holds a ramp any more
            real = max(real, _ask(motion_of(bank), level, code, seconds))
    return real


def code_for(motion: "Motion", seconds: float) -> int:
    """Check the time of a fade, and return the nearest code."""
    try:
        return core.settings.code_for(motion.ramps[UP].setting.field.values, "time", seconds)  # type: ignore[arg-type]
    except ValueError as error:
        raise core.errors.bad_fade(error, seconds)  # noqa: B904 - MicroPython warns about "from"


def _ask(motion: "Motion", level: int, code: int, seconds: float) -> float:
    """Ask for a time. Return the seconds that the fade will take, beside any others."""
    now = clock.now()
    if level == motion.goal and not (motion.driven or motion.is_moving(now)):
        return 0.0
    if hasattr(motion, "rate_for"):  # its ramps are rates
        code, real = motion.rate_for(level, seconds)
    else:
        ramp = ramp_to(motion, level)
        if is_patterns(motion, ramp) and code != ramp.code():
            raise core.errors.conflict(motion.bank, ramp.setting.field.name, 0, 0, 0)
        code = shared_code(motion, ramp, code)
        real = ramp.setting.decode(code)
        if code and not (level or motion.on or motion.level(now)):  # no level to catch it at
            real = motion.time_left(now) / 1000
    assign(motion.bank.device, motion, "asked", code)
    return real  # type: ignore[no-any-return]


def ramp_to(motion: "Motion", level: int) -> "Ramp":
    """Return the ramp that times a fade to a level."""
    if not (level and motion.on):
        return motion.ramps[STARTUP if level else SHUTDOWN]
    place = UP if level > motion.level(clock.now()) else DOWN
    return motion.between(place, True) or motion.ramps[place]


def is_patterns(motion: "Motion", ramp: "Ramp") -> bool:
    """Tell whether a ramp is the fade of a running pattern."""
    bank = motion.bank
    return ramp.bit & motion.run_bits > 0 and bank.shaped(bank.device.cached) > 0


def shared_code(motion: "Motion", ramp: "Ramp", code: int) -> int:
    """Return the code of another light that is fading on a ramp, or else `code`."""
    for other in motion.owner.motions:
        if other is motion:
            continue
        if other.asked >= 0:  # in this transaction
            theirs = ramp_to(other, other.bank.level(other.bank.device.cached))
            both = other.duration and other.run_bits & ramp.bit and other.run_bits & theirs.bit
            if theirs is ramp or both:  # one that was moving takes the ramps of both directions
                return other.asked
        elif other.asked == NOTHING and other.is_moving(clock.now()) and other.holds & ramp.bit:
            return ramp.code()
    return code
