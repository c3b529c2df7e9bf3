"""A warm and a cool string as one white light."""

import math

from micropython import const

from . import core
from .core import check, curves
from .core.settings import darken, of
from .core.transaction import Transaction, assign, defer, part

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .core.cache import Read
    from .core.device import Bank, Device

    Plan = tuple[tuple[int, int], ...]  # for each string, its level and its full-scale code

_SHIFT = 0.04  # the most warmth that one step moves, and so the most that the total dips
_LEAST = 0.001  # the brightness of the dimmest light


def claim(
    device: "Device", kind: "type[Bank]", warm: int, cool: int, max_current: "float | None"
) -> "White":
    """Return the white light on two strings, the same each time. What is lit stays as it is."""
    if warm == cool:
        raise core.errors.must_be("warm and cool", "two different strings", (warm, cool))
    with Transaction(device, True):
        claimed = {bank.outputs: bank for bank in device.banks if type(bank) is kind}
        inherited = device.found and (warm,) not in list(claimed)
        banks = [
            (type(string) is int and claimed.get((string,)))
            or device.claim(kind, (string,), {})._bank
            for string in (warm, cool)
        ]
        white = part(device, (White, warm, cool), lambda: White(tuple(banks)))  # type: ignore[arg-type]
        if max_current is None:
            found = max([curves.full_scale(bank) for bank in white._banks])
            max_current = found if inherited else kind.MAX_CURRENT
        white.max_current = max_current
    return white


class White:
    """One light with a brightness and a warmth. A chip's `white()` returns it."""

    def __init__(self, banks: "tuple[Bank, ...]") -> None:
        self._banks = banks
        self._lights = [bank.light for bank in banks]
        self._top = 0  # the full-scale code of max_current
        # The plan that was last lit gives `_brightness` and `_warmth`.
        self._plan: Plan = ()
        self._brightness = 1.0
        self._warmth = 0.5

    def __repr__(self) -> str:
        warm, cool = [core.errors.pins(bank.PIN, bank.outputs) for bank in self._banks]
        return "<White: %s warm, %s cool>" % (warm, cool)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            raise core.errors.no_member(self, name)

    @property
    def _device(self) -> "Device":
        return self._lights[0]._device  # type: ignore[union-attr]

    @property
    def max_current(self) -> float:
        """The most mA of both strings together, rounded down to a step of the chip."""
        return of(self._banks[0], "max_current").decode(self._top)

    @max_current.setter
    def max_current(self, limit: float) -> None:
        device = self._device
        top = of(self._banks[0], "max_current").encode(limit)
        currents = self._currents(device.cached, True)
        with Transaction(device):
            self._recall()
            assign(device, self, "_top", top)
            for bank, current in zip(self._banks, currents):
                if bank.is_linear(device.cached):
                    device.claim(type(bank), bank.outputs, {"max_current": limit})
                elif not current:
                    of(bank, "max_current").stage(top)
            if any(currents):
                assign(
                    device,
                    self,
                    "_warmth",
                    self._warmth if self._plan else currents[0] / sum(currents),
                )
                self._stage(self._brightness_of(sum(currents)), self._warmth)

    @property
    def brightness(self) -> float:
        """0.0 to 1.0, in steps that look even. Any value above 0 is lit."""
        self._recall()
        return self._brightness if self.is_lit else 0.0

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        brightness = check("brightness", brightness, 0, 1, "of full")
        self._recall()
        self._show(brightness, self._warmth)

    @property
    def current(self) -> float:
        """Nominal mA of both strings together."""
        return sum(self._currents(self._device.fetch, False))

    @current.setter
    def current(self, current: float) -> None:
        current = check("current", current, 0, self.max_current, "mA")
        self.brightness = self._brightness_of(current) if 2 * current > self._least() else 0

    @property
    def warmth(self) -> float:
        """The warm string's share of the current: 0.0 is cool, and 1.0 is warm."""
        self._recall()
        return self._warmth

    @warmth.setter
    def warmth(self, warmth: float) -> None:
        warmth = check("warmth", warmth, 0, 1, "of full")
        device = self._device
        self._recall()
        if not any(self._currents(device.cached, True)):
            assign(device, self, "_warmth", warmth)
        elif device.depth or not device.is_awake():
            with Transaction(device):
                self._stage(self._brightness, warmth)
        else:
            self._shift(warmth)

    @property
    def is_lit(self) -> bool:
        """Whether either string is lit. Read-only."""
        read = self._device.fetch
        return any(bank.level(read) for bank in self._banks)

    def on(self) -> None:
        """Light at full brightness."""
        self.brightness = 1

    def off(self) -> None:
        """Go dark."""
        self.brightness = 0

    def toggle(self, last: bool = True) -> None:
        """Go dark if lit, else light as it was before; or without `last`, at full brightness."""
        self._recall()
        self.brightness = 0 if self.is_lit else self._brightness if last else 1

    def fade(self, brightness: float, time: float) -> float:
        """Let the chip move to `brightness` (0 to 1) in `time` seconds. Return the real seconds."""
        brightness = check("brightness", brightness, 0, 1, "of full")
        device = self._device
        self._recall()
        # The full-scale current has no ramp, so it is lowered only under a light that is that dim.
        lowered = all([scale < self._top or not level for level, scale in self._present()])
        plan = self._plan_for(brightness, self._warmth, lowered)
        with Transaction(device):
            self._stage_scales(plan)
            seconds = core.fades.fade(self._banks, [level for level, _ in plan], time)
            self._remember(brightness, self._warmth)
        return seconds

    # From a brightness and a warmth to the registers

    def _least(self) -> float:
        """Return the mA of the dimmest light. A static full scale cannot be lowered for it."""
        bank = self._banks[0]
        limit = of(bank, "max_current")
        return limit.decode(self._top if limit.field.static else 0) * curves.share(
            bank, bank.DIMMEST
        )

    def _brightness_of(self, current: float) -> float:
        least = self._least()
        return min(max(math.log(current / least) / math.log(self.max_current / least), _LEAST), 1)

    def _plan_for(self, brightness: float, warmth: float, may_lower: bool) -> "Plan":
        """Give the weaker string its share as nearly as it can take it, and the other the rest."""
        if not brightness:
            return tuple([(0, scale) for _, scale in self._present()])
        most, least = self.max_current, self._least()
        total = least * math.pow(most / least, brightness)
        share, weak = (warmth, 0) if warmth < 0.5 else (1 - warmth, 1)
        bank = self._banks[weak]
        limit = of(bank, "max_current")
        weaker = self._nearest(total * share, most * share, may_lower)
        given = limit.decode(weaker[1]) * curves.share(bank, weaker[0])
        if 2 * total * share < given or total - given < 0.75 * least:
            weaker, given = (0, limit.code()), 0
        ceiling = min(most * (1 - share), most - given)
        stronger = self._nearest(total - given, ceiling, may_lower and not limit.field.static)
        return (stronger, weaker) if weak else (weaker, stronger)

    def _nearest(self, current: float, ceiling: float, may_lower: bool) -> "tuple[int, int]":
        """Return a string's level and full-scale code. Only below the dimmest level is that lowered."""
        bank, most = self._banks[0], self.max_current
        dimmest = curves.share(bank, bank.DIMMEST)
        if current < most * dimmest:
            half_step = 0.375  # a limit rounds down, and this is to be the nearest
            limit = max(current / dimmest + half_step, 5)
            scale = of(bank, "max_current").encode(limit) if may_lower else self._top
            return bank.DIMMEST, min(scale, self._top)
        level = min(int(curves.position(bank, current / most) + 0.5), bank.top)
        while level > bank.DIMMEST and most * curves.share(bank, level) > ceiling * 1.000003:
            level -= 1
        return max(level, bank.DIMMEST), self._top

    def _show(self, brightness: float, warmth: float) -> None:
        device = self._device
        try:
            with Transaction(device):
                self._stage(brightness, warmth, True)
        except OSError:  # whatever part of it arrived, the warmth is the one that was asked for
            self._plan = self._present()
            raise

    def _shift(self, warmth: float) -> None:
        """Move current between the strings in small steps, with no ramps, to keep the total level."""
        start, crisp = self._warmth, self._banks[0].crisp
        count = int(abs(warmth - start) / _SHIFT) + 1
        try:
            for bank in self._banks:
                bank.crisp = True
            self._show(self._brightness, start)
            for step in range(count - 1, -1, -1):
                self._show(self._brightness, warmth + (start - warmth) * step / count)
        finally:
            for bank in self._banks:
                bank.crisp = crisp
        self._device.commit()  # gives the user's ramps back

    def _stage(self, brightness: float, warmth: float, asked: bool = False) -> None:
        """Stage a light so that, if one string rises, the other falls before it."""
        device, plan = self._device, self._plan_for(brightness, warmth, True)
        asleep = not (asked or device.is_awake())
        self._stage_scales(plan)
        for bank, (level, _), (present, _) in zip(self._banks, plan, self._present()):
            if level and asleep:  # with no wake
                bank.stage_code(level)
                device.stage(device.ENABLE, bank.bit, 0xFF)
            elif asked or level != present:
                bank.stage_level(level)
        defer(device, self._banks, self._order)
        self._remember(brightness, warmth)

    def _stage_scales(self, plan: "Plan") -> None:
        for bank, (_, scale) in zip(self._banks, plan):
            limit = of(bank, "max_current")
            if scale != limit.code():
                limit.stage(scale)

    def _order(self) -> None:
        device = self._device
        before, after = [self._currents(read, False) for read in (device.previous, device.cached)]
        for place, bank in enumerate(self._banks):
            rising = self._banks[1 - place]
            if after[place] < before[place] and after[1 - place] > before[1 - place]:
                core.flares.lower_first(bank)
            elif bank.motion and bank.motion.duration and after[1 - place] > before[1 - place]:
                if bank.motion.origin > bank.motion.goal and rising.motion:  # it is still falling
                    darken(bank)

    # From the registers back

    def _present(self) -> "Plan":
        device = self._device
        enabled = device.cached(device.ENABLE)
        return tuple(
            [
                (
                    enabled & bank.bit and bank.code(device.cached),
                    of(bank, "max_current").code(),
                )
                for bank in self._banks
            ]
        )

    def _currents(self, read: "Read", also_asleep: bool) -> "list[float]":
        enabled = read(self._device.ENABLE) if also_asleep else 0
        return [
            curves.current(bank, bank.code(read) if enabled & bank.bit else bank.level(read), read)
            for bank in self._banks
        ]

    def _remember(self, brightness: float, warmth: float) -> None:
        device = self._device
        assign(device, self, "_warmth", warmth)
        if brightness:
            assign(device, self, "_brightness", brightness)
            assign(device, self, "_plan", self._present())

    def _recall(self) -> None:
        """Take the brightness and the warmth from the chip, if others have set the strings."""
        if self._plan and self._plan != self._present():
            warm, cool = self._currents(self._device.cached, True)
            if warm + cool:
                self._remember(self._brightness_of(warm + cool), warm / (warm + cool))
