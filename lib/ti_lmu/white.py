"""A warm and a cool string as one white light.

Each string keeps within its share of `max_current`. So at one warmth no ramp and no order of
writes can pass the limit, and a new warmth need only take one string down before the other rises.
"""

import math

from micropython import const

from . import core
from .core import check, clock, curves
from .core.device import wait
from .core.settings import darken, of
from .core.transaction import Transaction, assign, defer, part, write_first

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .core import Part
    from .core.device import Bank, Device

    Plan = list[tuple[int, int]]  # for each string, its level and its full-scale code
    Scales = Sequence[int | None]  # for each string, a full-scale code if it is not free

_STEPS = const(25)  # from cool to warm: the total dips by one of them while it moves
_LEAST = 0.001  # the brightness of the dimmest light
_NUDGE = 1.000003  # outweighs the error of a 30-bit float


def claim(
    device: "Device", kind: "type[Bank]", warm: int, cool: int, max_current: "float | None"
) -> "White":
    """Return the white light on two strings, the same each time. What is lit stays as it is."""
    if warm == cool:
        raise core.errors.must_be("warm and cool", "two different strings", (warm, cool))
    with Transaction(device, True):
        owned = {bank.outputs: bank.light for bank in device.banks if type(bank) is kind}
        lights = [
            (type(string) is int and owned.get((string,))) or device.claim(kind, (string,), {})
            for string in (warm, cool)
        ]
        white = part(device, (White, warm, cool), lambda: White(lights))
        if max_current is None:
            inherited = device.found and (warm,) not in owned
            found = max([curves.full_scale(bank) for bank in white._banks])
            max_current = found if inherited else kind.MAX_CURRENT
        white.max_current = max_current
    return white


def _is_moving(bank: "Bank") -> bool:
    return bool(bank.motion and bank.motion.is_moving(clock.now()))


def _is_astray(bank: "Bank") -> bool:
    return bool(bank.motion and bank.motion.goal != bank.level(bank.device.previous))


def _glow(bank: "Bank") -> float:
    """Return about the mA that a string has at this moment of any ramp."""
    read = bank.device.previous
    level = bank.motion.level(clock.now()) if bank.motion else bank.level(read)
    return curves.current(bank, level, read)


class White:
    """One light with a brightness and a warmth. A chip's `white()` returns it."""

    def __init__(self, lights: "Sequence[Part]") -> None:
        self._light = lights[0]  # which is released if the claim fails
        self._banks = tuple([light._bank for light in lights if light._bank])
        self._limits = [of(bank, "max_current") for bank in self._banks]
        self._dimmest = curves.share(self._banks[0], self._banks[0].DIMMEST, lambda register: 0)
        self._top = -1  # the full-scale code of max_current
        warm, cool = self._currents()
        # What was asked for, and is kept in the dark
        self._brightness = 1.0
        self._warmth = warm / (warm + cool) if warm + cool else 0.5
        # What the strings were last given. A bus error, or a string's own light, can change them.
        self._plan = self._present()
        self._mix = self._warmth

    def __repr__(self) -> str:
        warm, cool = [core.errors.pins(bank.PIN, bank.outputs) for bank in self._banks]
        return "<White: %s warm, %s cool>" % (warm, cool)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            raise core.errors.no_member(self, name)

    @property
    def _device(self) -> "Device":
        return self._light._device

    @property
    def max_current(self) -> float:
        """The most mA of both strings together, rounded down to a step of the chip."""
        return self._limits[0].decode(self._top)

    @max_current.setter
    def max_current(self, limit: float) -> None:
        device, top = self._device, self._limits[0].encode(limit)
        total, fits = sum(self._currents()), True
        with Transaction(device):
            if top != self._top:
                assign(device, self, "_top", top)
                if total:
                    assign(device, self, "_brightness", self._brightness_of(total))
            known = self._plan == self._present()
            for setting, (level, scale) in zip(self._limits, self._present()):
                if level:
                    fits = fits and scale <= top
                elif scale != min(setting.code(device.previous), top):
                    setting.stage(min(setting.code(device.previous), top))
            if known:
                assign(device, self, "_plan", self._present())
            if not fits or total > self.max_current * _NUDGE:
                self._show(self._brightness_of(total), self._warmth, False)

    @property
    def brightness(self) -> float:
        """0.0 to 1.0, in steps that look even. Any value above 0 is lit."""
        return self._last_brightness() if self.is_lit else 0.0

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self._show(check("brightness", brightness, 0, 1, "of full"), self._warmth, True)

    @property
    def current(self) -> float:
        """Nominal mA of both strings together."""
        read = self._device.fetch
        return sum([curves.current(bank, bank.level(read), read) for bank in self._banks])

    @current.setter
    def current(self, current: float) -> None:
        current = check("current", current, 0, self.max_current, "mA")
        self.brightness = self._brightness_of(current) if 2 * current > self._total(0) else 0

    @property
    def warmth(self) -> float:
        """The warm string's share of the current: 0.0 is cool, and 1.0 is warm."""
        warm, cool = self._currents()
        return warm / (warm + cool) if self._is_disturbed() else self._warmth

    @warmth.setter
    def warmth(self, warmth: float) -> None:
        warmth = check("warmth", warmth, 0, 1, "of full")
        device = self._device
        if not any(self._currents()):
            assign(device, self, "_warmth", warmth)
            device.commit()
        elif device.depth or not device.is_awake():
            self._show(self._last_brightness(), warmth, False)
        elif warmth == self._warmth and not self._is_disturbed():
            device.commit()
        else:
            self._shift(warmth)

    @property
    def is_lit(self) -> bool:
        """Whether either string is lit. Read-only."""
        return self.current > 0

    def on(self) -> None:
        """Light at full brightness."""
        self.brightness = 1

    def off(self) -> None:
        """Go dark."""
        self.brightness = 0

    def toggle(self, last: bool = True) -> None:
        """Go dark if lit, else light as it was before; or without `last`, at full brightness."""
        self.brightness = 0 if self.is_lit else self._last_brightness() if last else 1

    def fade(self, brightness: float, time: float) -> float:
        """Let the chip move to `brightness` (0 to 1) in `time` seconds. Return the real seconds."""
        brightness = check("brightness", brightness, 0, 1, "of full")
        device, warmth = self._device, self._warmth
        core.fades.code_for(core.ramps.motion_of(self._banks[0]), time)  # fails before any write
        start = self._showing()
        scales = self._scales_between(start, brightness)
        if start and brightness and not device.depth:
            for bank, (level, present), scale in zip(self._banks, self._present(), scales):
                if level and (scale not in (None, present) or bank.is_linear(device.cached)):
                    self._hold(start, [warmth], scales)
                    break
        return self._fade(brightness, time, scales)

    # From a brightness and a warmth to levels

    def _total(self, brightness: float) -> float:
        """Return the mA of a lit brightness. A static full scale cannot be lowered for it."""
        limit = self._limits[0]
        least = limit.decode(self._top if limit.field.static else 0) * self._dimmest
        return least * math.pow(self.max_current / least, brightness)

    def _brightness_of(self, current: float) -> float:
        least = self._total(0)
        return min(max(math.log(current / least) / math.log(self.max_current / least), _LEAST), 1)

    def _plan_for(self, brightness: float, warmth: float, scales: "Scales") -> "Plan":
        """Give the weaker string its share as nearly as it can take it, and the other the rest."""
        plan = [(0, limit.code()) for limit in self._limits]
        if brightness:
            total = self._total(brightness)
            weak = int(warmth >= 0.5)
            share = 1 - warmth if weak else warmth
            level, scale, given = self._nearest(total * share, share, scales[weak])
            if given <= 2 * total * share and total - given >= 0.75 * self._total(0):
                plan[weak] = level, scale
                total -= given
            plan[1 - weak] = self._nearest(total, 1 - share, scales[1 - weak])[:2]
        return plan

    def _nearest(
        self, current: float, share: float, scale: "int | None"
    ) -> "tuple[int, int, float]":
        """Return a string's level, full-scale code and real mA, within its share of the limit."""
        bank, limit = self._banks[0], self._limits[0]
        if scale is None:  # it is lowered only below the dimmest level, where that needs no dip
            wanted = max(current / self._dimmest + 0.375, limit.decode(0))  # half a step more
            scale = self._top if limit.field.static or wanted > 30 else limit.encode(wanted)
            scale = min(scale, self._top)
        full = limit.decode(scale)
        level = min(int(curves.position(bank, min(current / full, 1)) + 0.5), bank.top)
        ceiling = self.max_current * share * _NUDGE
        while level > bank.DIMMEST and full * curves.share(bank, level) > ceiling:
            level -= 1
        level = max(level, bank.DIMMEST)
        return level, scale, full * curves.share(bank, level)

    def _scales_between(self, start: float, goal: float) -> "Scales":
        """Return full-scale codes that serve all through a fade, since they have no ramp."""
        scales: list[int | None] = []
        ends = [self._total(each) for each in (start, goal) if each] or [self.max_current]
        floor = self.max_current * self._dimmest
        for limit, share in zip(self._limits, (self._warmth, 1 - self._warmth)):
            low = limit.encode(max(self.max_current * share + 0.8, limit.decode(0)))
            may_lower = min(ends) * share < floor and not (start and self._device.depth)
            if max(ends) * share < floor:
                scales.append(None)
            elif share <= 0.25 and not limit.field.static and (may_lower or limit.code() == low):
                scales.append(min(low, self._top))  # so that it can follow the stronger one down
            else:
                scales.append(self._top)
        return scales

    # From levels to the chip

    def _show(
        self, brightness: float, warmth: float, wake: bool, scales: "Scales" = (None, None)
    ) -> None:
        device = self._device
        with Transaction(device):
            stays_asleep = not (wake or device.is_awake())
            for bank, level in zip(self._banks, self._prepare(brightness, warmth, scales)):
                if level and stays_asleep:
                    bank.stage_code(level)
                    device.stage(device.ENABLE, bank.bit, 0xFF)
                else:
                    bank.stage_level(level)
            assign(device, self, "_plan", self._present())

    def _fade(self, brightness: float, time: float, scales: "Scales") -> float:
        with Transaction(self._device):
            levels = self._prepare(brightness, self._warmth, scales)
            seconds = core.fades.fade(self._banks, levels, time)
            assign(self._device, self, "_plan", self._present())
        return seconds

    def _prepare(self, brightness: float, warmth: float, scales: "Scales") -> "list[int]":
        """Stage all that a light needs but its levels, and return those."""
        device = self._device
        assign(device, self, "_warmth", warmth)
        assign(device, self, "_brightness", brightness or self._last_brightness())
        if not brightness:
            return [0, 0]
        unknown = self._plan != self._present()
        for bank in self._banks:
            if unknown or bank.is_linear(device.cached):
                darken(bank)
        for bank in self._banks:
            if bank.is_linear(device.cached):
                core.claims.stage_mapping(bank, False)
        plan = self._plan_for(brightness, warmth, scales)
        for limit, (_, scale) in zip(self._limits, plan):
            if scale != limit.code():
                limit.stage(scale)
        defer(device, self, lambda: self._order(warmth))
        return [level for level, _ in plan]

    def _order(self, warmth: float) -> None:
        """Have a string down first if it gives up some of its share, or its full scale rises."""
        device, change = self._device, warmth - self._mix
        lit = any(self._currents())
        if lit:
            assign(device, self, "_mix", warmth)
        else:  # it goes dark after all, with the mix that it has
            warmth, change = self._mix, 0
        if not device.is_awake():
            return
        # A commit that failed may have left an order of its own, or a ramp that nobody follows.
        unfinished = bool(device.steps) or any(map(_is_astray, self._banks))
        shares = (warmth, change), (1 - warmth, -change)
        for bank, limit, (share, gain) in zip(self._banks, self._limits, shares):
            if unfinished or (
                _is_moving(bank) and _glow(bank) >= self.max_current * share * _NUDGE
            ):
                darken(bank)
            elif gain < 0 or limit.code() > limit.code(device.previous):
                falls = bank.level(device.cached) < bank.level(device.previous)
                if _is_moving(bank) or (falls and bank.motion and bank.motion.asked > 0):
                    darken(bank)
                elif falls:
                    core.flares.lower_first(bank)
                else:  # one of the shortest ramps may still be on its way down
                    write_first(device, wait)
        if not lit and any([device.paused & bank.bit for bank in self._banks]):
            for bank in self._banks:  # they may share the shutdown ramp
                darken(bank)

    def _shift(self, warmth: float) -> None:
        """Move current between the strings in small steps. A fade waits, and then goes on."""
        goal, now, left = self._last_brightness(), clock.now(), 0
        for bank in self._banks:
            if bank.motion and bank.motion.is_moving(now):
                left = max(left, bank.motion.duration - clock.until(now, bank.motion.began))
        low, high = sorted((self._warmth, warmth))
        way = [step / _STEPS for step in range(_STEPS) if low < step / _STEPS < high]
        way = sorted([low, high] + way, reverse=warmth < high)
        self._hold((left and self._showing()) or goal, way, (None, None))
        if left:
            self.fade(goal, left / 1000)

    def _hold(self, brightness: float, warmths: "Sequence[float]", scales: "Scales") -> None:
        """Show one brightness at each warmth in turn, with no ramps."""
        device, crisp = self._device, self._banks[0].crisp
        if any(map(_is_moving, self._banks)):
            self._fade(brightness, 0, [limit.code() for limit in self._limits])
        try:
            for bank in self._banks:
                bank.crisp = True
            if device.ramps:
                device.commit()  # takes the user's ramps out of the way
            for warmth in warmths:
                self._show(brightness, warmth, True, scales)
        finally:
            for bank in self._banks:
                bank.crisp = crisp
        if device.ramps:
            device.commit()

    # From the cache back. Sleep makes no difference to it.

    def _present(self) -> "Plan":
        read = self._device.cached
        enabled = read(self._device.ENABLE)
        return [
            (enabled & bank.bit and bank.code(read), limit.code())
            for bank, limit in zip(self._banks, self._limits)
        ]

    def _currents(self) -> "list[float]":
        return [curves.current(bank, code) for bank, (code, _) in zip(self._banks, self._present())]

    def _is_disturbed(self) -> bool:
        return self._plan != self._present() and any(self._currents())

    def _last_brightness(self) -> float:
        """Return the brightness that was asked for, unless the strings are now far from it."""
        if self._is_disturbed():
            total = sum(self._currents())
            if not 0.9 < total / self._total(self._brightness) < 1.1:
                return self._brightness_of(total)
        return self._brightness

    def _showing(self) -> float:
        """Return about the brightness that the light has at this moment of any ramp."""
        total = sum(map(_glow, self._banks)) if self._device.is_awake() else 0
        return total and self._brightness_of(total)
