"""The camera flash and torch of the LM3632A and LM3639A."""

from micropython import const

from .fields import FLAG, Field, Scale
from .settings import apply
from .together import refuse_if_held
from .units import check, converter, search, to_code

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_CURRENTS = const(0x06)  # torch in the high half, flash in the low
_CONFIG = const(0x07)
_IO_CONTROL = const(0x09)
_STROBE_EN = const(0x10)
_ENABLE = const(0x0A)
_FLASH_EN = const(0x02)
_FLASHING = const(0x06)  # with FLASH_MODE
_SLACK = 0.000003  # the error of a 30-bit float

_TIMEOUT = Scale("s", 0.032, 0.032, 31)


def claim(chip: "Any", kind: "Any", leds: "Any", max_current: float, settings: "Any") -> "Any":
    """Return a chip's flash, for LED 1 or for LEDs 1 and 2, with its settings applied."""
    for led in leds:
        check("flash LED number", led, 1, kind._LEDS)
    leds = tuple(sorted(leds)) or (1,)
    if leds not in ((1,), (1, 2)):
        raise ValueError("flash LEDs must be 1, or 1 and 2, not %r" % (leds,))
    with chip.together():
        flash = chip._claims.setdefault("flash", kind(chip, leds))
        if flash._leds != leds:
            raise ValueError("the flash has LEDs %r: claim the same, or reset()" % (flash._leds,))
        if kind._LEDS > 1:
            chip._stage(_ENABLE, 0x60, 0x40 if leds == (1,) else 0x60, _FLASHING)
        flash.max_current = max_current
        apply(flash, settings.items())
    return flash


class Flash:
    """A flash LED, or a pair. Currents are mA for each LED, and round down, as durations do."""

    _BITS = b"\x06"
    _bank = 0
    _LEDS: int
    _TORCH: Scale
    _TORCH_MASK: int
    _FLASH: Scale
    _STATUS = 0  # flags that tell about one flash, and are no fault

    tx = Field("tx", _IO_CONTROL, 0x04, FLAG)
    """Whether the TX pin drops a flash to its `fallback` current."""

    def __init__(self, chip: "Any", leds: "tuple[int, ...]") -> None:
        self._chip = chip
        self._leds = leds

    @property
    def max_current(self) -> float:
        """The most mA that torch or flash may give. Lowering it below an armed flash disarms."""
        limit = self._chip._claims["flash limit"]
        return max(self._step_below(limit, self._TORCH), self._step_below(limit, self._FLASH))

    @max_current.setter
    def max_current(self, limit: float) -> None:
        chip, torch, flash = self._chip, converter(self._TORCH), converter(self._FLASH)
        check("max_current", limit, torch(0), flash(15), "mA", _SLACK)
        chip._claims["flash limit"] = limit
        highest = to_code("max_current", min(limit, torch(15)), self._TORCH) << 4
        currents = chip._wanted[_CURRENTS]
        chip._stage(_CURRENTS, self._TORCH_MASK, min(currents & self._TORCH_MASK, highest))
        torch_is_on = chip._wanted[_ENABLE] & _FLASHING == _FLASH_EN
        if flash(currents & 15) > limit * (1 + _SLACK) and not torch_is_on:
            self._stage_mode(0, 0)
        chip._commit()

    @property
    def torch(self) -> float:
        """The steady current in mA; 0 is off. Setting it ends a flash and disarms STROBE."""
        read = self._chip._fetch
        if read(_ENABLE) & _FLASHING != _FLASH_EN or read(_IO_CONTROL) & _STROBE_EN:
            return 0
        return converter(self._TORCH)((read(_CURRENTS) & self._TORCH_MASK) >> 4)

    @torch.setter
    def torch(self, current: float) -> None:
        if current == 0 and not isinstance(current, bool):
            self.off()
        else:
            self._light_torch("torch", current, 0)

    @property
    def armed(self) -> bool:
        """Whether STROBE would light the LED. A flash disarms itself. Read-only."""
        read = self._chip._fetch
        return bool(read(_ENABLE) & _FLASH_EN and read(_IO_CONTROL) & _STROBE_EN)

    @property
    def firing(self) -> bool:
        """Whether a flash from `fire()` is still going on. Read-only."""
        return self._chip._fetch(_ENABLE) & _FLASHING == _FLASHING and not self.armed

    def fire(
        self, current: float, duration: float, *, fallback: "float | None" = None
    ) -> "tuple[float, float]":
        """Start one flash and return its real mA and seconds, without waiting for its end.

        TX and the input voltage monitor drop it to `fallback` mA: by default, the lowest torch.
        """
        return self._trigger(current, "duration", duration, fallback, 0)

    def arm(
        self, current: float, timeout: float, *, fallback: "float | None" = None
    ) -> "tuple[float, float]":
        """Let STROBE fire one flash, for as long as it is active or `timeout` seconds."""
        return self._trigger(current, "timeout", timeout, fallback, _STROBE_EN)

    def arm_torch(self, current: float) -> None:
        """Let STROBE switch a torch of `current` mA."""
        self._light_torch("current", current, _STROBE_EN)

    def off(self) -> None:
        """End the torch or a flash, and disarm STROBE."""
        self._stage_mode(0, 0)
        self._chip._commit()

    def _step_below(self, limit: float, scale: Scale) -> float:
        convert = converter(scale)
        steps = [convert(code) for code in range(16) if convert(code) <= limit * (1 + _SLACK)]
        return max(steps) if steps else 0

    def _code(self, name: str, current: float, scale: Scale, limit: float) -> int:
        convert = converter(scale)
        limit = min(limit, self._chip._claims["flash limit"])
        if limit * (1 + _SLACK) < convert(0):
            raise ValueError("%s starts at %g mA, above max_current" % (name, convert(0)))
        check(name, current, convert(0), min(limit, convert(15)), "mA", _SLACK)
        return search(name, current, convert, scale.spec[3], "mA", True)

    def _stage_mode(self, enable: int, strobe: int) -> None:
        """Stage off or torch. Any change of mode goes through off."""
        self._chip._stage(_IO_CONTROL, _STROBE_EN, strobe, _FLASHING)
        self._chip._stage(_ENABLE, _FLASHING, enable, _FLASHING)

    def _light_torch(self, name: str, current: float, strobe: int) -> None:
        code = self._code(name, current, self._TORCH, 1500)
        self._chip._stage(_CURRENTS, self._TORCH_MASK, code << 4)
        self._stage_mode(_FLASH_EN, strobe)
        self._chip._commit()

    def _trigger(
        self, current: float, name: str, seconds: float, fallback: "float | None", strobe: int
    ) -> "tuple[float, float]":
        chip = self._chip
        refuse_if_held(chip, "a flash")
        flash = self._code("current", current, self._FLASH, 1500)
        current = converter(self._FLASH)(flash)
        torch = 0 if fallback is None else self._code("fallback", fallback, self._TORCH, current)
        timeout = to_code(name, seconds, _TIMEOUT, down=True)

        self._stage_mode(0, strobe)
        chip._stage(_CURRENTS, 0xFF, torch << 4 | flash)
        chip._stage(_CONFIG, 0x1F, timeout)
        chip._commit()
        chip._collect_flags()  # after a fault, the chip fires only once they are read
        chip._flags &= ~self._STATUS
        enable = chip._read(_ENABLE)
        try:
            chip._write(_ENABLE, enable | _FLASHING)
        except OSError:  # the byte may have arrived all the same
            chip._write(_ENABLE, enable & ~_FLASHING)
            raise
        return current, converter(_TIMEOUT)(timeout)
