"""A status light: named states with priorities, of which the highest active one shows.

    status = Status(led)
    status.add("idle", 0, pulse())
    status.add("error", 9, code(3))
    status.on("error")

Looks that the chip can run need no host. Codes and timeouts need `update()` or `run()`.
"""

from micropython import const

from . import core
from .core import clock
from .core.batch import Batch, Snapshot, refuse_if_held
from .core.fields import check

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from typing_extensions import Unpack

    from .core.keywords import Color, LookOptions
    from .light import Light
    from .rgb import RGB

    Lamp = Light | RGB

_LONGEST = const(86_400)  # seconds
_POLL = const(20)  # ms after which run() sees what another task has switched


class Look:
    """What a state looks like. `steady`, `blink`, `pulse`, `ready` and `code` make one.

    `start` lights a lamp. `steps` are the ms of a code's lit and dark phases, in turn.
    """

    def __init__(self, start: "Callable[[Lamp], object]", steps: "tuple[int, ...]" = ()) -> None:
        self.start = start
        self.steps = steps


def steady(brightness: float = 1, *, color: "Color | None" = None) -> Look:
    """A steady `brightness`, 0 to 1. On an `RGB`, `color` is white unless given."""

    def start(lamp: "Lamp") -> None:
        if hasattr(lamp, "lights") or color is not None:
            lamp._light(0xFFFFFF if color is None else color, brightness)  # type: ignore[union-attr]
        else:
            lamp.brightness = brightness

    return Look(start)


def blink(
    on_time: float = 1,
    off_time: float = 1,
    fade_in_time: float = 0,
    fade_out_time: float = 0,
    **options: "Unpack[LookOptions]",
) -> Look:
    """The chip's endless `blink()`, with the same arguments. Times are in s."""

    def start(lamp: "Lamp") -> None:
        _forget_color(lamp)
        lamp.blink(on_time, off_time, fade_in_time, fade_out_time, **options)  # type: ignore[union-attr]

    return Look(start)


def pulse(
    fade_in_time: float = 1, fade_out_time: float = 1, **options: "Unpack[LookOptions]"
) -> Look:
    """The chip's endless `pulse()`, with the same arguments. Times are in s."""
    return blink(0, 0, fade_in_time, fade_out_time, **options)


def ready(pattern: "Callable[..., object]", *arguments: object, **options: object) -> Look:
    """A function of `ti_lmu.patterns`, such as `ready(breathe, period=4)`."""

    def start(lamp: "Lamp") -> None:
        _forget_color(lamp)
        pattern(lamp, *arguments, **options)

    return Look(start)


def _forget_color(lamp: "Lamp") -> None:
    """Make a look with no colour white, whatever came before."""
    if hasattr(lamp, "lights"):
        lamp.off()


def code(
    n: int,
    on_time: float = 0.2,
    off_time: float = 0.3,
    pause: float = 1.5,
    *,
    brightness: float = 1,
    color: "Color | None" = None,
) -> Look:
    """`n` blinks and a pause, again and again. Times are in s. It works on any light."""
    on, off, rest = [
        int(check(name, seconds, 0.01, _LONGEST, "s") * 1000 + 0.5)
        for name, seconds in (("on_time", on_time), ("off_time", off_time), ("pause", pause))
    ]
    steps = (on, off) * (check("n", n, 1, 100) - 1) + (on, rest)
    return Look(steady(brightness, color=color).start, steps)


class _State:
    def __init__(self, name: str, priority: float, look: Look) -> None:
        self.name = name
        self.priority = priority
        self.look = look
        self.active = False
        self.ends: int | None = None  # a tick


class Status:
    """The states of one light or `RGB`. With none active, it is dark."""

    def __init__(self, light: "Lamp") -> None:
        channels = light.lights if hasattr(light, "lights") else (light,)
        if not hasattr(channels[0], "max_level"):
            raise core.errors.wrong_type("light", "a light or an RGB", light)
        self._lamp = light
        self._channel: Light = channels[0]
        self._states: list[_State] = []  # the highest priority first
        self._showing: _State | None = None
        self._unsure = False  # a change of look failed part of the way
        self._step = 0
        self._due = 0  # the tick of a code's next step

    def __repr__(self) -> str:
        return "<Status of %r: %s>" % (self._lamp, self.showing or "no state")

    @property
    def showing(self) -> "str | None":
        """The name of the state that the light shows, or None. Read-only."""
        return self._showing.name if self._showing else None

    def add(self, name: str, priority: float, look: Look) -> None:
        """Declare a state. A higher `priority` wins; of two equals, the one added first."""
        if type(name) is not str or any(state.name == name for state in self._states):
            raise core.errors.must_be("name", "a string that no other state has", name)
        priority = check("priority", priority, -1e9, 1e9, "(higher wins)")
        if not isinstance(look, Look):
            raise core.errors.wrong_type(
                "look", "made by steady, blink, pulse, ready or code", look
            )
        self._rehearse(name, look)
        above = [state for state in self._states if state.priority >= priority]
        self._states.insert(len(above), _State(name, priority, look))

    def on(self, name: str) -> None:
        """Make a state active until `off()`. If it shows already, it goes on undisturbed."""
        self._switch(name, True, None)

    def off(self, name: str) -> None:
        """End a state. The next highest active one comes back."""
        self._switch(name, False, None)

    def show(self, name: str, seconds: float) -> None:
        """Make a state active for some seconds from now, whether or not a higher one hides it."""
        milliseconds = int(check("seconds", seconds, 0, _LONGEST, "s") * 1000 + 0.5)
        self._switch(name, True, clock.later(clock.now(), milliseconds))

    def update(self) -> "int | None":
        """Do what is due. Return the ms until the next call is needed, or None if none is.

        It never waits, and allocates nothing when nothing is due.
        """
        now = clock.now()
        top, wait = None, -1
        for state in self._states:
            if state.active and state.ends is not None:
                left = clock.until(state.ends, now)
                state.active = left > 0
                if state.active and (wait < 0 or left < wait):
                    wait = left
            if state.active and top is None:
                top = state
        if top is not self._showing or self._unsure:
            self._begin(top, now)
        if top and top.look.steps:
            left = self._advance(top.look, now)
            wait = left if wait < 0 else min(wait, left)
        return None if wait < 0 else wait

    async def run(self) -> None:
        """Call `update()` for ever, as an asyncio task."""
        import asyncio  # only programs that use it need have it

        while True:
            wait = self.update()
            await asyncio.sleep((_POLL if wait is None else min(wait, _POLL)) / 1000)

    def _switch(self, name: str, active: bool, ends: "int | None") -> None:
        for state in self._states:
            if state.name == name:
                before = state.active, state.ends
                state.active, state.ends = active, ends
                try:
                    self.update()
                except ValueError:  # a neighbour's pattern has the shared fades
                    state.active, state.ends = before
                    raise
                return
        raise core.errors.not_a_choice("state", name, [state.name for state in self._states])

    def _begin(self, state: "_State | None", now: int) -> None:
        unsure, self._unsure = self._unsure, True
        try:
            with Batch(self._channel._picture):
                if state:
                    state.look.start(self._lamp)
                else:
                    self._lamp.off()
        except ValueError:  # it was refused before any write
            self._unsure = unsure
            raise
        self._showing, self._unsure, self._step = state, False, 0
        if state and state.look.steps:
            self._due = clock.later(now, state.look.steps[0])

    def _advance(self, look: Look, now: int) -> int:
        """Take a code's next step if it is due, and return the ms until the one after.

        A late call stretches a step and never skips one, so the count stays right.
        """
        left = clock.until(self._due, now)
        if 0 < left <= look.steps[self._step]:
            return left
        step = (self._step + 1) % len(look.steps)
        if step % 2:
            self._lamp.off()
        else:
            look.start(self._lamp)
        self._step = step
        self._due = clock.later(now, look.steps[step])
        return look.steps[step]

    def _rehearse(self, name: str, look: Look) -> None:
        """Stage a look and take it back, to find out now whether the light can show it."""
        picture = self._channel._picture
        refuse_if_held(picture, "Status.add()")
        snapshot = Snapshot(picture)
        picture.held, picture.wishes = 1, {}
        try:
            look.start(self._lamp)
        except AttributeError:
            raise core.errors.cannot_show(name, self._lamp, "it has no such pattern or colour")  # noqa: B904
        except (RuntimeError, TypeError, ValueError) as error:
            raise core.errors.cannot_show(name, self._lamp, error)  # noqa: B904
        finally:
            picture.held = 0
            snapshot.go_back()
