"""What a chip tells the shared code about itself, beyond what a simple program needs.

Each chip states it in its module of `ti_lmu.facts`, which loads when something asks.
"""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..light import Light
    from .fields import Field
    from .keywords import Mapping
    from .picture import Picture


class Outputs:
    """One kind of light. Where it names a setting, that is a field of the light's class."""

    routes: "Sequence[tuple[int, int, str]]"  # by output: register, mask, banks in code order
    mapping: "Field[Mapping]"
    current = 20  # the default max_current
    curve = "exponential44"  # the exponential mapping's module in ti_lmu.tables
    full = 255  # the highest code that the brightness register takes
    span: "tuple[float, float]" = (0, 0)  # the mA at both ends, if no register sets the top
    pwm = "pwm"  # the field that lets the PWM pin in, if there is one
    # From dark, to dark, up, down; and a setting with the code that selects those
    ramps = ("startup_time", "shutdown_time", "ramp_up_time", "ramp_down_time")
    ramp_select: "tuple[str, int] | None" = None
    fades: "tuple[Field[float], ...]" = ()  # a pattern's rise and fall, if there are engines
    stepped = False  # whether the ramps are rates, and lock while the light is on
    afterglow = False  # whether a bank that is disabled runs its shutdown ramp
    static_routes = False  # whether an output moves only while both its banks are off


class ChipFacts:
    """A chip's outputs by pin name, its flags, and its part in seldom needed work."""

    outputs: "dict[str, type[Outputs]]"
    flags: "tuple[int, ...]" = ()  # registers that a read changes
    faults = ""  # their bits' names, lowest first
    lows: "dict[int, int]" = {}  # noqa: RUF012 - each pattern's registers: low level to high level

    def driven(self, picture: "Picture") -> int:
        """Return the enable bits of the banks that a pattern or the sensor drives, if enabled."""
        return 0

    def withdraw(self, picture: "Picture") -> None:
        """After a failed commit, give up what else would light something, beside a bank's bit."""

    def collect_flags(self, picture: "Picture") -> None:
        """Read the fault flags, which clears them, and keep them in `picture.flags`."""

    def enable_flags(self, picture: "Picture") -> None:
        """Stage what the fault flags need, on a chip that someone else has set up."""

    def carry_over(self, old: "Light", new: "Light") -> None:
        """Stage what one bank needs, beyond its fields, to go on as another does."""


_chips: "dict[str, ChipFacts]" = {}


def of_chip(picture: "Picture") -> ChipFacts:
    """Return a chip's facts."""
    name = picture.NAME
    if name not in _chips:
        module = __name__[: -len("core.facts")] + "facts." + name.lower()
        _chips[name] = __import__(module, None, None, ("",)).Facts()
    return _chips[name]


def of(light: "Light") -> "type[Outputs]":
    """Return the facts of a light's kind."""
    return of_chip(light._picture).outputs[light._PIN]


def driven(picture: "Picture") -> int:
    """Return the enable bits of the enabled banks that a pattern or the sensor drives."""
    return picture.wanted[picture.ENABLE] & of_chip(picture).driven(picture)
