"""A virtual LM3630A."""

from ti_lmu.registers.lm3630a import LM3630ARegisters

from ..led import Curve
from ..motion import RampTimes
from .base import VirtualChip, exponential44, linear8
from .layout import Layout

RAMP_SECONDS = (0.0005, 0.261, 0.522, 1.045, 2.091, 4.182, 8.364, 16.73)
WAKE_TIME = 0.00095  # not in the datasheet, whose own sequence in section 8.3.1 has no wait
SINKING_STEPS, SINKING_STEP = 50, 0.002  # of the PWM sampler, under "pwm-starts-high"


class VirtualLM3630A(VirtualChip):
    """Two strings, sleep, the PWM sampler, interrupts and the manufacturing tests."""

    NAME = "LM3630A"
    ADDRESSES = (0x36, 0x38)
    LAYOUT = Layout(LM3630ARegisters)
    DEFAULTS = {0x00: 0xC0, 0x01: 0x18, 0x02: 0x38, 0x05: 0x1F, 0x06: 0x1F, 0x1F: 0x02}
    RULES = {
        "supply": "6.3",
        "boost": "7.3.3.2",
        "floating": "7.3.1.3",
        "no_string": "7.3.1.8",
        "ovp": "7.3.3.1",
        "too_early": "7.3.4",
        "filter": "7.4.2.3",
        "reserved": "7.6.1",
        "asleep": "7.6.2, Tables 7 and 8",
    }
    STRINGS = ("LED1", "LED2")
    BANKS = "ab"
    BRIGHTNESS = {0x03: "a", 0x04: "b"}
    OUTPUTS = ("INTN",)
    RESET_FIELD = "sw_reset"
    START_TIME = 0.001

    def _reset(self) -> None:
        super()._reset()
        self._woken = -WAKE_TIME
        self._sampled = 0
        self._sinking = 0  # the steps that the sampler has yet to take

    def _interrupting(self) -> bool:
        return bool(self["global_enable"] and self.registers[0x09] & self.registers[0x0A])

    def _take(self, register: int, value: int) -> None:
        if register != 0x09:  # section 7.6.1 allows a write to the flags, and gives it no effect
            super()._take(register, value)

    def _write(self, register: int, old: int, new: int) -> None:
        if register in (0x03, 0x04) and self["sleep_status"]:
            if new != old:
                self.report("asleep", "brightness is not updated while the chip sleeps")
            return
        super()._write(register, old, new)
        if register == 0x00:
            self._switch(old, new)
        elif register in (0x03, 0x04) and new != old and self.clock.now < self._woken + WAKE_TIME:
            self.note("shipping drivers wait 1 to 2 ms between waking the chip and a brightness")

    def _switch(self, old: int, new: int) -> None:
        """Take a write to the control register."""
        changed = self.LAYOUT.changed(0x00, old, new)
        if "sleep_cmd" in changed and not self["sleep_cmd"]:
            self._woken = self.clock.now
            if "pwm-starts-high" in self.readings:
                self._sink(self._woken, SINKING_STEPS)
        for bank in self.BANKS if "enable-zeroes-level" in self.readings else ():
            if f"led_{bank}_en" in changed and self[f"led_{bank}_en"]:
                self._set(f"brightness_{bank}", 0)

    def _sink(self, woken: float, steps: int) -> None:
        """Put the sampler some steps above the real duty, and plan the next one down."""

        def step() -> None:
            if woken == self._woken:  # no reset or later wake has come between
                self._sink(woken, steps - 1)
                self._refresh()

        self._sinking = steps
        if steps:
            self.clock.at(woken + (SINKING_STEPS - steps + 1) * SINKING_STEP, step)

    def _takes_levels(self, bank: str) -> bool:
        return bool(self[f"led_{bank}_en"]) and not self["sleep_status"]

    def _read(self, register: int) -> int:
        value = super()._read(register)
        if register == 0x09 and not self["sleep_status"]:
            self.registers[0x09] = 0
            self._refresh()
        return value

    def _sample_pwm(self) -> float:
        """Return the sampler's output, 0 to 1, after its hysteresis and lower bound."""
        used = self["pwm_en_a"] or self["pwm_en_b"]
        # Section 7.4.2.2's range is no rule, since a Chromebook's keyboard light uses 100 Hz.
        lowest, highest = (10_000, 80_000) if used else (0, float("inf"))
        code = round(256 * self._pwm(not self["pwm_low"], lowest, highest, bool(used)))
        if abs(code - self._sampled) >= 3 - self["hysteresis"] or code in (0, 256):
            self._sampled = code
        code = self._sampled + (256 - self._sampled) * self._sinking // SINKING_STEPS
        if not self["lower_bound"]:
            code = max(code, 6) if code > 1 else 0
        self._set("pwm_out_low", code & 0xFF)
        self._set("pwm_out_high", code >> 8)
        return code / 256

    def _drive(self, bank: str, duty: float) -> Curve:
        level = self[f"brightness_{bank}"]
        times = RampTimes(
            startup=RAMP_SECONDS[self["t_start"]] if self["t_start"] else 0.004,
            shutdown=RAMP_SECONDS[self["t_shut"]],
            up=RAMP_SECONDS[self["t_up"]],
            down=RAMP_SECONDS[self["t_down"]],
        )
        if self._takes_levels(bank):
            self._steer(bank, level, level, times)
        else:
            self._banks[bank].cut()
        scale = (5 + 0.75 * self[f"current_{bank}"]) * (duty if self[f"pwm_en_{bank}"] else 1)
        return Curve(linear8 if self[f"linear_{bank}"] else exponential44, scale)

    def _refresh(self) -> None:
        self._set("sleep_status", self["sleep_cmd"])
        duty = self._sample_pwm()
        curves = {bank: self._drive(bank, duty) for bank in self.BANKS}
        dimmed = any(self[f"pwm_en_{bank}"] and self._banks[bank].lit for bank in self.BANKS)
        self._watch("filter", dimmed and self["fltr_str"] != 3, "PWM needs filter strength 3")

        banks = {"LED1": "a", "LED2": "a" if self["led2_on_a"] else "b"}
        fed = {"LED1": self["fb_en_a"], "LED2": self["fb_en_b"]}
        lit = [name for name, bank in banks.items() if self._banks[bank].lit]
        ovp = 16 + 8 * self["boost_ovp"]
        starved = self._check_boost(filter(fed.get, lit), ovp)
        if starved:
            self._set("open", 1)
            self._set("ovp_fault", self["ovp_fault"] or self["ovp_f_en"])
        for flag, present in ("ovp", starved), ("tsd", self.hot):
            if present and self[f"{flag}_enable"] and self["global_enable"]:
                self._set(flag, 1)
        for name, bank in banks.items():
            if name in lit and self["short_en"] and self.leds[name].fault == "short":
                self._set(f"{name.lower()}_short", 1)
            dead = fed[name] and (self["ovp_fault"] or self._starved(name, ovp))
            self._show(name, bank, curves[bank], not dead)
        self._check_load(self.limits.switch_limit * (3 + self["boost_ocp"]) / 6)  # 0.6 to 1.2 A
