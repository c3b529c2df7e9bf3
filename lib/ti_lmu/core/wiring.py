"""Which bank drives which output, for one kind of light."""

from micropython import const

from . import curves, facts
from .lowering import drain, earlier, lights

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..light import Light
    from .fields import Read
    from .picture import Picture


class Wiring:
    """Reads and stages the routes and feedback bits in a picture. Banks count from 0."""

    def __init__(self, picture: "Picture", kind: "type[Light]") -> None:
        self.picture = picture
        self.kind = kind
        self.facts = facts.of_chip(picture).outputs[kind._PIN]
        self.outputs = range(1, len(self.facts.routes) + 1)
        self.banks = range(len(kind._BITS))

    def names(self, outputs: "Iterable[int]") -> str:
        """Return outputs as they are named on the pins."""
        return "+".join([self.kind._PIN + str(output) for output in outputs])

    def light(self, bank: int) -> "Light":
        """Return a light of no outputs, through which to read and stage a bank."""
        return self.kind(self.picture, bank, ())

    def claimed(self, bank: int) -> bool:
        """Tell whether a bank belongs to a light of this program."""
        return any(light._bit == self.kind._BITS[bank] for light in lights(self.picture))

    def running(self, bank: int) -> bool:
        """Tell whether a bank is on with a level, a pattern or the sensor."""
        picture, bit = self.picture, self.kind._BITS[bank]
        if not picture.wanted[picture.ENABLE] & bit or not self.on_bank(bank):
            return False
        return bool(facts.driven(picture) & bit or self.light(bank)._read_code(picture.peek))

    def in_use(self, bank: int) -> bool:
        """Tell whether a bank serves a light, of this program or of an earlier one."""
        return self.claimed(bank) or self.running(bank)

    def choices(self, output: int) -> "list[int]":
        """Return the banks that can drive an output, in code order."""
        first = ord(self.facts.routes[0][2][0])
        return [ord(letter) - first for letter in self.facts.routes[output - 1][2]]

    def bank_of(self, output: int, read: "Read | None" = None) -> int:
        """Return the bank that drives an output."""
        register, mask, _ = self.facts.routes[output - 1]
        code = mask and ((read or self.picture.peek)(register) & mask) // (mask & -mask)
        return self.choices(output)[code]

    def found_limit(self, output: int) -> float:
        """Return an output's full-scale mA at the time of attaching, wherever it is now."""
        found = self.picture.found or b""
        light = self.light(self.bank_of(output, lambda at: found[at]))
        return curves.full_scale(light, lambda at: found[at])

    def on_bank(self, bank: int) -> "list[int]":
        """Return the outputs that a bank drives."""
        return [output for output in self.outputs if self.bank_of(output) == bank]

    def fed(self, output: int) -> bool:
        """Tell whether an output is in the feedback loop of the boost or the pump."""
        register, bit = self.kind._FEEDBACK
        return bool(self.picture.wanted[register] & bit << output - 1)

    def unfeed(self, output: int) -> None:
        """Stage an output's leaving the feedback loop."""
        self.kind(self.picture, self.bank_of(output), (output,))._feed(False)

    def move(self, output: int, bank: int) -> None:
        """Stage an output's move to a bank, which is dark at that moment."""
        if self.bank_of(output) == bank:
            return
        register, mask, _ = self.facts.routes[output - 1]
        for each in self.choices(output) if self.facts.static_routes else (bank,):
            self.darken(each)
        self.picture.stage(register, mask, self.choices(output).index(bank) * (mask & -mask))

    def darken(self, bank: int) -> None:
        """Have a bank off, and its shutdown ramp over, before the staged changes are written."""
        picture, light = self.picture, self.light(bank)
        picture.paused |= light._bit
        if light._read_code(earlier(picture)):  # else it has never been lit
            picture.preludes["drain %d" % light._bit] = lambda: drain(picture, light)
