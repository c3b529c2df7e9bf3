"""Facts of the LM3630A."""

from micropython import const

from ..core.facts import ChipFacts, Outputs
from ..core.fields import Field

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..core.keywords import Mapping
    from ..core.picture import Picture

_CONTROL = const(0x00)
_SLEEP = const(0x80)
_LED2_ON_A = const(0x01)
_INTERRUPT_STATUS = const(0x09)
_INTERRUPT_ENABLE = const(0x0A)
_ALL_INTERRUPTS = const(0x87)


class _Strings(Outputs):
    routes = ((_CONTROL, 0x00, "A"), (_CONTROL, _LED2_ON_A, "BA"))
    mapping: "Field[Mapping]" = Field("mapping", _CONTROL, (0x10, 0x08), ("exponential", "linear"))


class Facts(ChipFacts):
    """The LM3630A."""

    outputs = {"LED": _Strings}
    flags = (_INTERRUPT_STATUS,)
    faults = "thermal_shutdown backlight_ovp backlight_ocp"

    def withdraw(self, picture: "Picture") -> None:
        if picture.dirty[_CONTROL]:  # asleep stays asleep
            picture.wanted[_CONTROL] |= picture.before[_CONTROL] & _SLEEP

    def enable_flags(self, picture: "Picture") -> None:
        if not picture.wanted[_INTERRUPT_ENABLE] and "interrupts" not in picture.notes:
            picture.stage(_INTERRUPT_ENABLE, 0xFF, _ALL_INTERRUPTS)

    def collect_flags(self, picture: "Picture") -> None:
        self.enable_flags(picture)
        if picture.wanted[_CONTROL] & _SLEEP and not picture.held:
            picture.rouse()  # type: ignore[attr-defined]  # asleep, a read does not clear them
        picture.flags |= picture.read(_INTERRUPT_STATUS)
        if picture.dirty[_CONTROL] or picture.dirty[_INTERRUPT_ENABLE]:
            picture.commit()
