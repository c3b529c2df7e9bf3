"""The LM3639A's factory test of the backlight."""

import time

from micropython import const

from .selftest import Trial

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_IO_CONTROL = const(0x09)
_REPORT_FLAGS = const(0x80)
_FLAGS = const(0x0B)
_OVP = const(0x80)
_SHORT = const(0x02)


def run(chip: "Any") -> "dict[str, str]":
    """Test string 1, then both. String 2 cannot light alone, so a bad string 1 hides it."""
    with Trial(chip) as trial:
        for strings in (1,), (1, 2):
            trial.start_over()
            chip._stage(_IO_CONTROL, _REPORT_FLAGS, 0xFF)
            chip.backlight(*strings, max_current=trial.current("BLED")).on()
            time.sleep(0.02)
            flags = chip._read(_FLAGS)
            trial.record("BLED%d" % strings[-1], flags & _OVP, flags & _SHORT)
            if flags & (_OVP | _SHORT):
                break
    return trial.report()
