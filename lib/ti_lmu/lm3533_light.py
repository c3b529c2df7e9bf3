"""What all six banks of the LM3533 share: ramps, PWM by zone, and following the sensor."""

from micropython import const

from .fields import Field, Scale
from .light import Light

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from typing import Any

    from .sensor import LightSensor

FULL_SCALE = Scale("mA", 5, 0.8, 31)
RAMP = Scale("s", 0, 0.002048, 7, "ramp")


class LM3533Light(Light):
    """Outputs on one bank of an LM3533."""

    _CURVE = "exponential40"
    _PWM: int  # the first bank's PWM configuration register
    _SOURCES: bytes  # for each bank: the register and mask that pick its brightness source

    startup_time = Field("startup_time", 0x12, 0x38, RAMP)
    """Seconds from dark to a level, up to 16.78. All lights share it."""
    shutdown_time = Field("shutdown_time", 0x12, 0x07, RAMP)
    """Seconds from a level to dark, up to 16.78. All lights share it."""
    ramp_up_time = Field("ramp_up_time", 0x13, 0x38, RAMP)
    """Seconds to a higher level, up to 16.78. All lights share it."""
    ramp_down_time = Field("ramp_down_time", 0x13, 0x07, RAMP)
    """Seconds to a lower level, up to 16.78. All lights share it."""

    @property
    def pwm(self) -> bool:
        """Whether the PWM pin scales the current. Turning it on does so in every zone."""
        return bool(self._chip._fetch(self._PWM + self._bank) & 0x01)

    @pwm.setter
    def pwm(self, pwm: bool) -> None:
        from .units import choose

        chip, register = self._chip, self._PWM + self._bank
        choose("pwm", pwm, (False, True))
        zones = chip._wanted[register] if chip._wanted[register] & 0x01 else 0x3F
        chip._stage(register, 0x3F, zones if pwm else 0)
        chip._commit()

    @property
    def pwm_zones(self) -> "tuple[int, ...]":
        """The zones, 0 to 4, in which PWM applies while following the sensor. Sets `pwm` too."""
        bits = self._chip._fetch(self._PWM + self._bank)
        return tuple(zone for zone in range(5) if bits & 0x01 and bits & 2 << zone)

    @pwm_zones.setter
    def pwm_zones(self, zones: "Iterable[int]") -> None:
        from .sensor import zone_bits

        self._chip._stage(self._PWM + self._bank, 0x3F, zone_bits(zones))
        self._chip._commit()

    def follow(
        self, sensor: "LightSensor", levels: "Sequence[int]", algorithm: str = "direct"
    ) -> None:
        """Let the chip choose among five `levels`, darkest zone first, until a level is set.

        `algorithm` is `"direct"`, `"up_only"` or `"down_delay"`.
        """
        from .mapper import follow

        follow(self, sensor, levels, algorithm)

    def _get_level(self, read: "Any") -> int:
        register, mask = self._SOURCES[2 * self._bank : 2 * self._bank + 2]
        if read(register) & mask and read(self._chip._ENABLE) & self._bit:
            from .mapper import present_level

            return present_level(self, read)
        return super()._get_level(read)

    def _stage_level(self, level: int) -> None:
        if level:  # going dark keeps the source, so that a shutdown ramp starts from it
            self._chip._stage(self._SOURCES[2 * self._bank], self._SOURCES[2 * self._bank + 1], 0)
        super()._stage_level(level)
