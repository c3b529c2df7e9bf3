"""Facts that the LM3632A and LM3639A share."""

from micropython import const

from ..core.facts import ChipFacts, Outputs

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..core.picture import Picture

_IO_CONTROL = const(0x09)
_STROBE_EN = const(0x10)
_STROBE_POLARITY = const(0x20)
_ENABLE = const(0x0A)
_FLASHING = const(0x06)


class OneBank(Outputs):
    """Two strings on one bank, with no ramps of their own for turning on and off."""

    routes = ((_ENABLE, 0x00, "A"), (_ENABLE, 0x00, "A"))
    ramps = ("ramp_up_time", "ramp_down_time", "ramp_up_time", "ramp_down_time")


class FlashFacts(ChipFacts):
    """A chip with a camera flash."""

    def withdraw(self, picture: "Picture") -> None:
        before = picture.before[_IO_CONTROL]
        changed = picture.dirty[_IO_CONTROL] & (picture.wanted[_IO_CONTROL] ^ before)
        if before & _STROBE_EN and changed & (_STROBE_EN | _STROBE_POLARITY):
            picture.stage(_ENABLE, _FLASHING, 0)  # a torch that waited for STROBE would light

    def collect_flags(self, picture: "Picture") -> None:
        picture.collect_flags()  # type: ignore[attr-defined]
