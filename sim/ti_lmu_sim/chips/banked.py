"""What the virtual LM3633 and LM3533 share: control banks, patterns, the pump, fault tests."""

from typing import ClassVar

from ..led import LED, Curve
from ..motion import Pattern, RampTimes
from .base import VirtualChip

RAMP_SECONDS = (0.002048, *(0.262144 * 2**step for step in range(8)))
RAMP_SECONDS += tuple(8.388608 * multiple for multiple in (5, 6, 7, 8, 10, 12, 14))
PUMP_VOLTS = 4.4
TEST_TIME = 0.004


def pattern_seconds(code: int) -> float:
    """Return a pattern's delay, high or low time."""
    if code <= 0x3C:
        return (code + 1) * 0.016384
    if code <= 0x7F:
        return 0.999424 + (code - 0x3C) * 0.131072
    return 9.781248 + (code - 0x7F) * 0.524288


class BankedChip(VirtualChip):
    """A chip whose sinks are assigned to control banks."""

    FEEDBACK: ClassVar[str]  # the end of the name of each sink's feedback field
    LEVELS: ClassVar[dict[int, str]]  # the indicators' banks, by brightness register

    def indicator(self, number: int) -> LED:
        """Return a low-voltage LED, counted from 1."""
        return self.led(f"LVLED{number}")

    def _bank_of(self, output: str) -> str:
        raise NotImplementedError

    def _drive(self, bank: str) -> Curve:
        """Pass a bank its settings, and return how its codes become current."""
        raise NotImplementedError

    def _pattern(self, bank: str, times: RampTimes, factor: float = 1) -> Pattern | None:
        if bank in "ab" or not self[f"control_{bank}_pattern_enable"]:
            return None
        return Pattern(
            start=self.clock.now,
            delay=pattern_seconds(self[f"control_{bank}_delay_time"]),
            rise=times.up,
            high_time=pattern_seconds(self[f"control_{bank}_high_time"]),
            fall=times.down,
            low_time=pattern_seconds(self[f"control_{bank}_low_time"]),
            low=self[f"control_{bank}_low_level_brightness"] * factor,
            high=self[f"control_{bank}_brightness"] * factor,
        )

    def _full_scale(self, bank: str) -> float:
        return 5 + 0.8 * self[f"control_{bank}_full_scale_current"]

    def _lit(self, outputs: tuple[str, ...]) -> list[str]:
        return [name for name in outputs if self._banks[self._bank_of(name)].lit]

    def _fed(self, output: str) -> bool:
        return bool(self[f"{output.lower()}_{self.FEEDBACK}"])

    def _refresh(self) -> None:
        curves = {bank: self._drive(bank) for bank in self.BANKS}
        ovp = 16 + 8 * self["boost_ovp_select"]
        self._check_boost(filter(self._fed, self._lit(self.STRINGS)), ovp)
        pump = self.vin if self["gain_select"] == 2 else max(self.vin, PUMP_VOLTS)
        pump = 0 if self["charge_pump_disable"] else pump
        self._supplied: dict[str, list[str]] = {bank: [] for bank in self.BANKS}
        for name, led in self.leds.items():
            bank = self._bank_of(name)
            # A sink outside the feedback loop is taken to have a good supply of its own.
            if name in self.STRINGS:
                starved = self._fed(name) and self._starved(name, ovp)
            else:
                needs = 0 if led.fault == "short" else led.forward_voltage
                starved = led.is_open or (self._fed(name) and needs + 0.1 > pump)
            self._show(name, bank, curves[bank], not starved)
            self._supplied[bank] += [] if starved else [name]
            if self._banks[bank].lit:
                # An open string shows only by driving the boost to its limit.
                if starved and self["open_faults_enable"]:
                    self._set(f"{name.lower()}_open", 1)
                if led.fault == "short" and self["short_faults_enable"]:
                    self._set(f"{name.lower()}_short", 1)
        self._check_load()

    def _refresh_after(self, register: int) -> None:
        """A new level for a lit indicator's bank changes nothing but its outputs' motion."""
        bank = self.LEVELS.get(register)
        if not (bank and self._banks[bank].lit and self.registers[register]):
            self._refresh()
            return
        curve = self._drive(bank)
        for name in self._supplied[bank]:
            self._show(name, bank, curve)
        if not self._banks[bank].lit:
            self._refresh()

    def _read(self, register: int) -> int:
        names = self.LAYOUT.by_address.get(register, {})
        for kind in "open", "short":
            if self[f"{kind}_faults_enable"] and any(name.endswith(kind) for name in names):
                started = [bank.since for bank in self._banks.values() if bank.on]
                if started and self.clock.now - max(started) < TEST_TIME:
                    self.report("test_wait", "wait 4 ms before reading the fault flags")
                if kind == "short" and "hvled1_short" in names and len(self._lit(self.STRINGS)) > 1:
                    self.report("one_string", "test for a short with one string lit at a time")
        return super()._read(register)
