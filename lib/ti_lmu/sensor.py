"""The LM3533's ambient light sensor input."""

import time

from micropython import const

from .fields import FLAG, Field, Scale
from .settings import apply
from .units import check, choose, search, to_code

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

_RESISTOR = const(0x30)
_CONFIG = const(0x31)
_ZONE = const(0x34)
_SAMPLE = const(0x37)
_AVERAGE = const(0x38)
_BOUNDARIES = const(0x50)  # high, low, high, low...
_SCALERS = const(0x2B)  # zone 0's; the others lie below it
_HYSTERESIS = const(3)  # codes either side of a boundary that is given as one voltage

ALGORITHMS = ("direct", "up_only", "direct", "down_delay")  # code 2 is undocumented
_VOLTS = Scale("V", 0, 2 / 255, 255)
_SHARE = Scale("of full", 1 / 16, 1 / 16, 15)


def check_length(name: str, values: "Any", length: int, what: str) -> None:
    """Raise unless `values` is a tuple or list of `length` items."""
    if not isinstance(values, (tuple, list)) or len(values) != length:
        raise ValueError("%s must be %d %s, not %r" % (name, length, what, values))


def zone_bits(zones: "Any") -> int:
    """Return the PWM configuration that applies PWM in some zones."""
    if not isinstance(zones, (tuple, list, set, range)):
        raise TypeError("pwm_zones must be a tuple of zones, 0 to 4, not %r" % (zones,))
    bits = 0
    for zone in zones:
        check("each of pwm_zones", zone, 0, 4)
        bits |= 2 << zone | 0x01
    return bits


def claim(chip: "Any", settings: "dict[str, Any]") -> "LightSensor":
    """Return a chip's sensor, enabled and with its settings applied."""
    with chip.together():
        sensor = chip._claims.setdefault("sensor", LightSensor(chip))
        if not chip._wanted[_CONFIG] & 0x01:
            sensor.boundaries = 0.4, 0.8, 1.2, 1.6
        sensor.enabled = True
        apply(sensor, settings.items())
    time.sleep(0.005)  # three fast periods bring the first reading
    return sensor


class LightSensor:
    """Sorts the voltage at the ALS pin, 0 to 2 V, into five zones."""

    _bank = 0
    _last_zone = 0

    enabled = Field("enabled", _CONFIG, 0x01, FLAG)
    """Whether the input is being sampled."""
    signal = Field("signal", _CONFIG, 0x02, ("analog", "pwm"))
    """What the sensor gives: `"analog"`, or `"pwm"`, where 100 % reads as 2 V."""
    average_time = Field("average_time", _CONFIG, 0x38, Scale("s", 0, 0.01792, 7, "average"))
    """Seconds in one averaging period, up to 2.294. A zone change takes three."""
    down_delay = Field("down_delay", 0x33, 0x1F, Scale("", 3, 1, 31))
    """The extra periods, 3 to 34, that `"down_delay"` waits before a move down."""
    pattern_algorithm = Field("pattern_algorithm", 0x32, 0xC0, ALGORITHMS)
    """How `pattern_scale` follows the zone: `"direct"`, `"up_only"` or `"down_delay"`."""

    def __init__(self, chip: "Any") -> None:
        self._chip = chip

    @property
    def light(self) -> int:
        """The mean of the last averaging period, 0 to 255. Read-only."""
        return self._chip._read(_AVERAGE)

    @property
    def raw_light(self) -> int:
        """The latest sample, 0 to 255. Read-only."""
        return self._chip._read(_SAMPLE)

    @property
    def voltage(self) -> float:
        """`light` in V. Read-only."""
        return self.light * 2 / 255

    @property
    def zone(self) -> int:
        """The present zone, 0 (darkest) to 4. Reading it releases INT; nothing else does."""
        value = self._chip._read(_ZONE)
        if self.interrupt is None:
            self._chip._wanted[_ZONE] = value & 0x01
        self._last_zone = min(value >> 2 & 7, 4)
        return self._last_zone

    @property
    def interrupt(self) -> "bool | None":
        """Whether INT goes low on a change of zone.

        Asking the chip would release INT, so after attaching it is None until `zone` is read.
        """
        remembered = self._chip._wanted[_ZONE]
        return None if remembered == 0xFF else bool(remembered & 0x01)

    @interrupt.setter
    def interrupt(self, interrupt: bool) -> None:
        self._chip._stage(_ZONE, 0xFF, choose("interrupt", interrupt, FLAG))
        self._chip._commit()

    @property
    def resistance(self) -> "float | None":
        """The load for an analog sensor, 1575 to 200000 ohms, or None for high impedance."""
        code = self._chip._fetch(_RESISTOR) & 0x7F
        return 200_000 / code if code else None

    @resistance.setter
    def resistance(self, ohms: "float | None") -> None:
        code = 0
        if ohms is not None:
            code = 1 + search("resistance", ohms, lambda n: 200_000 / (n + 1), 126, "ohms", False)
        self._chip._stage(_RESISTOR, 0x7F, code)
        self._chip._commit()

    @property
    def boundaries(self) -> "Sequence[Any]":
        """Four rising (low, high) pairs in V. A single voltage gets ±24 mV of hysteresis."""
        volts = [self._chip._fetch(_BOUNDARIES + offset) * 2 / 255 for offset in range(8)]
        return tuple((volts[at + 1], volts[at]) for at in range(0, 8, 2))

    @boundaries.setter
    def boundaries(self, boundaries: "Sequence[Any]") -> None:
        check_length("boundaries", boundaries, 4, "voltages or (low, high) pairs, 0 to 2 V")
        codes = []
        for boundary in boundaries:
            if isinstance(boundary, (tuple, list)):
                check_length("each pair in boundaries", boundary, 2, "voltages")
                codes += [to_code("boundaries", volts, _VOLTS) for volts in boundary]
            else:
                middle = to_code("boundaries", boundary, _VOLTS)
                codes += [max(middle - _HYSTERESIS, 0), min(middle + _HYSTERESIS, 255)]
        if codes != sorted(codes):
            raise ValueError(
                "boundaries must rise from 0 to 2 V without overlap, not %r" % (boundaries,)
            )
        for at, code in enumerate(codes):
            self._chip._stage(_BOUNDARIES + (at ^ 1), 0xFF, code)
        self._chip._commit()

    @property
    def pattern_scale(self) -> "Sequence[float]":
        """Five factors, 1/16 to 1, for the codes of patterns with `scale_pattern`, by zone."""
        places = [_scaler(zone) for zone in range(5)]
        return tuple(((self._chip._fetch(at) >> shift & 15) + 1) / 16 for at, shift in places)

    @pattern_scale.setter
    def pattern_scale(self, factors: "Sequence[float]") -> None:
        check_length("pattern_scale", factors, 5, "factors, 0.0625 to 1")
        for zone, code in enumerate([to_code("pattern_scale", each, _SHARE) for each in factors]):
            register, shift = _scaler(zone)
            self._chip._stage(register, 15 << shift, code << shift)
        self._chip._commit()


def _scaler(zone: int) -> "tuple[int, int]":
    """Return the register and shift of a zone's pattern scaler."""
    return _SCALERS - (zone + 1) // 2, 4 if zone in (2, 4) else 0
