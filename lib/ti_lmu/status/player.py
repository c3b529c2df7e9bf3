"""Showing a look: by the chip's pattern engines, or step by step from the board."""

from micropython import const

from ..core import clock
from ..core.transaction import assign

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..core.device import Bank
    from ..light import Light
    from ..rgb import RGB
    from ..white import White
    from . import Look

    Pattern = tuple[Bank, Sequence[int], int, int]  # with its time codes, high and low level

_SLACK = const(20)  # ms by which a late step may always be cut short, unless it is counted
_LOW_LEVEL = const(3)  # its place among an engine's registers
_UNKNOWN = const(-1)


class Step:
    """Part of a look: a brightness and a colour, held or faded to for `length` milliseconds."""

    def __init__(
        self, seconds: float, brightness: float, color: "int | None" = None, fade: bool = False
    ) -> None:
        self.length = int(seconds * 1000 + 0.5)
        self.brightness = brightness
        self.color = color
        self.fade = fade


class State:
    """A look with a name and a priority, and how long it is to show."""

    def __init__(self, name: str, priority: float, look: "Look") -> None:
        self.name = name
        self.priority = priority
        self.look = look
        self.active = False
        self.ends: int | None = None  # a tick
        self.rounds = 0  # those that are left to show, if it is counted


def _is_blurred(bank: "Bank") -> bool:
    """Tell whether a neighbour needs slow ramps between the bank's levels."""
    motion, read = bank.motion, bank.device.cached
    if motion:
        return motion.ramps[2].code() + motion.ramps[3].code() > 0 and not motion.is_free()
    return bank.shaped(read) > 0 and bank.fades(read) > 0


def _stage_levels(bank: "Bank", high: int, low: int) -> None:
    """Stage a pattern's levels, and nothing that would start it anew."""
    bank.device.stage(bank.engine + _LOW_LEVEL, 0xFF, low)
    bank.stage_code(high)


def _write(light: "Light", old: int, level: int) -> None:
    """Change a level at once, whatever ramps are set. It allocates nothing."""
    bank, device = light._bank, light._device
    bare = device.steady & bank.bit and old >= 0
    if bare and bank.ENGINE and not bank.motion:  # else `steady` has seen to the ramps
        bare = not _is_blurred(bank)
    if bare and level and not device.was_reset():
        light.level = level
    elif bare and not level and bank.FULL >= 255:  # quicker than turning the bank off
        for register in range(bank.register - (bank.FULL > 255), bank.register + 1):
            device.write(register, 0)
            device.learn(register, 0)
        if bank.motion:
            bank.motion.follow(0)
    else:
        blurred = level and bank.AFTERGLOW and (bank.in_pattern(device.cached) or _is_blurred(bank))
        if blurred and old > 0 and bank.ENGINE:  # a flat pattern has no ramp
            _stage_levels(bank, level, level)
            device.stage(bank.PATTERNS, bank.pattern_bit, 0xFF)
        else:
            if blurred and old <= 0:
                device.pause(bank.bit)  # so that it takes the start-up ramp
            bank.stage_level(level)
        device.commit()


class Lamp:
    """A single light, as a look sees it. What it shows is a "value": here, a level."""

    has_color = False
    top = 0  # the highest value, if values are not levels

    def __init__(self, light: "Light | RGB | White", lights: "Sequence[Light]") -> None:
        self.light = light
        self.lights = lights
        self.value = _UNKNOWN  # what the board last wrote
        self._dark_from: int | None = None  # a tick, before which it was lit

    def banks(self) -> "Sequence[Bank]":
        """Return the banks that it is on at present."""
        return [light._bank for light in self.lights]

    def value_of(self, step: Step, scale: float) -> int:
        """Return the value of a step, with its brightness scaled."""
        return self.lights[0]._bank.level_for("brightness", min(step.brightness * scale, 1))

    def levels(self, value: int) -> "Sequence[int]":
        """Return each bank's level."""
        return (value,)

    def present(self) -> int:
        """Return about the value that it shows; for a pattern, the high one."""
        value, now = 0, clock.now()
        for bank in self.banks():
            motion = bank.motion
            if motion and motion.is_moving(now):
                value = value << 8 | motion.level(now)
            else:
                value = value << 8 | bank.level(bank.device.cached)
        return value

    def note_lit(self, now: int) -> None:
        """Note that it was lit until now, and may be until its ramps have ended."""
        ramps = [bank.motion.duration if bank.motion else 0 for bank in self.banks()]
        self._dark_from = clock.later(now, max(ramps))

    def dark_for(self, now: int, enough: int) -> int:
        """Return the ms for which it has been dark, up to `enough`."""
        if self.present():
            return 0
        elapsed = enough if self._dark_from is None else clock.until(now, self._dark_from)
        return max(elapsed, 0) if abs(elapsed) < enough else enough

    def take(self, crisp: bool) -> None:
        """Stage whether the board times the light. If so, its chip must be awake."""
        self.value = _UNKNOWN
        for bank in self.banks():
            assign(bank.device, bank, "crisp", crisp)
            if crisp and not bank.device.is_awake():
                bank.stage_level(1)  # this wakes it, and the first step replaces it

    def stage(self, value: int) -> None:
        """Stage a steady value."""
        for bank, level in zip(self.banks(), self.levels(value)):
            bank.stage_level(level)

    def show(self, value: int, now: int) -> None:
        """Take one of the board's steps, unless it changes nothing."""
        old = self.value
        if value != old:
            self.value = _UNKNOWN  # if the bus fails
            self.write(old, value)
            self.value = value
            if old > 0:
                self._dark_from = now

    def write(self, old: int, value: int) -> None:
        """Go from one value, which may be unknown, to another at once."""
        _write(self.lights[0], old, value)

    def can_run(self, state: State, scale: float) -> bool:
        """Tell whether the chip can run a state's look, beside what its other lights do."""
        look = state.look
        if not look.repeats and look.steps[0].length:
            from .fades import suits_chip

            return suits_chip(self, look.steps[0], scale)
        if not (look.blinks and self.banks()[0].ENGINE) or state.rounds:
            return not look.repeats
        patterns, read = self._patterns(look, 1), self.light._device.cached
        ours = 0
        for bank in list(self.banks()) + [each[0] for each in patterns]:
            ours |= bank.bit
        for bank, codes, _, _ in patterns:
            if bank.shaped(read) & ~ours and bank.fades(read) != codes[3] << 4 | codes[4]:
                return False
        return True

    def hand_over(self, look: "Look", scale: float, anew: bool) -> None:
        """Stage a steady look, or one for the engines. Unless `anew`, they keep their phase."""
        self.take(False)
        if not look.blinks:
            self.stage(self.value_of(look.steps[0], scale))
            return
        patterns = self._patterns(look, scale)
        for bank in self.banks():
            if bank not in [each[0] for each in patterns]:
                bank.stage_level(0)
        for bank, codes, high, low in patterns:
            if anew:
                bank.stage_pattern(codes, high, low)
            else:
                _stage_levels(bank, high, low)

    def _patterns(self, look: "Look", scale: float) -> "list[Pattern]":
        from ..indicator import encode

        found = []
        for echo, times, top, bottom in look.blinks:
            lamp, codes = echo or self, encode(*times)
            fulls = lamp.levels(lamp.value_of(top, 1))
            highs = lamp.levels(lamp.value_of(top, scale))
            lows = lamp.levels(lamp.value_of(bottom, scale))
            for bank, full, high, low in zip(lamp.banks(), fulls, highs, lows):
                if full:
                    found.append((bank, codes, high, low))
        return found


class ColorLamp(Lamp):
    """A colour LED. Its value is 0xRRGGBB."""

    has_color = True

    def value_of(self, step: Step, scale: float) -> int:
        from ..rgb import dim

        bank, color = self.lights[0]._bank, 0xFFFFFF if step.color is None else step.color
        return dim(color, min(step.brightness * scale, 1), bank.is_linear(bank.device.cached))

    def levels(self, value: int) -> "Sequence[int]":
        return value >> 16, value >> 8 & 0xFF, value & 0xFF

    def write(self, old: int, value: int) -> None:
        shift = 16
        for light in self.lights:
            was, level = old >> shift & 0xFF if old >= 0 else old, value >> shift & 0xFF
            if level != was:
                _write(light, was, level)
            shift -= 8


class Player:
    """Plays a state's look on a lamp, from the board. Step 0 is an opening, which shows once."""

    def __init__(self, lamp: Lamp, state: State, scale: float, now: int) -> None:
        look, rest = state.look, state.look.steps[-1]
        opening = look.opening or Step(0, 0)
        if [each for each in look.steps if each.fade]:
            from .fades import Fader

            self._fader = Fader(lamp)
            opening = look.opening or self._fader.present_step(scale)
        if (look.is_code or state.rounds) and not rest.brightness:  # dark first, for the count
            gap = rest.length - lamp.dark_for(now, rest.length)
            opening = Step(max(gap, opening.length) / 1000, 0)
        self._lamp = lamp
        self._state = state
        self._steps = [opening] + list(look.steps)
        self._index = 0 if opening.length else 1
        self._before = 0  # the step that a fade starts from
        self._began = now  # the tick of the present step
        self.is_shown = False  # whether that has reached the light, so that its time runs
        self.rescale(scale)

    def rescale(self, scale: float) -> None:
        """Scale the brightness of all steps, from the next call of `advance` on."""
        self._values = [self._lamp.value_of(step, scale) for step in self._steps]
        self._due = 0  # ms into the step

    def advance(self, now: int) -> int:
        """Do what is due. Return the ms until more is, or -1 once the look has ended.

        A late call skips no step. Unless it is very late, it does not move the later ones either.
        """
        elapsed = clock.until(now, self._began) if self.is_shown else 0
        if 0 <= elapsed < self._due:
            return self._due - elapsed
        index, state = self._index, self._state
        step = self._steps[index]
        if not 0 <= elapsed < step.length:
            if index + 1 == len(self._steps) and self._finish_round(now):
                return -1
            elapsed -= step.length
            self._before = index
            self._index = index = index + 1 if index + 1 < len(self._steps) else 1
            self._due = 0
            self.is_shown = False
            step = self._steps[index]
            slack = 0 if state.rounds or state.look.is_code else _SLACK
            if elapsed < 0 or (elapsed > slack and 2 * elapsed > step.length):
                elapsed = 0
        value, due = self._values[index], step.length
        if step.fade and elapsed < due:
            due = self._fader.show(self._values[self._before], value, elapsed, due, now)
        else:
            self._lamp.show(value, now)
        if not self.is_shown:
            self._began = clock.later(now, -elapsed)
            self.is_shown = True
        self._due = due
        return due - elapsed if due > elapsed else 0

    def _finish_round(self, now: int) -> bool:
        """Count a round, and tell whether it was the last."""
        state = self._state
        if not state.look.repeats:
            self._fader.arrive(self._values[-1], now)
            return True
        if state.rounds:
            state.rounds -= 1
            state.active = state.rounds > 0
        return not state.active
