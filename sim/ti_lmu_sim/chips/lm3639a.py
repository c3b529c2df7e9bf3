"""A virtual LM3639A."""

import math

from ti_lmu.registers.lm3639a import LM3639ARegisters

from ..led import Curve
from ..motion import RampTimes
from .flashing import LED_SHORT, OUTPUT_SHORT, THERMAL, FlashingChip, FlashSettings
from .layout import Layout

STEP_SECONDS = (0.000032, *(0.004096 * 2**step for step in range(7)))


def linear(code: float) -> float:
    """Return the share of full scale by equation 3."""
    return code / 127


def exponential(code: float) -> float:
    """Return the share of full scale by equation 2."""
    return math.pow(0.85, 44 - (code + 1) / 2.91)


class VirtualLM3639A(FlashingChip):
    """A backlight with step ramps, and two flash LEDs."""

    NAME = "LM3639A"
    ADDRESSES = (0x39,)
    LAYOUT = Layout(LM3639ARegisters)
    DEFAULTS = {0x00: 0x11, 0x01: 0x09, 0x02: 0x34, 0x07: 0x4F}
    # STROBE EN in 0x09 must start clear, since LG's phones flash without writing that register.
    UNKNOWN = {0x03: 0x3F, 0x04: 0x7F, 0x05: 0x7F, 0x06: 0x7F, 0x08: 0x07, 0x09: 0x6F, 0x0A: 0x7C}
    RULES = {
        "supply": "Operating Ratings",
        "boost": "Backlight Inductor Selection",
        "floating": "Flash and Backlight Enable",
        "ovp": "Backlight Over-Voltage Protection",
        "no_string": "Register Map, note 4",
        "reserved": "Register Map",
        "locked": "Register Map, notes 2 and 3",
        "outputs": "Register Map, enable register and notes 4 and 5",
    }
    STRINGS = ("BLED1", "BLED2")
    SINGLES = ("FLED1", "FLED2")
    INPUTS = ("STROBE", "TX")
    BRIGHTNESS = {0x04: "a", 0x05: "a"}
    RESET_FIELD = "software_reset"
    FLAG_REGISTERS = (0x0B,)
    NEEDS_EDGE = FLAGS_TIMEOUT = False
    STOPPING_FLAGS = THERMAL | LED_SHORT | OUTPUT_SHORT

    def _write(self, register: int, old: int, new: int) -> None:
        lock = {0x02: "backlight_en", 0x03: "backlight_en", 0x07: "flash_en"}.get(register)
        if lock and self[lock]:
            if new != old:
                self.report("locked", f"0x{register:02X} is read-only while {lock} is set")
            return
        super()._write(register, old, new)
        if register in (0x04, 0x05):
            self.registers[0x04] = self.registers[0x05] = new

    def _selected(self, outputs: tuple[str, ...], enable: str) -> tuple[str, ...]:
        selected = tuple(name for name in outputs if self[f"{name.lower()}_en"])
        broken = self[enable] and outputs[0] not in selected
        self._watch("outputs", broken, f"{enable} is set without {outputs[0]}")
        return selected

    def _flash_settings(self) -> FlashSettings:
        return FlashSettings(
            leds=self._selected(self.SINGLES, "flash_en"),
            flash_mode=bool(self["torch_flash"]),
            torch=28.125 * (self["fled_torch_current"] + 1),
            flash=46.875 * (self["fled_strobe_current"] + 1),
            timeout=0.032 * (self["fled_strobe_timeout"] + 1),
            strobe_active=self.pins["STROBE"] == self["strobe_polarity"],
            tx_active=bool(self["tx_enable"]) and self.pins["TX"] == self["tx_polarity"],
            threshold=(2.5 + 0.1 * self["fled_vin_monitor"]) * self["vin_monitor_en"],
            low_input_stops=bool(self["vin_monitor_mode"]),
        )

    def _pin_is_high(self, lit: tuple[str, ...]) -> bool:
        """Tell whether a sink is above VIN - 1 V. The boost serves the longest string."""
        leds = [self.leds[name] for name in lit if not self.leds[name].is_open]
        drops = [0 if led.fault else led.series * led.forward_voltage for led in leds]
        output = max([self.vin, *(drop + self.limits.headroom for drop in drops)])
        return any(output - drop > self.vin - 1 for drop in drops)

    def _refresh(self) -> None:
        sinks = self._selected(self.STRINGS, "backlight_en")
        on, is_linear = bool(self["backlight_en"]), self["bled_mapping_mode"]
        level = self["bled_brightness_linear" if is_linear else "bled_brightness_exponential"]
        ovp = 16 + 8 * self["bled_ovp"]
        lit = sinks if on and level else ()
        starved = self._check_boost(lit, ovp)
        if self["backlight_flag_reporting"]:
            if starved:
                self._set("backlight_ovp", 1)
            if self._pin_is_high(lit):
                self._set("bled_short", 1)
        rise = STEP_SECONDS[self["bled_ramp_rise_rate"]]
        fall = STEP_SECONDS[self["bled_ramp_fall_rate"]]
        self._steer("a", on, level, RampTimes(rise, 0, rise, fall, True))
        duty = self._pwm(not self["bled_pwm_configuration"]) if self["pwm_enable"] else 1
        full_scale = 5 + 3.5 * self["bled_max_current"]
        curve = Curve(linear if is_linear else exponential, full_scale * duty)
        for name in self.STRINGS:
            self._show(name, "a", curve, name in sinks and not self._starved(name, ovp))
        self._check_load()
        self._refresh_flash()
