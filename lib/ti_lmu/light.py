"""A light: the outputs on one bank, and their brightness."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .fields import Field


class Light:
    """Outputs that light as one. A chip's `backlight()` or `indicator()` returns it."""

    _PIN: str  # the outputs' name in the datasheet, without the number
    _BITS: bytes  # each bank's bit in the enable register
    # One row for each output: register, mask, bank for code 0, bank for code 1.
    # With a two-bit mask the code is the bank; with none, the output cannot move.
    _ROUTES: bytes
    _FEEDBACK: bytes  # register, and the bit of output 1
    _CURVE: str  # the exponential mapping's module in ti_lmu.tables
    _mapping: "Field"
    max_current: "Any"

    _PATTERNS = 0  # the pattern enable register, if the banks have pattern engines
    _PATTERN_BITS: bytes  # each bank's bit in it
    _FULL = 255  # the highest code that the brightness register takes
    _DIMMEST = 1  # the lowest lit code that `brightness` and `current` choose
    _LEVELS: "Any" = None  # each bank's brightness register; for 11 bits, the MSB
    _register: "Any"  # this light's; a property where it depends on the mapping
    _top: "Any"  # max_level; a property where it depends on the mapping or on max_current

    def __init__(self, chip: "Any", bank: int, outputs: "tuple[int, ...]") -> None:
        self._chip = chip
        self._bank = bank
        self._bit = self._BITS[bank]
        self._outputs = outputs
        # What `level` needs lives on the instance, where MicroPython finds it fastest.
        self._wide = self._FULL > 255
        if self._LEVELS:
            self._register = self._LEVELS[bank]
        if self._FULL == 255:
            self._top = 255

    @property
    def level(self) -> int:
        """The chip's brightness code, 0 (dark) to `max_level`. Setting it allocates nothing."""
        return self._get_level(self._chip._fetch)

    @level.setter
    def level(self, level: int) -> None:
        chip = self._chip
        if chip._steady & self._bit and type(level) is int and 0 < level <= self._top:
            register = self._register
            if self._wide:
                chip._write(register - 1, level & 7)
                chip._wanted[register - 1] = level & 7
                level >>= 3
            buffer = chip._buffer  # Chip._write, without the cost of a call
            buffer[0] = level
            chip._bus.writeto_mem(chip._address, register, buffer)
            chip._wanted[register] = level
        elif type(level) is int and 0 <= level <= self._top:
            self._stage_level(level)
            chip._commit()
        else:
            from .units import check

            check("level", level, 0, self._top)

    @property
    def max_level(self) -> int:
        """The highest `level` that keeps within `max_current`. Read-only."""
        return self._top

    @property
    def brightness(self) -> float:
        """0.0 to 1.0 along the mapping. Any value above 0 is lit."""
        return min(self.level / self._top, 1.0)

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self.level = self._level_for("brightness", brightness)

    @property
    def current(self) -> float:
        """Nominal mA in each LED or string, at 100 % PWM. Set to the nearest code."""
        from .curves import curve

        return curve(self)(self.level)

    @current.setter
    def current(self, current: float) -> None:
        from .curves import level_for

        self.level = level_for(self, current)

    @property
    def mapping(self) -> str:
        """`"exponential"` or `"linear"`. Claim the outputs again to change it."""
        return self._mapping

    def on(self) -> None:
        """Light at full brightness."""
        self.level = self._top

    def off(self) -> None:
        """Go dark."""
        self.level = 0

    def _level_for(self, name: str, brightness: float) -> int:
        if not (isinstance(brightness, float) and 0 <= brightness <= 1):
            from .units import check

            check(name, brightness, 0, 1, "of full")
        return max(round(brightness * self._top), self._DIMMEST) if brightness else 0

    def _get_level(self, read: "Any") -> int:
        if not read(self._chip._ENABLE) & self._bit:
            return 0
        register = self._register
        if self._wide:
            return read(register) << 3 | read(register - 1) & 7
        return read(register) & self._FULL

    def _stage_level(self, level: int) -> None:
        if self._PATTERNS:
            self._chip._stage(self._PATTERNS, self._PATTERN_BITS[self._bank], 0, self._bit)
        # Going dark leaves the code alone, so that a shutdown ramp starts from it.
        if level:
            self._stage_code(level)
        self._chip._stage(self._chip._ENABLE, self._bit, 0xFF if level else 0)

    def _stage_code(self, level: int) -> None:
        register = self._register
        if self._wide:
            self._chip._stage(register - 1, 0xFF, level & 7)
            level >>= 3
        self._chip._stage(register, 0xFF, level)
