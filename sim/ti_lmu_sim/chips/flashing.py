"""What the virtual LM3632A and LM3639A share: the flash state machine and its flags."""

from typing import ClassVar, NamedTuple

from ..clock import Clock
from ..led import Curve
from ..motion import Ramp
from .base import VirtualChip

FLAGS = 0x0B
THERMAL, TIMEOUT, LED_SHORT, TX, LOW_INPUT, OUTPUT_SHORT, OPEN_LED = (1 << bit for bit in range(7))


class FlashEvent(NamedTuple):
    """A time in seconds at which flash mode began, and its mA for each LED."""

    time: float
    current: float


class FlashSettings(NamedTuple):
    """The flash's registers and pins, in mA, seconds and V."""

    leds: tuple[str, ...]
    flash_mode: bool
    torch: float
    flash: float
    timeout: float
    strobe_active: bool
    tx_active: bool
    threshold: float  # 0 if the input voltage monitor is off
    low_input_stops: bool


class FlashingChip(VirtualChip):
    """A chip with a camera flash. `flashes` lists every entry into flash mode."""

    ENABLE_PIN = "EN"
    BANKS = "a"
    NEEDS_EDGE: ClassVar[bool]  # STROBE that is active already starts nothing
    FLAGS_TIMEOUT: ClassVar[bool]
    STOPPING_FLAGS: ClassVar[int]  # faults that clear FLASH_EN

    def __init__(self, clock: Clock, address: int | None = None, seed: int | None = 0) -> None:
        self.flashes: list[FlashEvent] = []
        super().__init__(clock, address, seed)

    @property
    def is_armed(self) -> bool:
        """Whether it is flashing, or waits for STROBE to do so."""
        return bool(self["flash_en"]) and self._flash_settings().flash_mode

    def _flash_settings(self) -> FlashSettings:
        raise NotImplementedError

    def _reset(self) -> None:
        super()._reset()
        self._flash_ends: float | None = None
        self._dimmed = False
        self._strobe_was = self._triggered = False

    def _read(self, register: int) -> int:
        value = super()._read(register)
        if register in self.FLAG_REGISTERS and value:
            self.registers[register] = 0
            self._refresh()
        return value

    def _write(self, register: int, old: int, new: int) -> None:
        blocked = self.registers[FLAGS] & (self.STOPPING_FLAGS | LOW_INPUT)
        if register == 0x0A and new & ~old & 0x02 and blocked:
            advice = "after a fault, read the flags before enabling the flash"
            if "read_flags" in self.RULES:
                self.report("read_flags", advice)
                new &= ~0x02
            else:  # inferred from the LM3632A and from other drivers
                self.note(advice)
        super()._write(register, old, new)

    def _refresh_flash(self) -> None:
        settings = self._flash_settings()
        if self.hot:
            self.registers[FLAGS] |= THERMAL
        current = self._flash_current(settings)
        for name, led in self.leds.items():
            if name in self.SINGLES:
                flows = name in settings.leds and not led.is_open
                led.record(Ramp(target=current if flows else 0), Curve())

    def _flash_current(self, settings: FlashSettings) -> float:
        edge = settings.strobe_active and not (self._strobe_was and self.NEEDS_EDGE)
        self._strobe_was = settings.strobe_active
        self._triggered = bool(self["flash_en"]) and (
            not self["strobe_en"] or edge or (self._triggered and settings.strobe_active)
        )
        if not self._triggered or self._faulted(settings):
            if self._triggered or self._flash_ends is not None:
                self._end_flash()
            return 0
        if not settings.flash_mode:
            self._flash_ends = None
            return settings.torch
        if self._flash_ends is None:
            self._flash_ends, self._dimmed = self.clock.now + settings.timeout / self.rate, False
            self.flashes.append(FlashEvent(self.clock.now, settings.flash))
            self.clock.at(self._flash_ends, self._refresh)
        if self.clock.now >= self._flash_ends:
            self.registers[FLAGS] |= TIMEOUT * self.FLAGS_TIMEOUT
            self._end_flash()
            return 0
        if self.vin < settings.threshold and not self._dimmed:
            self.registers[FLAGS] |= LOW_INPUT
            self._dimmed = True
            if settings.low_input_stops:
                self._end_flash()
                return 0
        if settings.tx_active:
            self.registers[FLAGS] |= TX
        return settings.torch if self._dimmed or settings.tx_active else settings.flash

    def _faulted(self, settings: FlashSettings) -> bool:
        flags = THERMAL * self.hot
        for name in settings.leds:
            led = self.leds[name]
            flags |= OPEN_LED if led.is_open else LED_SHORT if led.fault else 0
        self.registers[FLAGS] |= flags
        return bool(flags & self.STOPPING_FLAGS)

    def _end_flash(self) -> None:
        """Clear the enable bit. The mode bit stays, which is the trap for drivers."""
        self._set("flash_en", 0)
        self._flash_ends, self._triggered = None, False
