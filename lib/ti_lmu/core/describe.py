"""What `repr()` says. It asks only the picture, so it works when the bus does not."""

from micropython import const

from . import curves, facts
from .lowering import lights
from .picture import RELEASED

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..light import Light
    from .fields import Part


def pins(light: "Light") -> str:
    """Return a light's outputs as they are named on the chip."""
    return "+".join([light._PIN + str(output) for output in light._outputs])


def chip(part: "Part") -> str:
    """Describe a chip: its address and its lights."""
    picture, name = part._picture, type(part).__name__
    if picture is RELEASED:
        return "<%s, after deinit()>" % name
    names = ", ".join([pins(each) for each in lights(picture)])
    return "<%s at 0x%02x: %s>" % (name, picture.address, names or "no lights")


def light(part: "Light") -> str:
    """Describe a light: its outputs, what it was told to do, and its limit."""
    picture, name = part._picture, type(part).__name__
    if picture is RELEASED:
        return "<%s %s, released>" % (name, pins(part))
    lit = picture.wanted[picture.ENABLE] & part._bit
    level = part._read_code(picture.peek) if lit else 0
    state = "level %d of %d" % (level, part._top) if level else "dark"
    if facts.driven(picture) & part._bit:
        state = "run by the chip"
    limit = curves.current(part, part._top)
    return "<%s %s: %s, max_current %.3g mA>" % (name, pins(part), state, limit)
