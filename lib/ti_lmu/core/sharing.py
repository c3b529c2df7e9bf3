"""Fields that several banks share, and on which their lights must agree."""

from micropython import const

from .. import core
from . import facts
from .codec import Setting

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..light import Light
    from .fields import Field, T


def sharers(field: "Field[T]", light: "Light") -> "list[int]":
    """Return the banks that have a field in common with a light, its own included."""
    own, banks = Setting(field, light), []
    for bank in range(len(light._BITS)):  # a comprehension would cost a frame of a small stack
        other = Setting(field, light, bank)
        if other.register == own.register and other.mask == own.mask:
            banks.append(bank)
    return banks


def ask(
    field: "Field[T]",
    light: "Light",
    code: int,
    depends: "Callable[[int], object]",
    refusal: "Callable[[int, int], Exception]",
) -> None:
    """Refuse a code that another bank which `depends` on the field does not want.

    Inside a block the check waits for the end, since that bank may yet ask for the same code.
    `refusal` makes the error from that bank and its code.
    """
    picture = light._picture
    setting = Setting(field, light)
    present = setting.code()

    def need(bank: int, needed: int) -> "Callable[[], None]":
        def verify() -> None:
            if depends(bank) and setting.code() != needed:
                raise refusal(bank, needed)

        return verify

    for bank in sharers(field, light):
        key = setting.register, setting.mask, bank
        if bank == light._bank:
            if picture.held:
                picture.wishes[key] = need(bank, code)
        elif code != present and depends(bank):
            if not picture.held:
                raise refusal(bank, present)
            picture.wishes.setdefault(key, need(bank, present))


def ask_fade(field: "Field[float]", light: "Light", code: int) -> None:
    """Refuse a rise or fall time that would change another light's running pattern."""

    def refusal(bank: int, needed: int) -> Exception:
        banks = sharers(field, light)
        names = "%s%d-%d" % (light._PIN, banks[0] + 1, banks[-1] + 1)
        return core.errors.fade_conflict(field.name, names)

    ask(field, light, code, lambda bank: facts.driven(light._picture) & light._BITS[bank], refusal)


def ask_fades(light: "Light", rise: int, fall: int) -> None:
    """Refuse such fades for a new pattern. If they are free, no fade may take them back later."""
    fields = facts.of(light).fades
    ask_fade(fields[0], light, rise)
    ask_fade(fields[1], light, fall)
    if light._picture.loans:
        for field in fields:
            setting = Setting(field, light)
            light._picture.loans.cancel(setting.register, setting.mask)
