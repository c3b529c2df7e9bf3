"""`fade()`: one change of level on a ramp that is borrowed for it."""

import time

from micropython import const

from . import clock, facts
from .batch import Batch, refuse_if_held
from .codec import code_for, setting, value_of
from .fields import Scale, check
from .sharing import sharers

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..light import Light
    from .codec import Setting
    from .picture import Picture

# Places in the `ramps` of a light's facts
_STARTUP = const(0)
_SHUTDOWN = const(1)
_UP = const(2)
_DOWN = const(3)
_LONGEST = const(118_000)  # ms: no ramp takes longer


class Loan:
    """A ramp field that holds a fade's time in place of the user's."""

    def __init__(self, register: int, mask: int, bits: int, pause: int) -> None:
        self.register = register
        self.mask = mask
        self.bits = bits  # the user's
        self.pause = pause
        self.users = 0  # the enable bits of the banks that share the field
        self.borrowers = 0
        self.ends = 0  # a tick


class Loans:
    """A chip's loans. Each is paid back when its light is next set, or a sharer after its end.

    `bits` are the banks whose level must therefore go through a commit.
    """

    def __init__(self, picture: "Picture") -> None:
        self._picture = picture
        self._loans: list[Loan] = []
        self._open = 0  # a bit for each of them
        self.bits = 0

    def copy(self) -> "Loans":
        """Return the present state, for a snapshot."""
        other = Loans(self._picture)
        other._loans = self._loans[:]
        other._open, other.bits = self._open, self.bits
        return other

    def borrow(self, light: "Light", ramp: "Setting[float]", code: int, seconds: float) -> None:
        """Stage a code for the time of a fade."""
        picture, field = self._picture, ramp.field
        register, mask = ramp.register, ramp.mask
        loan = Loan(register, mask, picture.wanted[register], field.static and light._bit)
        kept = [each for at, each in enumerate(self._loans) if self._open >> at & 1]
        for each in kept[:]:
            if (each.register, each.mask) == (register, mask):
                loan.bits = each.bits
                kept.remove(each)
        ramp.stage(code)
        loan.users = sum([light._BITS[each] for each in sharers(field, light)])
        loan.borrowers = light._bit
        loan.ends = clock.later(clock.now(), int(seconds * 1125))  # the chip's clock may be slow
        if (loan.bits ^ picture.wanted[register]) & mask:
            kept.append(loan)
        self._loans, self._open = kept, (1 << len(kept)) - 1
        self._count()

    def give_back(self, bit: int) -> None:
        """Stage the user's ramps for a bank that is about to be set. It allocates nothing."""
        for at in range(len(self._loans)):
            loan = self._loans[at]
            if self._open >> at & 1 and loan.users & bit:
                running = 0 < clock.until(loan.ends, clock.now()) < 2 * _LONGEST
                if loan.borrowers & bit or not running:
                    self._picture.stage(loan.register, loan.mask, loan.bits, loan.pause)
                    self._open ^= 1 << at
        self._count()

    def cancel(self, register: int, mask: int) -> None:
        """Forget the loan of a field that is being set anew."""
        for at in range(len(self._loans)):
            if self._loans[at].register == register and self._loans[at].mask == mask:
                self._open &= ~(1 << at)
        self._count()

    def _count(self) -> None:
        self.bits = 0
        for at in range(len(self._loans)):
            if self._open >> at & 1:
                self.bits |= self._loans[at].users


def fade(lights: "Sequence[Light]", levels: "Sequence[int]", seconds: float) -> float:
    """Take lights of one chip to their levels. Return the real seconds."""
    first = lights[0]
    scale = _ramp(first, _UP).field.values
    assert isinstance(scale, Scale)
    seconds = check("time", seconds, 0, value_of(scale, scale.top), "s")
    picture = first._picture
    if facts.of(first).stepped:
        return _fade_by_steps(first, levels[0], seconds, scale)
    olds = [_present(light) for light in lights]
    with Batch(picture):
        for light in lights:
            if facts.driven(picture) & light._bit:  # so that its pattern no longer needs the ramp
                _stage(light, light._read_level(picture.peek))
        real = max([_borrow(*each, seconds) for each in zip(lights, olds, levels)])
        for light, level in zip(lights, levels):
            _stage(light, level)
    return real


def _present(light: "Light") -> int:
    """Return the level from which a fade starts, or -1 if a pattern makes that unknown."""
    picture = light._picture
    if light._PATTERNS and picture.wanted[light._PATTERNS] & light._PATTERN_BITS[light._bank]:
        return -1
    return light.level


def _borrow(light: "Light", old: int, new: int, seconds: float) -> float:
    """Borrow each ramp that the chip may use between two levels. Return the real seconds."""
    loans = _loans(light._picture)
    if old == new and not loans.bits & light._bit:
        return 0.0
    if not new:
        ramps = [_SHUTDOWN]
    elif old <= 0:
        ramps = [_STARTUP]
    elif loans.bits & light._bit:  # a fade may be under way, so the direction is not known
        ramps = [_UP, _DOWN]
    else:
        ramps = [_UP if new > old else _DOWN]
    real = 0.0
    for ramp in ramps:
        chosen = _ramp(light, ramp)
        code = chosen.encode(seconds)
        real = value_of(chosen.field.values, code)  # type: ignore[arg-type]
        loans.borrow(light, chosen, code, real)
    select = facts.of(light).ramp_select
    if select:
        loans.borrow(light, setting(light, select[0]), select[1], real)
    return real


def _fade_by_steps(light: "Light", new: int, seconds: float, scale: Scale) -> float:
    """Fade a light whose ramps are rates, and lock while it is on.

    A new rate needs it off for a moment, after which it rises from dark.
    """
    picture = light._picture
    old = light.level
    if old == new:
        light.level = new
        return 0.0
    ramp, full = _ramp(light, _UP if new > old else _DOWN), facts.of(light).full

    def rate(steps: int) -> int:
        return code_for(scale, "time", min(seconds * full / steps, value_of(scale, scale.top)))

    steps = abs(new - old)
    changes = rate(steps) != ramp.code()
    if changes and new > old:
        steps = new
    elif changes:
        refuse_if_held(picture, "a fade down at a new rate")
    with Batch(picture):
        if changes:
            _loans(picture).borrow(light, ramp, rate(steps), seconds)
        if changes and new < old:
            _loans(picture).borrow(light, _ramp(light, _UP), 0, seconds)
        else:
            _stage(light, new)
    if changes and new < old:
        time.sleep(1.125 * value_of(scale, 0))  # it is back at its level after the fastest sweep
        _stage(light, new)
        picture.commit()
    return ramp.value() * steps / full


def _ramp(light: "Light", place: int) -> "Setting[float]":
    return setting(light, facts.of(light).ramps[place])


def _loans(picture: "Picture") -> Loans:
    picture.loans = picture.loans or Loans(picture)
    return picture.loans


def _stage(light: "Light", level: int) -> None:
    """Stage a level, and keep what is borrowed."""
    picture = light._picture
    loans, picture.loans = picture.loans, None
    try:
        light._stage_level(level)
    finally:
        picture.loans = loans
