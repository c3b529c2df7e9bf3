"""What fades need: the blend of two colours, a white light, and whether the chip can run one."""

from micropython import const

from .. import core
from ..core import clock, curves
from .player import Lamp

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..core.device import Bank
    from ..white import White
    from .looks import Step


class Blend:
    """The way from one colour to another, in as many places as a channel has levels to pass."""

    def __init__(
        self, banks: "Sequence[Bank]", first: "Sequence[int]", last: "Sequence[int]"
    ) -> None:
        self._channels = list(zip(banks, first, last))
        changes = [end - start for _, start, end in self._channels]
        self.places = max(map(abs, changes))
        curved = not banks[0].is_linear(banks[0].device.cached)
        self._crosses = curved and min(changes) < 0 < max(changes)
        self._dims = curved and not (any(first) and any(last))

    def at(self, place: int) -> int:
        """Return the colour at a place. An exponential mapping needs more than a straight line."""
        value, share = 0, place / self.places
        for bank, first, last in self._channels:
            level = first + (last - first) * share
            if self._crosses and place < self.places:  # blend the currents, or it would go dark
                start, end = [each and curves.share(bank, each) for each in (first, last)]
                level = curves.position(bank, start + (end - start) * share)
            elif self._dims:  # equal steps keep the mix
                level = first - place if first else last and last - self.places + place
            value = value << 8 | min(max(int(level + 0.5), 0), 255)
        return value


class WhiteLamp(Lamp):
    """A warm and a cool string. Its value is its brightness, in 255ths."""

    light: "White"

    def value_of(self, step: Step, scale: float) -> int:
        return self.dimmed(255, step.brightness * scale)

    def present(self) -> int:
        white = self.light
        motions = [
            bank.motion for bank in self.banks if bank.motion and bank.motion.is_moving(clock.now())
        ]
        if not motions:
            return self.dimmed(255, white.brightness)
        total = sum([curves.current(each.bank, each.level(clock.now())) for each in motions])
        return self.dimmed(255, white._brightness_of(total)) if total else 0

    def stride(self) -> int:
        return 1

    def _value_at(self, place: int) -> int:
        return self._origin + (place if self._target > self._origin else -place)

    def _stage(self, value: int) -> None:
        self.light.brightness = value / 255

    def _write(self, old: int, value: int) -> None:
        self._stage(value)


def suits_chip(bank: "Bank", level: int, seconds: float) -> bool:
    """Tell whether the chip can fade a bank to a level, within a tenth of some seconds."""
    fades = core.fades
    motion = core.ramps.motion_of(bank)
    ramp = fades.ramp_to(motion, level)
    if (
        hasattr(motion, "rate_for")
        or seconds > ramp.setting.decode(0xFF)
        or fades.is_patterns(motion, ramp)
    ):
        return False
    real = ramp.setting.decode(fades.shared_code(motion, ramp, fades.code_for(motion, seconds)))
    return abs(real - seconds) <= seconds / 10
