"""A virtual LM3533."""

import math
from collections.abc import Sequence

from ti_lmu.registers.lm3533 import LM3533Registers

from ..clock import Clock
from ..led import Curve
from ..motion import RampTimes
from .als import UNITS, AmbientInput
from .banked import RAMP_SECONDS, BankedChip
from .base import GRACE, linear8
from .layout import Layout
from .zones import Daylight

BOUNDARIES = [0x50 + (offset ^ 1) for offset in range(8)]  # from the lowest to the highest
SENSOR_REGISTERS = {*range(0x30, 0x34), *BOUNDARIES}


def exponential40(code: float) -> float:
    """Return the share of full scale for a code, by the first of the datasheet's two formulas."""
    return math.pow(0.85, 40 - (code + 1) / 6.4)


class VirtualLM3533(BankedChip):
    """Two strings, five indicators, four pattern engines and the light sensor input."""

    NAME = "LM3533"
    ADDRESSES = (0x36, 0x38)
    LAYOUT = Layout(LM3533Registers)
    DEFAULTS = (
        {0x10: 0x92, 0x11: 0x0F, 0x25: 0x7F, 0x2C: 0x08}
        | dict.fromkeys(range(0x14, 0x1A), 0x38)
        | dict.fromkeys(range(0x1F, 0x25), 0x13)
    )
    UNKNOWN = (
        {0x29: 0xFF, 0x2A: 0xFF, 0x2B: 0x0F, 0x30: 0x7F, 0x31: 0x3E, 0x32: 0xFF}
        | {0x33: 0x1F, 0x34: 0x01}
        | dict.fromkeys([*range(0x50, 0x58), *range(0x60, 0x6F), *range(0x71, 0xB0, 0x10)], 0xFF)
        | dict.fromkeys(range(0x72, 0xB0, 0x10), 0x7F)
    )
    RULES = {
        "supply": "6.3",
        "boost": "8.2.2.1",
        "floating": "7.3.5",
        "pwm_frequency": "7.4.6.1",
        "boundaries": "7.4.7.2",
        "algorithm": "7.4.8.7",
        "test_wait": "7.4.10",
        "one_string": "7.4.10.2",
        "ovp": "7.4.10.5",
        "no_string": "7.4.1.2",
        "reserved": "7.6",
    }
    STRINGS = ("HVLED1", "HVLED2")
    SINGLES = ("LVLED1", "LVLED2", "LVLED3", "LVLED4", "LVLED5")
    BANKS = "abcdef"
    FEEDBACK = "anode_connect"
    LEVELS = dict(enumerate("cdef", 0x42))
    BRIGHTNESS = {0x40: "a", 0x41: "b"} | LEVELS
    BURSTS = True
    OUTPUTS = ("INT",)
    FLAG_REGISTERS = (0x34,)

    def __init__(self, clock: Clock, address: int | None = None, seed: int | None = 0) -> None:
        self._sensor = AmbientInput(self, self._refresh)
        super().__init__(clock, address, seed)

    def set_light(self, light: float | Sequence[tuple[float, float]], unit: str = "V") -> None:
        """Give the sensor's output, steady or as (seconds, level) points joined by lines.

        `unit` is `"V"`, `"uA"` (into the chip's resistor) or `"duty"` (0 to 1).
        """
        if unit not in UNITS:
            raise ValueError(f"unit must be one of {', '.join(UNITS)}, not {unit!r}")
        self._sensor.light = Daylight([(0, light)] if isinstance(light, int | float) else light)
        self._sensor.unit = unit
        self._sensor.replan()

    @property
    def light(self) -> tuple[Daylight, str]:
        """The light level over time, and its unit."""
        return self._sensor.light, self._sensor.unit

    def _reset(self) -> None:
        super()._reset()
        self._sensor.stop()
        self._interrupt = False
        self._chosen: set[int] = set()  # the sensor's registers that the firmware has written

    def _interrupting(self) -> bool:
        return self._interrupt

    def _bank_of(self, output: str) -> str:
        return ("ab" if output in self.STRINGS else "cdef")[self[f"{output.lower()}_configuration"]]

    def _write(self, register: int, old: int, new: int) -> None:
        super()._write(register, old, new)
        if register in SENSOR_REGISTERS:
            self._chosen.add(register)
            self._sensor.replan()
            self._checked = due = self.clock.now + GRACE
            self.clock.at(due, lambda: self._check_boundaries(due))
        elif register == 0xB2 and not new:
            self.registers[0xB0] = self.registers[0xB1] = 0

    def _check_boundaries(self, due: float) -> None:
        if due != self._checked:  # a later write has put the check off
            return
        codes = [self.registers[each] for each in BOUNDARIES if each in self._chosen]
        broken = bool(self["als_enable"]) and codes != sorted(codes)
        self._watch("boundaries", broken, "the zone boundaries do not rise, low before high")
        if self["als_enable"] and len(codes) < len(BOUNDARIES):  # as Linux's driver starts
            self.note("the sensor runs with zone boundaries that were never set, and are not known")

    def _read(self, register: int) -> int:
        self._set("adc", self._sensor.sample())
        self._set("adc_average", self._sensor.average())
        if register == 0x34:
            self._interrupt = False
        return super()._read(register)

    def _refresh(self) -> None:
        if self._sensor.zone(0) != self["als_zone"] and self["als_enable"]:
            self._interrupt |= bool(self["als_interrupt_enable"])
        for name, algorithm in ("als_zone", 0), ("up_only_zone", 1), ("down_delay_zone", 3):
            self._set(name, self._sensor.zone(algorithm))
        super()._refresh()

    def _zone(self, bank: str, field: str) -> int:
        broken = self[field] == 2 and self[f"control_{bank}_enable"]
        self._watch("algorithm", broken, f"bank {bank.upper()} uses an undefined algorithm")
        return self._sensor.zone(self[field])

    def _mapper(self, bank: str) -> int:
        """Return the number of the sensor's mapper that gives a bank its level, or 0."""
        source = self[f"control_{bank}_source"]
        return source * (1 + "ab".index(bank)) if bank in "ab" else source * (source > 1)

    def _takes_levels(self, bank: str) -> bool:
        return super()._takes_levels(bank) and not self._mapper(bank)

    def _drive(self, bank: str) -> Curve:
        fields = "startup_ramp", "shutdown_ramp", "ramp_up", "ramp_down"
        startup, shutdown, up, down = (RAMP_SECONDS[self[field]] for field in fields)
        times = RampTimes(startup, shutdown, up, down)
        level, pwm = self[f"control_{bank}_brightness"], self[f"control_{bank}_pwm_enable"]
        mapper = self._mapper(bank)
        pattern = None
        if bank not in "ab" and self[f"control_{bank}_pattern_enable"]:
            factor = 1.0
            if self[f"control_{bank}_als_scaling_enable"]:
                zone = self._zone(bank, "pattern_algorithm")
                factor = (self[f"zone{zone}_pattern_scaler"] + 1) / 16
            rise = RAMP_SECONDS[self[f"control_{bank}_rise_time"]]
            fall = RAMP_SECONDS[self[f"control_{bank}_fall_time"]]
            pattern = self._pattern(bank, times._replace(up=rise, down=fall), factor)
        elif mapper:
            zone = self._zone(bank, f"alsm{mapper}_algorithm")
            level = self[f"alsm{mapper}_zone{zone}_target"]
            pwm = self[f"control_{bank}_pwm_zones"] >> zone & 1
        on = bool(self[f"control_{bank}_enable"])
        self._steer(bank, on, level, times, pattern)
        duty = self._pwm(self["pwm_polarity"], 2_000, 100_000) if pwm else 1
        shape = linear8 if self[f"control_{bank}_mapping_mode"] else exponential40
        return Curve(shape, self._full_scale(bank) * duty)
