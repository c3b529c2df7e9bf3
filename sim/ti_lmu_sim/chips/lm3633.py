"""A virtual LM3633."""

from ti_lmu.registers.lm3633 import LM3633Registers

from ..led import Curve
from ..motion import RampTimes
from .banked import RAMP_SECONDS, BankedChip
from .base import exponential44, linear8
from .layout import Layout

# Table 2 marks the ramps, 0x12 to 0x1D, too. TI's own driver writes them while banks run.
STATIC = {0x10, 0x11, *range(0x1F, 0x2A), 0x2D, 0x2E}
# It writes the pattern times so too, which is why those get only a note.
PATTERN_TIMES = {engine + offset for engine in range(0x50, 0xB0, 0x10) for offset in range(3)}
CHOICES = {"LVLED1": "c", "LVLED2": "cd", "LVLED3": "ce"}
CHOICES |= {"LVLED4": "f", "LVLED5": "fg", "LVLED6": "fh"}


class VirtualLM3633(BankedChip):
    """Three strings, six indicators and their pattern engines."""

    NAME = "LM3633"
    ADDRESSES = (0x36,)
    LAYOUT = Layout(LM3633Registers)
    DEFAULTS = dict.fromkeys(range(0x20, 0x28), 0x13) | {
        0x10: 0x06,
        0x11: 0x36,
        0x1E: 0x33,
        0x28: 0x07,
        0x29: 0x3F,
        0x2E: 0xCF,
        0x2F: 0x04,
        0x30: 0x0B,
    }
    RULES = {
        "supply": "6.3",
        "boost": "8.1, Table 36, and 8.2.2.1",
        "too_early": "6.6",
        "floating": "7.3.4",
        "lsb_first": "7.4.1.6.2",
        "pwm_frequency": "7.4.1.7.1",
        "test_wait": "7.4.4",
        "one_string": "7.4.4.2",
        "ovp": "7.4.4.5",
        "no_string": "7.4.1.3",
        "reserved": "7.5",
        "static": "7.5, Table 2",
        "pump_gain": "7.5, Table 2, note 2",
        "pwm_config": "7.5, Table 2, note 4",
        "pwm_active": "7.5, Table 2, note 4",
    }
    STRINGS = ("HVLED1", "HVLED2", "HVLED3")
    SINGLES = tuple(CHOICES)
    BANKS = "abcdefgh"
    FEEDBACK = "feedback_enable"
    LEVELS = dict(enumerate("cdefgh", 0x44))
    BRIGHTNESS = {0x41: "a", 0x43: "b"} | LEVELS
    RESET_FIELD = "software_reset"
    START_TIME = 0.00002

    def _bank_of(self, output: str) -> str:
        choices = CHOICES.get(output, "ab")
        return choices[self[f"{output.lower()}_configuration"]] if choices[1:] else choices

    def _affected(self, field: str) -> str:
        """Return the banks that a static field acts on."""
        owner, rest = field.split("_")[:2]
        if owner == "control":
            return rest
        if rest == "feedback":
            return self._bank_of(owner.upper())
        return CHOICES.get(owner.upper(), "ab")

    def _write(self, register: int, old: int, new: int) -> None:
        for field in () if register in self.LEVELS else self.LAYOUT.changed(register, old, new):
            if register in STATIC or register in PATTERN_TIMES:
                running = "/".join(bank for bank in self._affected(field) if self._banks[bank].on)
                if running and register in STATIC:
                    self.report("static", f"{field} changed with bank {running.upper()} enabled")
                elif running:
                    self.note(f"Table 2 calls {field} static, but it changed while its bank ran")
            elif field == "gain_select" and not self["charge_pump_disable"]:
                self.report("pump_gain", "the gain changed with the charge pump enabled")
            elif field.startswith("pwm_") and old & 0x03:
                self.report("pwm_config", f"{field} changed with PWM enabled")
        if register == 0x2F and new & ~old & 0x03 and self._duty not in (None, 1 - (new >> 2 & 1)):
            self.report("pwm_active", "PWM was enabled while its pin was active")
        super()._write(register, old, new)
        self._latch(0x40, register)
        self._latch(0x42, register)

    def _remapped_while_fading(self, name: str) -> None:
        self.report("static", f"the mapping changed during {name}'s shutdown ramp")

    def _drive(self, bank: str) -> Curve:
        group = next(group for group in ("ab", "cde", "fgh") if bank in group)
        startup = RAMP_SECONDS[self[f"control_{bank}_startup_ramp"]]
        shutdown = RAMP_SECONDS[self[f"control_{bank}_shutdown_ramp"]]
        up = RAMP_SECONDS[self[f"control_{group}_ramp_up"]]
        down = RAMP_SECONDS[self[f"control_{group}_ramp_down"]]
        scale = self._full_scale(bank)
        if group == "ab":
            select = self[f"control_{bank}_ramp_select"]
            up, down = ((up, down), (startup, shutdown), (0, 0), (0, 0))[select]
            level = self._level11(0x40 if bank == "a" else 0x42)
            if self[f"control_{bank}_pwm_enable"]:
                scale *= self._pwm(self["pwm_polarity"], 2_000, 100_000)
            if self["control_ab_mapping_mode"]:
                curve = Curve(linear8, scale, 255 / 2047)
            else:
                curve = Curve(exponential44, scale, 1 / 8)
        else:
            level = self[f"control_{bank}_brightness"]
            curve = Curve(linear8 if self["control_cdefgh_mapping_mode"] else exponential44, scale)
        times = RampTimes(startup, shutdown, up, down, top=2047 if group == "ab" else 255)
        on = bool(self[f"control_{bank}_enable"])
        self._steer(bank, on, level, times, self._pattern(bank, times))
        return curve
