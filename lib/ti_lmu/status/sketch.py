"""Ready patterns as looks. A pattern is run on a sketch of a light, which notes its blinks."""

from micropython import const

from .. import core
from ..indicator import Indicator, Timing, encode, timing
from ..patterns import chase
from . import Look, blink
from .player import Lamp, Step

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence

    from typing_extensions import Unpack

    from ..core.keywords import LookOptions

_PRIMARIES = const((0xFF0000, 0x00FF00, 0x0000FF))


class _NoChip:
    """As much of a device as an empty transaction needs."""

    undo = None
    depth = paused = steady = 0
    checks = ()

    def commit(self) -> None:
        """Write nothing."""


class _Sketch:
    """Stands in for a light, for one `color` of it, or for an `echo`."""

    def __init__(
        self, looks: "list[Look]", color: "int | None" = None, echo: "Lamp | None" = None
    ) -> None:
        self._looks = looks
        self._color = color
        self._echo = echo
        self._device = _NoChip()

    @property
    def lights(self) -> "list[_Sketch]":
        """Its red, green and blue."""
        return [_Sketch(self._looks, color) for color in _PRIMARIES]

    def blink(self, *times: float, **options: "Unpack[LookOptions]") -> Timing:
        """Note a blink, and return the times that an engine would give it."""
        if self._color:
            options["color"] = self._color
        look = blink(*times, **options)
        _, checked, top, bottom = look.blinks[0]
        look.blinks = ((self._echo, checked, top, bottom),)
        self._looks.append(look)
        return timing(encode(*checked))

    def pulse(
        self, fade_in_time: float = 1, fade_out_time: float = 1, **options: "Unpack[LookOptions]"
    ) -> Timing:
        """Note a pulse."""
        return self.blink(0, 0, fade_in_time, fade_out_time, **options)


def look_of(
    pattern: "Callable[..., object]", arguments: "Sequence[object]", options: "Mapping[str, object]"
) -> Look:
    """Return what a pattern does to a light, as a look."""
    looks: list[Look] = []

    def sketched(value: object) -> object:
        if isinstance(value, Indicator):
            return _Sketch(looks, echo=Lamp(value, (value,)))
        if hasattr(value, "is_lit"):
            raise core.errors.wrong_type("echo", "an indicator", value)
        return value

    if callable(pattern) and pattern is not chase:
        named = {name: sketched(value) for name, value in options.items()}
        try:
            pattern(_Sketch(looks), *[sketched(value) for value in arguments], **named)
        except AttributeError as error:
            raise TypeError("a pattern can only blink or pulse lights: %s" % error)  # noqa: B904
    if not looks:
        raise core.errors.wrong_type("pattern", "breathe, heartbeat or color_cycle", pattern)
    look, blinks = looks[0], [each.blinks[0] for each in looks]
    if len(looks) == len(_PRIMARIES):  # the board blends from each colour to the next
        look = Look([Step(times[2], top.brightness, top.color, True) for _, times, top, _ in blinks])
    look.blinks = blinks
    return look
