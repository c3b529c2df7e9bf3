"""The LM3630A's factory tests."""

import time

from micropython import const

from .selftest import Trial

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_FAULT_STATUS = const(0x0B)
_BOTH_TESTS = const(0x05)
_OPEN_OR_OVP = const(0x22)
_LED1_SHORT = const(0x08)


def run(chip: "Any") -> "dict[str, str]":
    """Test each string alone, since both share the open flag and a trip needs a reset."""
    with Trial(chip) as trial:
        for string in 1, 2:
            trial.start_over()
            chip._write(_FAULT_STATUS, _BOTH_TESTS)
            external = trial.external("LED", string)
            chip.backlight(string, max_current=trial.current("LED"), external_supply=external).on()
            time.sleep(0.01)
            flags = chip._read(_FAULT_STATUS)
            trial.record("LED%d" % string, flags & _OPEN_OR_OVP, flags & _LED1_SHORT << string - 1)
    return trial.report()
