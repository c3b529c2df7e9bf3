"""A status light: named states with priorities, of which the highest active one shows.

    status = Status(led)
    status.add("idle", 0, pulse())
    status.add("error", 9, code(3))
    status.on("error")

The chip runs a look when it can. The board runs the others, and timeouts, in `update()`.
"""

from micropython import const

from .. import core
from ..core import check, clock
from ..core.transaction import Transaction
from ..light import Light
from .looks import LONGEST, Look, Step, blink, code, pulse, ready, sequence, steady, step
from .player import ColorLamp, Lamp, Player

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..rgb import RGB
    from ..white import White

    __all__ = [
        "Look",
        "Status",
        "Step",
        "blink",
        "code",
        "pulse",
        "ready",
        "sequence",
        "steady",
        "step",
    ]

_POLL = const(20)  # ms after which run() sees what another task has switched
_LONGEST_RAMP = const(120_000)  # ms: no chip's is longer


class _State:
    def __init__(self, name: str, priority: float, look: Look) -> None:
        self.name = name
        self.priority = priority
        self.look = look
        self.active = False
        self.ends: int | None = None  # a tick
        self.rounds = 0  # those that are left to show, if it is counted


class Status:
    """The states of one light, `RGB` or `White`. With none active, it is dark."""

    error: "OSError | None" = None
    """The last bus error that `run()` met. Set it to None once you have seen it."""

    def __init__(self, light: "Light | RGB | White") -> None:
        self._lamp = _lamp_for(light)
        self._states: list[_State] = []  # the highest priority first
        self._showing: _State | None = None
        self._stale = True  # whether the light may not show that state
        self._player: Player | None = None  # while the board runs the look
        self._understudy: Player | None = None  # while the chip runs a fade, to take over from it
        self._scale = 1.0

    def __repr__(self) -> str:
        return "<Status of %r: %s>" % (self._lamp.light, self.showing or "no state")

    @property
    def showing(self) -> "str | None":
        """The name of the state that the light shows, or None. Read-only."""
        return self._showing.name if self._showing else None

    @property
    def brightness(self) -> float:
        """0.0 to 1.0. It scales every state, as a night mode, and restarts nothing."""
        return self._scale

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self._scale = scale = check("brightness", brightness, 0, 1, "of full")
        state, lamp = self._showing, self._lamp
        if state and not (self._stale or state.look.start):
            self._stale = True
            with Transaction(lamp.light._device):
                if self._understudy:
                    self._player, self._understudy = self._understudy, None
                    lamp.take(True)
                if self._player:
                    self._player.rescale(scale)
                    self._play(state, clock.now(), False)
                elif state.look.blinks:
                    lamp.rescale(state.look, scale)
                else:
                    lamp.hold(lamp.value_of(state.look.steps[0], scale))
            self._stale = False

    def add(self, name: str, priority: float, look: Look) -> None:
        """Declare a state. A higher `priority` wins; of two equals, the one added first."""
        if type(name) is not str or name in [state.name for state in self._states]:
            raise core.errors.must_be("name", "a string that no other state has", name)
        priority = check("priority", priority, -1e9, 1e9, "(higher wins)")
        if not isinstance(look, Look):
            makers = "made by steady, blink, pulse, ready, code or sequence"
            raise core.errors.wrong_type("look", makers, look)
        lamp = self._lamp
        if not lamp.has_color and [each for each in look.steps if each.color is not None]:
            raise core.errors.cannot_show(name, lamp.light, "it has no colour")
        for echo in _echoes(look):
            if not lamp.banks[0].ENGINE or echo._device is not lamp.light._device:
                raise core.errors.cannot_show(
                    name, lamp.light, "an echo needs indicators of one chip"
                )
        above = [state for state in self._states if state.priority >= priority]
        self._states.insert(len(above), _State(name, priority, look))

    def on(self, name: str) -> None:
        """Make a state active until `off()`. If it shows already, it goes on undisturbed."""
        self._switch(self._find(name), True, None, 0)

    def off(self, name: str) -> None:
        """End a state. The next highest active one comes back."""
        self._switch(self._find(name), False, None, 0)

    def show(self, name: str, seconds: "float | None" = None, *, n: "int | None" = None) -> None:
        """Make a state active for some `seconds` from now, or for `n` whole rounds of its look."""
        state = self._find(name)
        if seconds is not None and n is None:
            milliseconds = int(check("seconds", seconds, 0, LONGEST, "s") * 1000 + 0.5)
            self._switch(state, True, clock.later(clock.now(), milliseconds), 0)
        elif seconds is None and n is not None and state.look.repeats:
            self._switch(state, True, None, check("n", n, 1, 100_000))
        else:
            raise core.errors.seconds_or_rounds(name, (seconds is None) == (n is None))

    def runs_on_chip(self, name: "str | None" = None) -> bool:
        """Tell whether a state's look needs no `update()`. By default, the one that shows."""
        state = self._showing if name is None else self._find(name)
        if not state or (state is self._showing and not self._stale):
            return not self._player
        return self._suits_chip(state)

    def update(self) -> "int | None":
        """Do what is due. Return the ms until the next call is needed, or None if none is.

        It never waits, and allocates nothing when nothing is due.
        """
        now = clock.now()
        top, wait, closing = None, -1, False
        for state in self._states:
            if state.active and state.ends is not None:
                left = clock.until(state.ends, now)
                if left > 0:
                    wait = left if wait < 0 or left < wait else wait
                elif state is self._showing and state.look.is_code and not top:
                    closing = True  # once its group is whole
                else:
                    state.active = False
            if state.active and not top:
                top = state
        if top is not self._showing or self._stale:
            self._begin(top, now)
        if top and self._player:
            left = self._play(top, now, closing)
            if left < 0:
                return self.update()
            wait = left if wait < 0 or left < wait else wait
        return None if wait < 0 else wait

    async def run(self) -> None:
        """Call `update()` for ever, as an asyncio task. Cancelling it darkens what the board ran.

        After a bus error it tries again. The error goes to `error`, and to the loop's handler.
        """
        import asyncio  # only programs that use it need have it

        failing = False
        try:
            while True:
                try:
                    wait, failing = self.update(), False
                except OSError as error:
                    if not failing:
                        about = {"message": "Status.run() will try again", "exception": error}
                        about["future"] = asyncio.current_task()
                        asyncio.get_event_loop().call_exception_handler(about)
                    self.error, wait, failing = error, None, True
                await asyncio.sleep((_POLL if wait is None else min(wait, _POLL)) / 1000)
        except asyncio.CancelledError:
            if self._player:
                self._begin(None, clock.now())
            raise

    def _find(self, name: str) -> _State:
        for state in self._states:
            if state.name == name:
                return state
        raise core.errors.not_a_choice("state", name, [state.name for state in self._states])

    def _switch(self, state: _State, active: bool, ends: "int | None", rounds: int) -> None:
        if rounds and state is self._showing:  # the count begins anew
            self._player, self._stale = None, True
        state.active, state.ends, state.rounds = active, ends, rounds
        self.update()

    def _suits_chip(self, state: _State) -> bool:
        look, lamp = state.look, self._lamp
        if look.repeats:
            return not state.rounds and lamp.can_run(look)
        length = look.steps[0].length
        if not length or len(lamp.banks) > 1 or length > _LONGEST_RAMP:
            return not length
        from .blends import suits_chip

        return suits_chip(lamp.banks[0], lamp.value_of(look.steps[0], self._scale), length / 1000)

    def _begin(self, state: "_State | None", now: int) -> None:
        """Stop what shows, and start a state's look."""
        lamp, before = self._lamp, self._showing
        if before and before.rounds and self._player:
            before.rounds -= self._player.rounds
        self._player = self._understudy = None
        self._stale = True
        with Transaction(lamp.light._device):
            for echo in _echoes(before.look) if before else ():
                echo.off()
            on_board = state is not None and not self._suits_chip(state)
            lamp.take(on_board)
            if not state:
                lamp.hold(0)
            elif on_board:
                self._player = Player(lamp, state.look, self._scale, self._gap(state, now))
                self._play(state, now, False)
            else:
                self._hand_over(state.look, now)
        self._showing, self._stale = state, False

    def _gap(self, state: _State, now: int) -> int:
        """Return the ms of dark that a look needs first, so that its blinks can be counted."""
        rest = state.look.steps[-1]
        if rest.brightness or rest.fade or not (state.look.is_code or state.rounds):
            return 0
        return rest.length - self._lamp.dark_for(now, rest.length)

    def _hand_over(self, look: Look, now: int) -> None:
        """Stage a look that needs nothing more from the board."""
        lamp, first = self._lamp, look.steps[0]
        if look.start:
            lamp.hold(0)
            look.start(lamp.light)
        elif look.blinks:
            lamp.run(look, self._scale)
        elif first.length:
            self._understudy = Player(lamp, look, self._scale, 0)
            self._understudy.join(now)
            core.fades.fade(lamp.banks, (lamp.value_of(first, self._scale),), first.length / 1000)
        else:
            lamp.hold(lamp.value_of(first, self._scale))

    def _play(self, state: _State, now: int, closing: bool) -> int:
        """Take the board's next step. Return the ms until the one after, or -1 at the look's end."""
        player, look = self._player, state.look
        assert player
        last = closing or not look.repeats or player.rounds + 1 == state.rounds
        left = player.advance(now, last, look.is_code or state.rounds > 0)
        if left < 0 and look.repeats:
            state.active, state.rounds = False, 0
        elif left < 0:  # a fade has arrived
            lamp = self._lamp
            value = lamp.value_of(look.steps[0], self._scale)
            lamp.aim(value, value)
            lamp.show(0)
            with Transaction(lamp.light._device):
                lamp.take(False)
                lamp.hold(value)
            self._player = None
        return left


def _lamp_for(light: "Light | RGB | White") -> Lamp:
    if isinstance(light, Light):
        return Lamp(light, (light._bank,))
    if not hasattr(light, "_banks"):
        raise core.errors.wrong_type("light", "a light, an RGB or a White", light)
    if len(light._banks) == 3:
        return ColorLamp(light, light._banks)
    from .blends import WhiteLamp

    return WhiteLamp(light, light._banks)


def _echoes(look: Look) -> "list[Light]":
    """Return the other lights that a look's pattern uses."""
    return [each[0] for each in look.blinks if not (each[0] is None or isinstance(each[0], int))]
