"""A virtual LM3632A."""

import math

from ti_lmu.registers.lm3632a import LM3632ARegisters

from ..clock import Clock
from ..led import Curve
from ..motion import RampTimes
from .flashing import (
    LED_SHORT,
    OPEN_LED,
    OUTPUT_SHORT,
    THERMAL,
    FlashingChip,
    FlashSettings,
)
from .layout import Layout

TRANSITION_MS = (0, 0.5, 0.75, 1, 2, 5, 10, 20, 50, 100, 250, 800, 1000, 2000, 4000, 8000)


def linear(code: float) -> float:
    """Return mA by equation 2."""
    return 0.0378055 + 0.0121945 * code


def exponential(code: float) -> float:
    """Return mA by equation 1."""
    return 0.05 * math.pow(1.003040572, code)


class VirtualLM3632A(FlashingChip):
    """A backlight, a flash and LCD bias.

    `rails` has the V on `"VPOS"` and `"VNEG"`, and `rail_log` each (seconds, rail, V).
    """

    NAME = "LM3632A"
    ADDRESSES = (0x11,)
    LAYOUT = Layout(LM3632ARegisters)
    DEFAULTS = dict(enumerate(bytes.fromhex("00 09 30 0D 07 FF 3E 2F 03 00 00 00 18 1E 1E 1C")))
    RULES = {
        "supply": "6.3",
        "boost": "8.1",
        "lsb_first": "7.3.1.1",
        "pwm_frequency": "7.3.1.6 and Table 2",
        "ovp": "7.3.1.9.2.1",
        "no_string": "7.3.1.9.2.1",
        "read_ovp_flag": "7.3.1.9.2.1",
        "rail_change": "7.3.2.1",
        "headroom": "7.3.2.1",
        "vneg_wait": "7.3.2.4",
        "read_flags": "7.3.3.8.1",
        "reserved": "7.6",
    }
    STRINGS = ("BLED1", "BLED2")
    SINGLES = ("FLED",)
    INPUTS = ("STROBE", "TX", "LCM_EN1", "LCM_EN2")
    BRIGHTNESS = {0x05: "a"}
    RESET_FIELD = "swr_reset"
    BURSTS = True
    FLAG_REGISTERS = (0x0B, 0x10)
    NEEDS_EDGE = FLAGS_TIMEOUT = True
    STOPPING_FLAGS = THERMAL | LED_SHORT | OUTPUT_SHORT | OPEN_LED

    def __init__(self, clock: Clock, address: int | None = None, seed: int | None = 0) -> None:
        self.rails = {"VPOS": 0.0, "VNEG": 0.0}
        self.rail_log: list[tuple[float, str, float]] = []
        self._vneg_off_at = -math.inf
        super().__init__(clock, address, seed)

    def _reset(self) -> None:
        super()._reset()
        self._shut_down = False

    def _write(self, register: int, old: int, new: int) -> None:
        for field in self.LAYOUT.changed(register, old, new):
            if field in ("vpos", "vneg") and self.rails[field.upper()]:
                self.report("rail_change", f"{field.upper()} cannot change while it is enabled")
            elif field == "bl_en" and new & 1 and self._shut_down:
                self.report("read_ovp_flag", "read 0x0B before enabling the backlight again")
                new &= ~1
        super()._write(register, old, new)
        self._latch(0x04, register)

    def _read(self, register: int) -> int:
        self._shut_down &= register != 0x0B
        return super()._read(register)

    def _flash_settings(self) -> FlashSettings:
        return FlashSettings(
            leds=self.SINGLES,
            flash_mode=bool(self["flash_mode"]),
            torch=min(25 * (self["torch_brt"] + 1), 375),
            flash=min(100 * (self["flash_brt"] + 1), 1500),
            timeout=0.032 * (self["fto"] + 1),
            strobe_active=self.pins["STROBE"],
            tx_active=bool(self["tx_en"]) and self.pins["TX"],
            threshold=(2.6 + 0.1 * self["vinm"]) * self["vinm_en"],
            low_input_stops=not self["vinm_mode"],
        )

    def _refresh(self) -> None:
        self._refresh_backlight()
        self._refresh_flash()
        self._refresh_rails()

    def _refresh_backlight(self) -> None:
        sinks = self.STRINGS[: 2 if self["bled12_en"] else self["bled1_en"]]
        level = self._level11(0x04)
        ovp = (18, 22, 25, 29)[min(self["bled_ovp"], 3)]
        if self._check_boost(sinks if self["bl_en"] and level else (), ovp):
            self._set("bl_ovp", 1)
            if self["bl_ovp_set"]:
                self._set("bl_en", 0)
                self._shut_down = True
        seconds = TRANSITION_MS[self["bl_trans"]] / 1000
        times = RampTimes(seconds, 0, seconds, seconds, top=2047, whole_ends=False)
        self._steer("a", bool(self["bl_en"]), level, times)
        duty = 1.0
        if self["pwm_en"]:
            duty = self._pwm(not self["pwm_config"], 400 if self["pwm_freq"] else 48, 20_000)
        curve = Curve(linear if self["bled_map"] else exponential, 1, duty)
        for name in self.STRINGS:
            self._show(name, "a", curve, name in sinks and not self._starved(name, ovp))
        self._check_load()

    def _refresh_rails(self) -> None:
        wanted = {"VPOS": bool(self["vpos_en"]), "VNEG": bool(self["vneg_en"])}
        if self["wake_up"]:
            wanted = {rail: on and self.pins["LCM_EN2"] for rail, on in wanted.items()}
        elif self["ext_en"]:
            wanted = {"VPOS": self.pins["LCM_EN1"], "VNEG": self.pins["LCM_EN2"]}
        for rail, sign in ("VPOS", 1), ("VNEG", -1):
            on = wanted[rail] and not self.hot
            if on != bool(self.rails[rail]):
                volts = sign * (4 + 0.05 * min(self[rail.lower()], 0x28)) if on else 0.0
                self.rails[rail] = volts
                self.rail_log.append((self.clock.now, rail, volts))
                if rail == "VNEG":
                    self._switch_vneg(on)
        boost = 4.5 + 0.05 * min(self["lcm_vbst"], 0x26)
        short_of = boost < max(map(abs, self.rails.values())) + 0.299
        self._watch("headroom", short_of, "the bias boost must be 0.3 V above each rail")

    def _switch_vneg(self, on: bool) -> None:
        if not on:
            self._vneg_off_at = self.clock.now
            return
        if self["vneg_disch"] and self.clock.now - self._vneg_off_at < 0.001:
            self.report("vneg_wait", "with discharge on, VNEG must stay off for 1 ms")
        self._set("vneg_ovp", 1)  # start-up may set it (7.3.2.5.2), so here it always does
