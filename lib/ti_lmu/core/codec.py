"""Between a setting's value and its bits."""

from micropython import const

from .. import core
from .fields import Generic, Scale, T, check

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .fields import Field, Part, Read

_HIGHEST_LIMIT = const(1000)  # mA: an LED's rating may be above what the chip can give
_tables: "dict[str, Sequence[int]]" = {}


def table(name: str) -> "Sequence[int]":
    """Return the table in a module of `ti_lmu.tables`."""
    if name not in _tables:
        _tables[name] = __import__("ti_lmu.tables." + name, None, None, ("",)).TABLE
    return _tables[name]


def choose(name: str, value: object, choices: "Sequence[object]") -> int:
    """Return the first place of `value` among `choices`."""
    if value not in choices:
        raise core.errors.not_a_choice(name, value, choices)
    return choices.index(value)


def value_of(scale: Scale, code: int) -> float:
    """Return a code's value. Codes above the top repeat it, as on the chips."""
    if code > scale.top:
        code = scale.top
    return scale.first + scale.step * (table(scale.table)[code] if scale.table else code)


def code_for(scale: Scale, name: str, value: float) -> int:
    """Return the nearest code. A current is a limit: it rounds down, also from above the top."""
    down = scale.unit == "mA"
    least = 0 if scale.unit == "s" else scale.first
    most = _HIGHEST_LIMIT if down else value_of(scale, scale.top)
    value = check(name, value, least, most, scale.unit)
    # The nudge outweighs a 30-bit float's error, so every board gets the same code.
    steps = (value * (1.000003 if down else 0.999997) - scale.first) / scale.step
    if not scale.table:
        return min(max(int(steps if down else steps + 0.5), 0), scale.top)
    entries, code = table(scale.table), 0
    while code < scale.top and 2 * steps > entries[code] + entries[code + 1]:
        code += 1
    return code


class Setting(Generic[T]):
    """A field of one part, or of another `bank` of its kind."""

    def __init__(self, field: "Field[T]", part: "Part", bank: "int | None" = None) -> None:
        bank = part._bank if bank is None else bank
        self.field = field
        self.part = part
        self.register = field.register if isinstance(field.register, int) else field.register[bank]
        self.mask = field.mask if isinstance(field.mask, int) else field.mask[bank]

    def get(self) -> "T":
        """Return the value, as a getter does."""
        return self.value(self.part._picture.fetch)

    def set(self, value: "T") -> None:
        """Check a value, and give it to the chip."""
        self.stage(self.encode(value))
        self.part._picture.commit()

    def code(self, read: "Read | None" = None) -> int:
        """Return the code: by default, the wanted one."""
        byte = read(self.register) if read else self.part._picture.wanted[self.register]
        return (byte & self.mask) // (self.mask & -self.mask)

    def value(self, read: "Read | None" = None) -> "T":
        """Return the value: by default, the wanted one."""
        values, code = self.field.values, self.code(read)
        return value_of(values, code) if isinstance(values, Scale) else values[code]  # type: ignore[return-value]

    def encode(self, value: "T") -> int:
        """Check a value, change nothing, and return its code."""
        field = self.field
        if isinstance(field.values, Scale):
            return code_for(field.values, field.name, value)  # type: ignore[arg-type]
        return choose(field.name, value, field.values)

    def stage(self, code: int) -> None:
        """Want a code, unless that would change the fades of another light's pattern."""
        part, picture = self.part, self.part._picture
        if self.field in getattr(part, "_FADES", ()):
            core.sharing.ask_fade(self.field, part, code)  # type: ignore[arg-type]
        if picture.loans:
            picture.loans.cancel(self.register, self.mask)
        bits = code * (self.mask & -self.mask)
        picture.stage(self.register, self.mask, bits, self.field.static and part._bit)


def setting(part: "Part", name: str) -> "Setting[float]":
    """Return one of a part's fields by its name."""
    return Setting(getattr(type(part), name), part)
