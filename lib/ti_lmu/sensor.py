"""The LM3533's ambient light sensor input."""

import time

from micropython import const

from . import core
from .core.attach import UNKNOWN
from .core.batch import Batch
from .core.codec import choose, code_for
from .core.fields import FLAG, Field, Scale, check
from .core.mappers import ALGORITHMS
from .core.numbers import sequence
from .core.table import stage_start

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from .core.keywords import Algorithm, Boundary, Signal
    from .core.picture import Picture

_SCALERS = const(0x2B)  # zone 0's; the others lie below it
_RESISTOR = const(0x30)
_CONFIG = const(0x31)
_ALGORITHMS = const(0x32)
_DOWN_DELAY = const(0x33)
_ZONE = const(0x34)
_SAMPLE = const(0x37)
_AVERAGE = const(0x38)
_BOUNDARIES = const(0x50)  # high, low, high, low...
_HYSTERESIS = const(3)  # codes either side of a boundary that is given as one voltage
_OHMS = const(200_000)  # at code 1

_VOLTS = Scale("V", 0, 2 / 255, 255)
_SHARE = Scale("of full", 1 / 16, 1 / 16, 15)


def claim(
    picture: "Picture", resistance: object, average_time: object, given: "Mapping[str, object]"
) -> "LightSensor":
    """Return a chip's sensor, enabled and with its settings applied."""
    first, running = "sensor" not in picture.parts, picture.wanted[_CONFIG] & 0x01
    settings = dict(given)
    for name, value, default in (
        ("resistance", resistance, None),
        ("average_time", average_time, 0.57),
    ):
        if value is not ... or not (first and running):
            settings[name] = default if value is ... else value
    with Batch(picture):
        sensor: LightSensor = picture.parts.setdefault("sensor", LightSensor(picture))  # type: ignore[assignment]
        if not running:
            sensor.boundaries = 0.4, 0.8, 1.2, 1.6
            if first and picture.found:  # most reset values are unknown
                for register in _SCALERS - 2, _SCALERS - 1, _SCALERS, _CONFIG, _DOWN_DELAY, _ZONE:
                    stage_start(picture, register)
                stage_start(picture, _ALGORITHMS, 0xC0)
        sensor.enabled = True
        core.settings.apply(sensor, settings)
    time.sleep(0.005)  # three fast periods bring the first reading
    return sensor


class LightSensor:
    """Sorts the voltage at the ALS pin, 0 to 2 V, into five zones."""

    _bank = _bit = 0

    enabled: "Field[bool]" = Field("enabled", _CONFIG, 0x01, FLAG)
    """Whether the input is being sampled."""
    signal: "Field[Signal]" = Field("signal", _CONFIG, 0x02, ("analog", "pwm"))
    """What the sensor gives: `"analog"`, or `"pwm"`, where 100 % reads as 2 V."""
    average_time: "Field[float]" = Field(
        "average_time", _CONFIG, 0x38, Scale("s", 0, 0.01792, 7, "average")
    )
    """Seconds in one averaging period, up to 2.294. A zone change takes three."""
    down_delay: "Field[int]" = Field("down_delay", _DOWN_DELAY, 0x1F, Scale("", 3, 1, 31))
    """The extra periods, 3 to 34, that `"down_delay"` waits before a move down."""
    pattern_algorithm: "Field[Algorithm]" = Field(
        "pattern_algorithm", _ALGORITHMS, 0xC0, ALGORITHMS
    )
    """How `pattern_scale` follows the zone: `"direct"`, `"up_only"` or `"down_delay"`."""

    def __init__(self, picture: "Picture") -> None:
        self._picture = picture

    @property
    def light(self) -> int:
        """The mean of the last averaging period, 0 to 255. Read-only."""
        return self._picture.read(_AVERAGE)

    @property
    def raw_light(self) -> int:
        """The latest sample, 0 to 255. Read-only."""
        return self._picture.read(_SAMPLE)

    @property
    def voltage(self) -> float:
        """`light` in V. Read-only."""
        return self.light * 2 / 255

    @property
    def zone(self) -> int:
        """The present zone, 0 (darkest) to 4. Reading it releases INT; nothing else does."""
        value = self._picture.read(_ZONE)
        if self.interrupt is None:
            self._picture.wanted[_ZONE] = value & 0x01
        zone = self._picture.notes["zone"] = min(value >> 2 & 7, 4)
        return zone

    @property
    def interrupt(self) -> "bool | None":
        """Whether INT goes low on a change of zone.

        Asking the chip would release INT, so after attaching it is None until `zone` is read.
        """
        remembered = self._picture.wanted[_ZONE]
        return None if remembered == UNKNOWN else bool(remembered & 0x01)

    @interrupt.setter
    def interrupt(self, interrupt: bool) -> None:
        self._picture.stage(_ZONE, 0xFF, choose("interrupt", interrupt, FLAG))
        self._picture.commit()

    @property
    def resistance(self) -> "float | None":
        """The load for an analog sensor, 1575 to 200000 ohms, or None for high impedance."""
        code = self._picture.fetch(_RESISTOR) & 0x7F
        return _OHMS / code if code else None

    @resistance.setter
    def resistance(self, ohms: "float | None") -> None:
        code = 0
        if ohms is not None:
            ohms = check("resistance", ohms, _OHMS / 127, _OHMS, "ohms")
            code = int(_OHMS / ohms)  # this resistor or the next lower one is the nearest
            if code < 127 and 2 * ohms * 1.000003 < _OHMS / max(code, 1) + _OHMS / (code + 1):
                code += 1
            code = max(code, 1)
        self._picture.stage(_RESISTOR, 0x7F, code)
        self._picture.commit()

    @property
    def boundaries(self) -> "Sequence[Boundary]":
        """Four rising (low, high) pairs in V. A single voltage gets ±24 mV of hysteresis."""
        volts = [self._picture.fetch(_BOUNDARIES + offset) * 2 / 255 for offset in range(8)]
        return tuple((volts[at + 1], volts[at]) for at in range(0, 8, 2))

    @boundaries.setter
    def boundaries(self, boundaries: "Sequence[Boundary]") -> None:
        codes = []
        what = "4 voltages or (low, high) pairs, 0 to 2 V"
        for boundary in sequence("boundaries", boundaries, 4, what):
            if isinstance(boundary, (tuple, list)):
                pair = sequence("each pair in boundaries", boundary, 2, "2 voltages")
                codes += [code_for(_VOLTS, "boundaries", volts) for volts in pair]
            else:
                middle = code_for(_VOLTS, "boundaries", boundary)  # type: ignore[arg-type]
                codes += [max(middle - _HYSTERESIS, 0), min(middle + _HYSTERESIS, 255)]
        if codes != sorted(codes):
            raise core.errors.boundaries_overlap(boundaries)
        for at, code in enumerate(codes):
            self._picture.stage(_BOUNDARIES + (at ^ 1), 0xFF, code)
        self._picture.commit()

    @property
    def pattern_scale(self) -> "Sequence[float]":
        """Five factors, 1/16 to 1, for the codes of patterns with `scale_pattern`, by zone."""
        places = [_scaler(zone) for zone in range(5)]
        return tuple(((self._picture.fetch(at) >> shift & 15) + 1) / 16 for at, shift in places)

    @pattern_scale.setter
    def pattern_scale(self, factors: "Sequence[float]") -> None:
        factors = sequence("pattern_scale", factors, 5, "5 factors, 0.0625 to 1")
        for zone, code in enumerate([code_for(_SHARE, "pattern_scale", each) for each in factors]):
            register, shift = _scaler(zone)
            self._picture.stage(register, 15 << shift, code << shift)
        self._picture.commit()


def _scaler(zone: int) -> "tuple[int, int]":
    """Return the register and shift of a zone's pattern scaler."""
    return _SCALERS - (zone + 1) // 2, 4 if zone in (2, 4) else 0
