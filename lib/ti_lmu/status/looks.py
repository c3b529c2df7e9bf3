"""What a status light can show, as data. `ti_lmu.status` offers these names."""

from micropython import const

from .. import core
from ..core import FLAG, check

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ..core.keywords import Color
    from ..light import Light

    # Which part of the light: all of it, a colour's channel by number, or another light
    Channel = int | Light | None
    # A part, `blink`'s five times, its high step and its low step
    Blink = tuple[Channel, tuple[float, float, float, float, float], "Step", "Step"]

LONGEST = const(86_400)  # seconds
_MOST_STEPS = const(256)
_SHORTEST_HOLD = 0.016  # seconds, as in a pattern engine


class Step:
    """Part of a look: a brightness and a colour, held or faded to for some milliseconds."""

    def __init__(self, seconds: float, brightness: float, color: "int | None", fade: bool) -> None:
        self.length = int(seconds * 1000 + 0.5)
        self.brightness = brightness
        self.color = color
        self.fade = fade


class Look:
    """What a state looks like. `steady`, `blink`, `pulse`, `ready`, `code` and `sequence` make one.

    The board plays `lead` once and then `steps`. Pattern engines can run `blinks` instead.
    """

    lead: "Sequence[Step]" = ()
    blinks: "Sequence[Blink]" = ()
    repeats = True
    is_code = False  # whether a person must be able to count it
    start: "Callable[[object], object] | None" = None  # a function that is no mere pattern

    def __init__(self, steps: "Sequence[Step]") -> None:
        self.steps = tuple(steps)


def _step(seconds: float, brightness: float, color: "Color | None", fade: bool = False) -> Step:
    if color is not None:
        from ..rgb import pack

        color = pack(color)
    return Step(seconds, check("brightness", brightness, 0, 1, "of full"), color, fade)


def step(
    seconds: float, brightness: float = 1, *, color: "Color | None" = None, fade: bool = False
) -> Step:
    """Part of a `sequence`, of 0.01 s to a day. With `fade` it moves there over that time."""
    if fade not in FLAG:
        raise core.errors.not_a_choice("fade", fade, FLAG)
    return _step(check("seconds", seconds, 0.01, LONGEST, "s"), brightness, color, fade)


def sequence(*steps: Step) -> Look:
    """1 to 256 steps, again and again."""
    check("the number of steps", len(steps), 1, _MOST_STEPS)
    for each in steps:
        if not isinstance(each, Step):
            raise core.errors.wrong_type("each of steps", "made by step()", each)
    return Look(steps)


def steady(brightness: float = 1, *, color: "Color | None" = None, fade_time: float = 0) -> Look:
    """A steady `brightness`, 0 to 1, reached in `fade_time` s. `color` is white unless given."""
    look = Look([_step(check("fade_time", fade_time, 0, LONGEST, "s"), brightness, color, True)])
    look.repeats = False
    return look


def code(
    n: int,
    on_time: float = 0.2,
    off_time: float = 0.3,
    pause: float = 1.5,
    *,
    brightness: float = 1,
    color: "Color | None" = None,
) -> Look:
    """`n` blinks and a pause, again and again. Times are in s."""
    lit = _step(check("on_time", on_time, 0.01, LONGEST, "s"), brightness, color)
    dark = _step(check("off_time", off_time, 0.01, LONGEST, "s"), 0, None)
    rest = _step(check("pause", pause, 0.01, LONGEST, "s"), 0, None)
    look = Look([lit, dark] * (check("n", n, 1, 100) - 1) + [lit, rest])
    look.is_code = True
    return look


def blink(
    on_time: float = 1,
    off_time: float = 1,
    fade_in_time: float = 0,
    fade_out_time: float = 0,
    *,
    delay: float = 0,
    brightness: float = 1,
    low: float = 0,
    color: "Color | None" = None,
) -> Look:
    """An indicator's endless `blink()`, with the same arguments, on any light. Times are in s."""
    on = check("on_time", on_time, 0, 9.781248, "s")
    off = check("off_time", off_time, 0, 76.890112, "s")
    rise = check("fade_in_time", fade_in_time, 0, 16.777216, "s")
    fall = check("fade_out_time", fade_out_time, 0, 16.777216, "s")
    delay = check("delay", delay, 0, 9.781248, "s")
    top = _step(on if rise and fall else max(on, _SHORTEST_HOLD), brightness, color)
    low = check("low", low, 0, top.brightness, "of full")
    bottom = Step(off if rise and fall else max(off, _SHORTEST_HOLD), low, top.color, False)
    up, down = Step(rise, top.brightness, top.color, True), Step(fall, low, top.color, True)
    look = Look([each for each in (up, top, down, bottom) if each.length] or (top,))
    if delay or rise:
        look.lead = (Step(max(delay, 0.001), low, top.color, False),)
    look.blinks = ((None, (on, off, rise, fall, delay), top, bottom),)
    return look


def pulse(
    fade_in_time: float = 1,
    fade_out_time: float = 1,
    *,
    delay: float = 0,
    brightness: float = 1,
    low: float = 0,
    color: "Color | None" = None,
) -> Look:
    """An indicator's endless `pulse()`, with the same arguments, on any light. Times are in s."""
    return blink(
        0, 0, fade_in_time, fade_out_time, delay=delay, brightness=brightness, low=low, color=color
    )


def ready(pattern: "Callable[..., object]", *arguments: object, **options: object) -> Look:
    """A function of `ti_lmu.patterns`, such as `ready(breathe, period=4)`."""
    if getattr(pattern, "__name__", "") in ("breathe", "heartbeat", "color_cycle"):
        from ..patterns import look_of

        return look_of(pattern, arguments, options)
    if not callable(pattern) or getattr(pattern, "__name__", "") == "chase":
        raise core.errors.wrong_type("pattern", "breathe, heartbeat or color_cycle", pattern)
    look = steady()
    look.start = lambda light: pattern(light, *arguments, **options)
    return look
