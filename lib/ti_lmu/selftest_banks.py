"""The open and short tests of the LM3633 and LM3533."""

import time

from micropython import const

from .selftest import Trial

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_DETECT_OPEN = const(0x01)
_DETECT_SHORT = const(0x02)


def run(chip: "Any") -> "dict[str, str]":
    """Run the four procedures on all outputs."""
    # The LM3633 has one string more, and its indicators take two banks.
    large = chip._ENABLE == 0x2B
    strings = (1, 2, 3) if large else (1, 2)
    leds = ((1, 2, 3), (4, 5, 6)) if large else ((1, 2, 3, 4, 5),)
    with Trial(chip) as trial:
        _procedure(chip, trial, "HVLED", (strings,), _DETECT_OPEN)
        for string in strings:  # a short shows only on a string that is lit alone
            _procedure(chip, trial, "HVLED", ((string,),), _DETECT_SHORT)
        _procedure(chip, trial, "LVLED", leds, _DETECT_OPEN)
        _procedure(chip, trial, "LVLED", leds, _DETECT_SHORT)
    return trial.report()


def _procedure(chip: "Any", trial: Trial, pin: str, groups: "Any", detect: int) -> None:
    high_voltage = pin == "HVLED"
    opens, shorts, lowest = chip._TEST[1:4] if high_voltage else chip._TEST[4:7]
    claim = chip.backlight if high_voltage else chip.indicator
    trial.start_over()
    chip._write(chip._TEST[0], detect)
    with chip.together():
        if not high_voltage:
            chip.charge_pump = "2x" if detect == _DETECT_OPEN else "1x"
        for outputs in groups:
            light = claim(*outputs, max_current=trial.current(pin))
            light.on()
            register, bit = light._FEEDBACK
            for output in outputs:
                if trial.external(pin, output):
                    chip._stage(register, bit << output - 1, 0)
    time.sleep(0.006)
    flags = chip._read(opens if detect == _DETECT_OPEN else shorts) >> lowest
    for outputs in groups:
        for output in outputs:
            failed = detect if flags >> output - 1 & 1 else 0
            trial.record(pin + str(output), failed & _DETECT_OPEN, failed & _DETECT_SHORT)
