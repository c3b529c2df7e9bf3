"""What all six banks of the LM3533 share: ramps, PWM by zone, and following the sensor."""

from micropython import const

from . import core
from .core.fields import Field, Scale
from .light import Light

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from .core.fields import Read
    from .core.keywords import Algorithm
    from .sensor import LightSensor

_ON_OFF_RAMPS = const(0x12)
_RUN_RAMPS = const(0x13)

FULL_SCALE = Scale("mA", 5, 0.8, 31)
PWM_BITS = Scale("", 0, 1, 0x3F)
RAMP = Scale("s", 0, 0.002048, 7, "ramp")


class LM3533Light(Light):
    """Outputs on one bank of an LM3533."""

    startup_time: "Field[float]" = Field("startup_time", _ON_OFF_RAMPS, 0x38, RAMP)
    """Seconds from dark to a level, up to 16.78. All lights share it."""
    shutdown_time: "Field[float]" = Field("shutdown_time", _ON_OFF_RAMPS, 0x07, RAMP)
    """Seconds from a level to dark, up to 16.78. All lights share it."""
    ramp_up_time: "Field[float]" = Field("ramp_up_time", _RUN_RAMPS, 0x38, RAMP)
    """Seconds to a higher level, up to 16.78. All lights share it."""
    ramp_down_time: "Field[float]" = Field("ramp_down_time", _RUN_RAMPS, 0x07, RAMP)
    """Seconds to a lower level, up to 16.78. All lights share it."""

    _pwm_bits: "Field[int]"  # bit 0 turns PWM on, and the next five are the zones
    _SOURCES: "Sequence[int]"  # each bank's register that chooses between its level and a mapper
    _SOURCE_BITS: "Sequence[int]"

    @property
    def pwm(self) -> bool:
        """Whether the PWM pin scales the current. Turning it on does so in every zone."""
        return bool(self._pwm_bits & 0x01)

    @pwm.setter
    def pwm(self, pwm: bool) -> None:
        self._pwm_bits = core.zones.pwm_bits(self, pwm)

    @property
    def pwm_zones(self) -> "tuple[int, ...]":
        """The zones, 0 to 4, in which PWM applies while following the sensor. Sets `pwm` too."""
        return core.zones.zones_in(self._pwm_bits)

    @pwm_zones.setter
    def pwm_zones(self, zones: "Iterable[int]") -> None:
        self._pwm_bits = core.zones.bits_for(zones)

    def follow(
        self, sensor: "LightSensor", levels: "Sequence[int]", algorithm: "Algorithm" = "direct"
    ) -> None:
        """Let the chip choose among five `levels`, darkest zone first, until a level is set.

        `algorithm` is `"direct"`, `"up_only"` or `"down_delay"`.
        """
        core.mappers.hand_over(self, sensor, levels, algorithm)

    def _read_level(self, read: "Read") -> int:
        if read(self._SOURCES[self._bank]) & self._SOURCE_BITS[self._bank]:
            return core.mappers.level_of(self, read)
        return super()._read_level(read)

    def _stage_level(self, level: int) -> None:
        if level:  # going dark keeps the source, so that a shutdown ramp starts from it
            self._picture.stage(self._SOURCES[self._bank], self._SOURCE_BITS[self._bank], 0)
        super()._stage_level(level)
