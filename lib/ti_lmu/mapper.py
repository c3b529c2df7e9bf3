"""The LM3533's three mappers, which turn the sensor's zone into a light's level."""

from micropython import const

from .light import Light
from .sensor import ALGORITHMS, check_length
from .units import check, choose

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_BANK_ENABLE = const(0x27)
_PATTERN_ENABLE = const(0x28)
_ALGORITHMS = const(0x32)
_ZONE = const(0x34)
_AVERAGE = const(0x38)
_BOUNDARIES = const(0x50)
_TARGETS = const(0x5B)  # mapper n's five targets begin 5 * n above


def follow(light: "Any", sensor: "Any", levels: "Any", algorithm: str) -> None:
    """Hand a light over to a mapper that is free, or that is set up in the same way."""
    chip = light._chip
    if sensor is None or sensor is not chip._claims.get("sensor"):
        raise ValueError("sensor must be this chip's light_sensor(), not %r" % (sensor,))
    check_length("levels", levels, 5, "levels of 0 to 255, one for each zone")
    for level in levels:
        check("each of levels", level, 0, 255)
    code = choose("algorithm", algorithm, ALGORITHMS)
    mapper = _pick(chip._wanted, light._bit, bytes(levels), code)

    for zone, level in enumerate(levels):
        chip._stage(_TARGETS + 5 * mapper + zone, 0xFF, level)
    chip._stage(_ALGORITHMS, 3 << 2 * mapper - 2, code << 2 * mapper - 2)
    register, mask = light._SOURCES[2 * light._bank : 2 * light._bank + 2]
    Light._stage_level(light, 0)  # ends any pattern
    chip._stage(register, mask, mapper if light._bit > 2 else mask)
    chip._stage(_BANK_ENABLE, light._bit, 0xFF)
    chip._commit()


def present_level(light: "Any", read: "Any") -> int:
    """Return a following light's target for the present zone, without releasing INT."""
    chip = light._chip
    mapper = _mapper_of(read, light._bit)
    if not mapper:
        return Light._get_level(light, read)
    if chip._wanted[_ZONE] & 0x01:
        # Apply the chip's hysteresis, from the zone that the program last read.
        last = getattr(chip._claims.get("sensor"), "_last_zone", 0)
        average, zone = chip._read(_AVERAGE), 0
        for boundary in range(4):
            high = _BOUNDARIES + 2 * boundary
            zone += average >= read(high + 1) if last > boundary else average > read(high)
    else:
        zone = min(chip._read(_ZONE) >> 2 & 7, 4)
    return read(_TARGETS + 5 * mapper + zone)


def _mapper_of(read: "Any", bit: int) -> int:
    """Return the mapper, 1 to 3, that drives the bank with this enable bit; or 0."""
    if bit <= 2:
        return bit if read(0x1A) & (0x01 if bit == 1 else 0x04) else 0
    bank = (4, 8, 16, 32).index(bit)
    source = read(0x1B + bank) & 3
    return source if source > 1 and not read(_PATTERN_ENABLE) >> 2 * bank & 1 else 0


def _pick(wanted: bytearray, bit: int, levels: bytes, algorithm: int) -> int:
    """Bank A has mapper 1 and bank B mapper 2. Indicators take 3 before 2."""
    mappers = (bit,) if bit <= 2 else (3, 2)
    others = wanted[_BANK_ENABLE] & ~bit
    taken = [_mapper_of(lambda at: wanted[at], 1 << n) for n in range(6) if others >> n & 1]
    for mapper in mappers:
        targets = wanted[_TARGETS + 5 * mapper : _TARGETS + 5 * mapper + 5]
        if targets == levels and wanted[_ALGORITHMS] >> 2 * mapper - 2 & 3 == algorithm:
            return mapper
    for mapper in mappers:
        if mapper not in taken:
            return mapper
    raise ValueError(
        "levels conflict with another light's: the second backlight and the indicators have "
        "two mappers between them, so give the same levels and algorithm as that light"
    )
