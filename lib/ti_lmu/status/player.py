"""Showing a look: by the chip's pattern engines, or step by step from the board."""

from micropython import const

from .. import core
from ..core import clock
from ..core.transaction import assign
from .looks import Step

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..core.device import Bank
    from ..indicator import EngineBank
    from ..light import Light
    from ..rgb import RGB
    from ..white import White
    from .looks import Look

_FRAME = const(20)  # ms between the steps of a fade, at least
_LOW_LEVEL = const(3)  # its place among an engine's registers
_WHITE = const(0xFFFFFF)


def _is_blurred(bank: "Bank") -> bool:
    """Tell whether a neighbour needs slow ramps between the bank's levels."""
    motion, read = bank.motion, bank.device.cached
    if motion:
        return motion.ramps[2].code() + motion.ramps[3].code() > 0 and not motion.is_free()
    return bank.ENGINE > 0 and bank.shaped(read) > 0 and bank.fades(read) > 0  # type: ignore[attr-defined]


def write(bank: "Bank", old: int, level: int) -> None:
    """Change a level at once, whatever ramps are set. `old` is -1 if it is not known."""
    device = bank.device
    if level and not old and device.steady and device.was_reset():
        device.mark_lost()
    if old >= 0 and device.steady & bank.bit and (bank.motion or not _is_blurred(bank)):
        if level:
            bank.light.level = level  # type: ignore[union-attr]
            return
        if bank.FULL == 255:  # code 0 is dark too, and quicker than turning the bank off
            device.write(bank.register, 0)
            device.learn(bank.register, 0)
            if bank.motion:
                bank.motion.follow(0)
            return
    if level and old > 0 and bank.ENGINE and (bank.in_pattern(device.cached) or _is_blurred(bank)):
        _stage_levels(bank, level, level)  # type: ignore[arg-type]  # a flat pattern has no ramp
    else:
        if level and bank.AFTERGLOW and old <= 0 and _is_blurred(bank):
            device.pause(bank.bit)  # so that it takes the start-up ramp
        bank.stage_level(level)
    device.commit()


def _stage_levels(bank: "EngineBank", high: int, low: int) -> None:
    """Stage a pattern's levels, and nothing that would start it anew."""
    bank.device.stage(bank.engine + _LOW_LEVEL, 0xFF, low)
    bank.stage_code(high)
    bank.device.stage(bank.PATTERNS, bank.pattern_bit, 0xFF)


class Lamp:
    """A single light, as a look sees it. What it shows is a "value": here, a level."""

    has_color = False

    def __init__(self, light: "Light | RGB | White", banks: "tuple[Bank, ...]") -> None:
        self.light = light
        self.banks = banks
        self._value = -1  # what the board last wrote, if it is playing
        self._origin = self._target = 0
        self._went_dark: int | None = None  # a tick

    def value_of(self, step: Step, scale: float) -> int:
        """Return the value of a step, with its brightness scaled."""
        return self.banks[0].level_for("brightness", step.brightness * scale)

    def dimmed(self, value: int, scale: float) -> int:
        """Return a value with its brightness scaled."""
        return int(value * scale + 0.999)

    def levels(self, value: int) -> "tuple[int, ...]":
        """Return each bank's level."""
        return (value,)

    def present(self) -> int:
        """Return about the value that it shows; for a pattern, the high one."""
        value, now = 0, clock.now()
        for bank in self.banks:
            moving = bank.motion and bank.motion.is_moving(now)
            level = (
                bank.motion.level(now) if bank.motion and moving else bank.level(bank.device.cached)
            )
            value = value << 8 | level
        return value

    def dark_for(self, now: int, enough: int) -> int:
        """Return the ms for which it has been dark, up to `enough`."""
        if self.present():
            return 0
        if self._went_dark is None:
            return enough
        elapsed = clock.until(now, self._went_dark)
        return elapsed if 0 <= elapsed < enough else enough

    def take(self, crisp: bool) -> None:
        """Stage whether the board times the light."""
        self._value = -1
        for bank in self.banks:
            assign(bank.device, bank, "crisp", crisp)

    def hold(self, value: int) -> None:
        """Stage a steady value, which takes the user's ramps."""
        if not value and self.present():
            self._went_dark = clock.now()
        self._stage(value)

    def _stage(self, value: int) -> None:
        for bank, level in zip(self.banks, self.levels(value)):
            bank.stage_level(level)

    # Steps from the board. For a single light they allocate nothing.

    def aim(self, origin: int, target: int) -> int:
        """Prepare a way between two values, and return the number of places on it."""
        self._origin = origin
        self._target = target
        return abs(target - origin)

    def stride(self) -> int:
        """Return the places to the next change that can be seen. With 11 bits, not each can."""
        return min(1 + (self._value >> 6), 8) if self.banks[0].FULL > 255 else 1

    def show(self, place: int) -> None:
        """Go to a place on the way."""
        value = self._value_at(place)
        if value != self._value:
            old, self._value = self._value, -1
            if not value and (old > 0 or self.present()):
                self._went_dark = clock.now()
            self._write(old, value)
            self._value = value

    def _value_at(self, place: int) -> int:
        level = self._origin + (place if self._target > self._origin else -place)
        dimmest = self.banks[0].DIMMEST
        return dimmest if 0 < level < dimmest else level

    def _write(self, old: int, value: int) -> None:
        write(self.banks[0], old, value)

    # Looks that the chip runs

    def _patterns(
        self, look: "Look", scale: float
    ) -> "list[tuple[EngineBank, tuple[float, ...], int, int]]":
        """Return each bank that is part of a look's pattern, with its times, high and low level."""
        found = []
        for channel, times, top, bottom in look.blinks:
            if channel is None:
                steps = (top, 1.0), (top, scale), (bottom, scale)
                levels = [self.levels(self.value_of(*each)) for each in steps]
                found += [
                    (each[0], times, each[2], each[3])
                    for each in zip(self.banks, *levels)
                    if each[1]
                ]
            else:
                bank = self.banks[channel] if isinstance(channel, int) else channel._bank
                high, low = [
                    bank.level_for("brightness", each.brightness * scale) for each in (top, bottom)
                ]
                found.append((bank, times, high, low))
        return found

    def can_run(self, look: "Look") -> bool:
        """Tell whether the chip's engines can run a look, beside the patterns that they have."""
        if not (look.blinks and self.banks[0].ENGINE):
            return False
        from ..indicator import encode

        patterns = self._patterns(look, 1)
        ours = sum(set([bank.bit for bank in self.banks] + [each[0].bit for each in patterns]))
        codes = encode(*look.blinks[0][1])
        fades, read = codes[3] << 4 | codes[4], self.light._device.cached
        clashes = [each for each in patterns if each[0].shaped(read) & ~ours]
        return not [each for each in clashes if each[0].fades(read) != fades]

    def run(self, look: "Look", scale: float) -> None:
        """Stage a look for the chip's engines."""
        from ..indicator import encode

        idle = list(self.banks)
        for bank, times, high, low in self._patterns(look, scale):
            bank.stage_pattern(encode(*times), high, low)
            if bank in idle:
                idle.remove(bank)
        for each in idle:
            each.stage_level(0)

    def rescale(self, look: "Look", scale: float) -> None:
        """Stage a new brightness for a look that the engines run."""
        for bank, _, high, low in self._patterns(look, scale):
            if bank.in_pattern(bank.device.cached):
                _stage_levels(bank, high, low)


class ColorLamp(Lamp):
    """A colour LED. Its value is 0xRRGGBB."""

    has_color = True

    def value_of(self, step: Step, scale: float) -> int:
        return self.dimmed(_WHITE if step.color is None else step.color, step.brightness * scale)

    def dimmed(self, value: int, scale: float) -> int:
        return self.light._dimmed(value, scale)  # type: ignore[union-attr]

    def levels(self, value: int) -> "tuple[int, ...]":
        return value >> 16, value >> 8 & 0xFF, value & 0xFF

    def aim(self, origin: int, target: int) -> int:
        Lamp.aim(self, origin, target)
        if origin == target:
            return 0
        from .blends import Blend

        self._blend = Blend(self.banks, self.levels(origin), self.levels(target))
        return self._blend.places

    def _value_at(self, place: int) -> int:
        return self._blend.at(place) if place else self._origin

    def _write(self, old: int, value: int) -> None:
        olds = self.levels(old) if old >= 0 else (-1, -1, -1)
        for bank, was, level in zip(self.banks, olds, self.levels(value)):
            if level != was:
                write(bank, was, level)


class Player:
    """Plays a look's steps on a lamp, from the board."""

    def __init__(self, lamp: Lamp, look: "Look", scale: float, gap: int) -> None:
        self._lamp = lamp
        self._steps = [Step(gap / 1000, 0, None, False)] if gap else []
        self._steps += look.lead
        self._loop = len(self._steps)  # where each round begins
        self._steps += look.steps
        self._found = lamp.present(), scale  # what a first fade starts from
        self.rounds = 0  # those that it has finished
        self._index = 0
        self._before = -1  # the step before it
        self._began = self._due = 0  # ticks
        self._entered = self._aimed = False
        self._places = 0
        self.rescale(scale)

    def rescale(self, scale: float) -> None:
        """Scale the brightness of all steps, from the next call of `advance` on."""
        value, old = self._found
        self._values = [self._lamp.value_of(step, scale) for step in self._steps]
        self._values.append(self._lamp.dimmed(value, min(scale / old, 1)) if old else value)
        self._aimed = False

    def join(self, began: int) -> None:
        """Carry on with a first step that the chip began at a tick."""
        self._began = began
        self._entered = True

    def advance(self, now: int, last: bool, counted: bool) -> int:
        """Do what is due. Return the ms until more is; or -1 once the `last` round has ended.

        A late call skips no step. Unless it is very late, it does not move the later ones either.
        """
        length = self._steps[self._index].length
        left = clock.until(self._due, now)
        if self._aimed and 0 < left <= length:
            return left
        elapsed = clock.until(now, self._began)
        if not self._entered:
            elapsed = 0
        elif not 0 <= elapsed < length:
            if self._index + 1 == len(self._steps):
                if last:
                    return -1
                self.rounds += 1
            elapsed -= length
            length = self._next()
            if elapsed < 0 or (2 * elapsed > length and (counted or elapsed > _FRAME)):
                elapsed = 0
        self._began = clock.later(now, -elapsed)
        left = self._show(elapsed, length)
        self._entered = self._aimed = True
        self._due = clock.later(now, left)
        return left

    def _next(self) -> int:
        self._before = self._index
        self._index = self._index + 1 if self._index + 1 < len(self._steps) else self._loop
        self._entered = self._aimed = False
        return self._steps[self._index].length

    def _show(self, elapsed: int, length: int) -> int:
        """Show the present step, and return the ms to its next visible change or its end."""
        lamp, target = self._lamp, self._values[self._index]
        if not self._aimed:
            fades = self._steps[self._index].fade
            self._places = lamp.aim(self._values[self._before] if fades else target, target)
        places, left = self._places, max(length - elapsed, 0)
        if not (places and left):
            lamp.show(places)
            return left
        unit = (length >> 18) + 1  # ms, so that no product passes 2**30
        length //= unit
        place = places * (elapsed // unit) // length
        lamp.show(place)
        wait = ((place + lamp.stride()) * length + places - 1) // places * unit - elapsed
        if wait < _FRAME:
            wait = _FRAME
        return wait if wait < left else left
