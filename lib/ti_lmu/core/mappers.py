"""The LM3533's three mappers, which turn the sensor's zone into a light's level.

Mapper 1 belongs to bank A. Bank B can use mapper 2, and the indicators 2 or 3.
"""

from micropython import const

from .. import core
from .batch import Batch
from .codec import choose, setting
from .fields import check

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..light import Light
    from .fields import Read
    from .picture import Picture

_AB_CONFIG = const(0x1A)
_C_CONFIG = const(0x1B)
_PATTERN_ENABLE = const(0x28)
_ALGORITHMS = const(0x32)
_ZONE = const(0x34)
_AVERAGE = const(0x38)
_BRIGHTNESS = const(0x40)
_BOUNDARIES = const(0x50)
_TARGETS = const(0x5B)  # mapper n's five targets begin 5 * n above

ALGORITHMS = ("direct", "up_only", "direct", "down_delay")  # code 2 is undocumented

# Here the banks count from A, and a "program" is five levels and the code of an algorithm.


def hand_over(light: "Light", sensor: object, levels: "Sequence[int]", algorithm: str) -> None:
    """Check the arguments of `follow()`, and let a light follow the sensor."""
    picture = light._picture
    if sensor is None or sensor is not picture.parts.get("sensor"):
        raise core.errors.must_be("sensor", "this chip's light_sensor()", sensor)
    levels = core.numbers.sequence("levels", levels, 5, "5 levels of 0 to 255, one for each zone")
    program = [check("each of levels", level, 0, 255) for level in levels]
    program.append(choose("algorithm", algorithm, ALGORITHMS))
    with Batch(picture):
        light._stage_level(0)  # ends any pattern
        if not light._read_code(picture.peek):
            light._stage_code(1)  # marks the bank as one that has been lit
        pwm = setting(light, "_pwm_bits")
        if not pwm.code() & 0x01:
            pwm.stage(0)  # a reset leaves PWM on in three zones
        follow(picture, light._bit, bytes(program))


def follow(picture: "Picture", bit: int, program: bytes) -> None:
    """Stage a mapper for the bank with this enable bit. Other banks may change theirs for it."""
    with Batch(picture):
        bank = _bank(bit)
        _stage_source(picture, bank, mapper_of(picture.peek, bit) or min(bank + 1, 3))
        picture.stage(picture.ENABLE, bit, 0xFF)
        for place, code in enumerate(program):
            picture.notes["program", bank * 8 + place] = code
        picture.wishes["mappers"] = lambda: _share_out(picture, True)
        picture.preludes["mappers"] = lambda: _hold(picture)
        _share_out(picture, False)


def mapper_of(read: "Read", bit: int) -> int:
    """Return the mapper, 1 to 3, that drives the bank with this enable bit; or 0."""
    if bit <= 2:
        return bit if read(_AB_CONFIG) & (0x01 if bit == 1 else 0x04) else 0
    place = _bank(bit) - 2
    source = read(_C_CONFIG + place) & 3
    return source if source > 1 and not read(_PATTERN_ENABLE) >> 2 * place & 1 else 0


def program_of(read: "Read", mapper: int) -> bytes:
    """Return what a mapper is set to."""
    levels = [read(_TARGETS + 5 * mapper + zone) for zone in range(5)]
    return bytes(levels + [read(_ALGORITHMS) >> 2 * mapper - 2 & 3])


def level_of(light: "Light", read: "Read") -> int:
    """Return the level of a light that may be following the sensor."""
    picture = light._picture
    if not read(picture.ENABLE) & light._bit:
        return 0
    mapper = mapper_of(read, light._bit)
    return present_level(picture, mapper, read) if mapper else light._read_code(read)


def present_level(picture: "Picture", mapper: int, read: "Read") -> int:
    """Return a mapper's target for the present zone, without releasing INT."""
    if picture.wanted[_ZONE] & 0x01:
        # Apply the chip's hysteresis, from the zone that the program last read.
        last = picture.notes.get("zone", 0)
        average, zone = picture.read(_AVERAGE), 0
        for boundary in range(4):
            high = _BOUNDARIES + 2 * boundary
            zone += average >= read(high + 1) if last > boundary else average > read(high)
    else:
        zone = min(picture.read(_ZONE) >> 2 & 7, 4)
    return read(_TARGETS + 5 * mapper + zone)


def _bank(bit: int) -> int:
    return (1, 2, 4, 8, 16, 32).index(bit)


def _source(bank: int) -> "tuple[int, int]":
    return (_AB_CONFIG, 1 << 2 * bank) if bank < 2 else (_C_CONFIG + bank - 2, 0x03)


def _stage_source(picture: "Picture", bank: int, mapper: int) -> None:
    register, mask = _source(bank)
    picture.stage(register, mask, mask if bank < 2 else mapper)


def _wished(picture: "Picture") -> "dict[int, bytes]":
    """Return the program of each following bank: a new one from the notes, or its mapper's."""
    programs = {}
    for bank in range(6):
        mapper = mapper_of(picture.peek, 1 << bank)
        if mapper and picture.wanted[picture.ENABLE] >> bank & 1:
            programs[bank] = program_of(picture.peek, mapper)
            if ("program", bank * 8) in picture.notes:
                programs[bank] = bytes([picture.notes["program", bank * 8 + at] for at in range(6)])
    return programs


def _share_out(picture: "Picture", last_chance: bool) -> None:
    """Stage a mapper for each following bank, changing as little as possible."""
    programs = _wished(picture)
    shared: list[bytes] = []  # bank B's comes first
    for bank in sorted(programs):
        if bank and programs[bank] not in shared:
            shared.append(programs[bank])
    if len(shared) > 2:
        if last_chance:
            raise core.errors.mapper_conflict()
        return

    def kept(mappers: "tuple[int, int]") -> int:
        pairs = zip(mappers, shared)
        return sum([program_of(picture.peek, mapper) == program for mapper, program in pairs])

    mappers = (2, 3) if 1 in programs or kept((2, 3)) > kept((3, 2)) else (3, 2)
    for bank in sorted(programs):
        mapper = mappers[shared.index(programs[bank])] if bank else 1
        for zone in range(5):
            picture.stage(_TARGETS + 5 * mapper + zone, 0xFF, programs[bank][zone])
        picture.stage(_ALGORITHMS, 3 << 2 * mapper - 2, programs[bank][5] << 2 * mapper - 2)
        _stage_source(picture, bank, mapper)
    for place in range(6 * 8):
        picture.notes.pop(("program", place), 0)


def _hold(picture: "Picture") -> None:
    """Put each bank that leaves a mapper on its brightness register, while the targets change."""
    read = picture.read
    enabled = read(picture.ENABLE)
    for bank in range(6):
        old = enabled >> bank & 1 and mapper_of(read, 1 << bank)
        new = mapper_of(picture.peek, 1 << bank)
        if old and old != new:
            if new:
                program = program_of(read, old)
                # Only the direct algorithm's zone can be known. The lowest level is safe.
                level = min(program[:5]) if program[5] else present_level(picture, old, read)
                picture.stage(_BRIGHTNESS + bank, 0xFF, level)
            picture.change(_BRIGHTNESS + bank, 0xFF, picture.wanted[_BRIGHTNESS + bank])
            register, mask = _source(bank)
            picture.doubt(register, mask)
            picture.change(register, mask, 0)


def carry_over(picture: "Picture", source: int, bit: int) -> None:
    """Let one bank follow the sensor as another does, if that one does."""
    mapper = mapper_of(picture.peek, source)
    if mapper:
        follow(picture, bit, program_of(picture.peek, mapper))
