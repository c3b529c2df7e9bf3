"""The LM3630A's factory tests, by section 7.3.2."""

import time

from micropython import const

from ..core import claims
from .trial import Trial

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..core.picture import Picture
    from ..light import Light

_BOOST = const(0x02)
_FAULT_STATUS = const(0x0B)
_BOTH_TESTS = const(0x05)
_OPEN_OR_OVP = const(0x22)
_LED1_SHORT = const(0x08)


def run(picture: "Picture", kind: "type[Light]") -> "dict[str, str]":
    """Test each string alone, since both share the open flag and a trip needs a reset."""
    trial = Trial(picture, (_BOOST, 0x7F))
    current, external = trial.survey(kind)
    with trial:
        for string in 1, 2:
            trial.start_over()
            picture.write(_FAULT_STATUS, _BOTH_TESTS)
            settings = {"max_current": current, "external_supply": string in external}
            claims.claim(picture, kind, (string,), settings).on()
            time.sleep(0.01)
            flags, name = picture.read(_FAULT_STATUS), "LED%d" % string
            # An open string shows only if the boost feeds it.
            trial.record(name, "untested" if string in external else "ok")
            if flags & _LED1_SHORT << string - 1:
                trial.record(name, "short")
            if flags & _OPEN_OR_OVP:
                trial.record(name, "open")
    return trial.report()
