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
    settings = [Setting(field, light, bank) for bank in range(len(light._BITS))]
    places = [(each.register, each.mask) for each in settings]
    return [bank for bank, place in enumerate(places) if place == places[light._bank]]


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
    picture, banks = light._picture, sharers(field, light)
    names = "%s%d-%d" % (light._PIN, banks[0] + 1, banks[-1] + 1)
    ask(
        field,
        light,
        code,
        lambda bank: facts.driven(picture) & light._BITS[bank],
        lambda bank, needed: core.errors.fade_conflict(field.name, names),
    )


def ask_fades(light: "Light", rise: int, fall: int) -> None:
    """Refuse such fades for a new pattern. If they are free, no fade may take them back later."""
    picture, fields = light._picture, facts.of(light).fades
    for field, code in zip(fields, (rise, fall)):
        ask_fade(field, light, code)
    for field in fields if picture.loans else ():
        setting = Setting(field, light)
        picture.loans.cancel(setting.register, setting.mask)  # type: ignore[union-attr]
