"""The datasheets' set-up tables and shipping products, in physical units.

Each case is a program and the register values that its source gives. A value may be a
(mask, bits) pair, where the source leaves the other bits to chance.
"""

import pytest

from bench_jobs import CHASE
from support import INTERPRETERS, preamble
from ti_lmu_sim import Bench, run

TABLE_42 = {0x11: 0x36, 0x1C: 0x33, 0x1D: 0x33, 0x2C: 0xFC, 0x2B: 0xFC}
for bank, delay in enumerate((0x00, 0x0C, 0x18, 0x24, 0x30, 0x3C)):
    TABLE_42 |= {0x14 + bank: 0x33, 0x22 + bank: 0x00, 0x44 + bank: 0xA5}
    TABLE_42 |= dict(enumerate((delay, 0x3A, 0x40, 0x01), 0x50 + 0x10 * bank))

CASES = {
    "lm3633 Table 39": (
        "chip = Chip(i2c, ovp=32, frequency=500_000)\n"
        "chip.backlight(1, 2, max_current=20.2).level = 0xC8 << 3",
        {0x10: 0x04, 0x28: 0x03, 0x2D: 0x04, 0x2B: 0x01, 0x40: 0x00, 0x41: 0xC8, 0x20: 0x13},
    ),
    "lm3633 Table 40": (
        "chip = Chip(i2c, ovp=24, frequency=1_000_000)\n"
        "chip.backlight(1, 2, max_current=20.2, pwm=True).level = 1234",
        {0x10: 0x04, 0x28: 0x03, 0x2D: 0x03, 0x2F: 0x0D, 0x2B: 0x01, 0x40: 2, 0x41: 154},
    ),
    "lm3633 Table 41": (
        "chip = Chip(i2c, ovp=32)\n"
        "chip.backlight(1, 2).on()\n"
        "chip.indicator(1, 2, 3).level = 0x11\n"
        "chip.indicator(4, 5).level = 0x22",
        {0x11: 0x20, 0x22: 0x00, 0x25: 0x00, 0x29: 0x1F, 0x2B: 0x25, 0x44: 0x11, 0x47: 0x22},
    ),
    "lm3633 Table 42": ("chip = Chip(i2c)" + CHASE, TABLE_42),
    # TI's driver rounds 6 and 10 mA to the nearest; we round down, so 10.6 is asked for by name.
    "lm3633 TI's binding example": (
        "chip = Chip(i2c, ovp=40)\n"
        "chip.backlight(2, 3, startup_time=0.5, shutdown_time=0.5, ramp='startup')\n"
        "chip.backlight(1, startup_time=1, shutdown_time=0, ramp='startup')\n"
        "chip.indicator(2, max_current=6)\n"
        "chip.indicator(4, 5, 6, max_current=10.6)",
        {0x1B: 0x05, 0x2D: 0x06, 0x10: 0x01, 0x12: 0x22, 0x13: 0x30, 0x11: 0x06, 0x23: 1, 0x25: 7},
    ),
    # Sony also sets bit 3 of 0x1B to 0x1E, which starts no pattern and which we leave clear.
    "lm3533 Sony Xperia E1": (
        "chip = Chip(i2c, ovp=32, frequency=500_000, pwm_polarity='low')\n"
        "screen = chip.backlight(1, mapping='linear', startup_time=1.049, shutdown_time=1.049)\n"
        "screen.ramp_up_time, screen.ramp_down_time = 0.262, 0\n"
        "for leds, level in ((1,), 0xAF), ((2,), 0xAF), ((3,), 0xAF), ((4, 5), 0xFF):\n"
        "    chip.indicator(*leds, max_current=20.2, mapping='linear').level = level",
        {0x10: 0x92, 0x1A: 0x02, 0x12: 0x1B, 0x13: 0x08, 0x2C: 0x04}
        | dict.fromkeys(range(0x14, 0x1A), 0)
        | dict.fromkeys(range(0x21, 0x25), 0x13)
        | dict.fromkeys(range(0x1B, 0x1F), (0x07, 0x0C))
        | {0x42: 0xAF, 0x43: 0xAF, 0x44: 0xAF, 0x45: 0xFF},
    ),
    "lm3630a section 8.3.1": (
        "chip = Chip(i2c, ovp=40, current_limit=1200, frequency=500_000, pwm_hysteresis=2)\n"
        "chip.backlight(1, max_current=20, mapping='linear', pwm=True).on()",
        {0x50: 0x03, 0x01: 0x09, 0x02: 0x78, 0x05: 0x94, 0x00: 0x14, 0x03: 0xFF},
    ),
    # Both banks are enabled at brightness 0 there; bit 7 is left set until the light is used.
    "lm3630a Kobo Clara HD, vendor": (
        "chip = Chip(i2c, ovp=40, current_limit=600, frequency=1_120_000)\n"
        "for string in 1, 2:\n"
        "    light = chip.backlight(string, max_current=5)\n"
        "    light.on()\n"
        "    light.off()\n"
        "chip.sleep()",
        {0x50: 3, 0x07: 0, 0x08: 0, 0x02: 0x63, 0x05: 0, 0x06: 0, 0x00: 0xC6, 0x03: 0, 0x04: 0},
    ),
    "lm3630a Kobo Clara HD, vendor's ramps": (
        "light = Chip(i2c).backlight(1, startup_time=1.045, shutdown_time=1.045)\n"
        "light.ramp_up_time = light.ramp_down_time = 1.045",
        {0x07: 0x1B, 0x08: 0x1B},
    ),
    "lm3630a Kobo Clara HD, mainline": (
        "chip = Chip(i2c, ovp=24, current_limit=1200, frequency=500_000)\n"
        "for string in 1, 2:\n"
        "    chip.backlight(string, max_current=28.25).level = 4\n"
        "chip.sleep()",
        {0x02: 0x38, 0x05: 0x1F, 0x06: 0x1F, 0x00: 0xC6},
    ),
    "lm3630a EEGO A4": (
        "chip = Chip(i2c, ovp=24, current_limit=1200, frequency=500_000)\n"
        "warm, cool = chip.backlight(1, max_current=17), chip.backlight(2, max_current=17)\n"
        "warm.brightness, cool.brightness = 0.001, 1",
        {0x50: 3, 0x01: (7, 0), 0x02: 0x38, 0x05: (0x1F, 0x10), 0x06: 0x10, 0: 6, 3: 4, 4: 0xFF},
    ),
    "lm3632a LG G4 Stylus": (
        "chip = Chip(i2c, ovp=29)\n"
        "chip.bias(5.5, -5.0, control='pins', discharge=False)\n"
        "chip.backlight(1, 2, max_current=25, mapping='linear').on()",
        {0x02: 0x70, 0x0A: 0x09, 0x0C: 0x01, 0x0E: 0x1E, 0x0F: 0x14, 0x05: 0xFF},
    ),
    "lm3632a LG G4 Stylus, one string": ("Chip(i2c).backlight(1).on()", {0x0A: 0x11}),
    "lm3632a LG G4 Stylus, tap to wake": (
        "chip = Chip(i2c)\n"
        "chip.bias(5.5, -5.0, control='pins', discharge=False)\n"
        "chip.bias(5, -5, 5.3, 'pins')",
        {0x0D: 0x10, 0x0E: 0x14, 0x0F: 0x14, 0x0C: 0x01},
    ),
    "lm3632a LG G4 Stylus, awake again": (
        "chip = Chip(i2c)\n"
        "chip.bias(5, -5, 5.3, 'pins', discharge=False)\n"
        "chip.bias(5.5, -5.5, 6.0, 'pins')",
        {0x0D: 0x1E, 0x0E: 0x1E, 0x0F: 0x1E, 0x0C: 0x01},
    ),
    "lm3632a LG G4 Stylus, rails by register": (
        "Chip(i2c).bias(5.5, -5, discharge=False).on()",
        {0x0C: 0x06},
    ),
    "lm3632a LG G4 Stylus, discharge pulse": (
        "Chip(i2c).bias(5.5, -5, control='pins', discharge=False).discharge = True",
        {0x0C: 0x19},
    ),
}
LG_D605 = (
    "chip = Chip(i2c, ovp=32, frequency=500_000)\n"
    "screen = chip.backlight(1, max_current=19, mapping='linear', ramp_up_time=127 * 0.004096)\n"
    "screen.current = 14.5\n"
)
CASES |= {
    "lm3639a LG Optimus L9 II": (LG_D605, {0x02: 0x54, 0x03: 1, 0x05: 0x61, 0x0A: (0x19, 0x11)}),
    "lm3639a LG Optimus L9 II, dimmest": (LG_D605 + "screen.current = 1.5", {0x05: 0x0A}),
    # LG also writes brightness 0 and clears the string's bit; the datasheet advises against 0.
    "lm3639a LG Optimus L9 II, off": (LG_D605 + "screen.off()", {0x0A: (0x09, 0)}),
    # The flash current and timeout that LG writes beside the torch have no effect on it.
    "lm3639a LG Optimus L9 II, torch": (
        LG_D605 + "chip.flash(1, max_current=225, current_limit=1700).torch = 112.5",
        {0x07: (0xE0, 0x0F), 0x06: (0x70, 0x31), 0x0A: 0x53},
    ),
    "lm3639a LG Optimus L9 II, flash": (
        LG_D605
        + "chip.flash(1, 2, max_current=750, current_limit=1700).fire(750, 1.024, fallback=225)",
        {0x07: 0x1F, 0x06: 0x7F, 0x0A: 0x77},
    ),
}
for mapping, split, joined in ("linear", 0x1E, 0x15), ("exponential", 0x06, 0x05):
    light = f"chip.backlight({{}}, mapping='{mapping}', pwm={{}}).on()\n".format
    CASES |= {
        f"lm3630a Table 1, split, {mapping}": (
            "chip = Chip(i2c)\n" + light(1, True) + light(2, True),
            {0x00: split, 0x01: 0x1B},
        ),
        # The table clears string 2's feedback; section 7.3.1.8 wants it on for a fitted string.
        f"lm3630a Table 1, both on A, {mapping}": (
            "chip = Chip(i2c)\n" + light("1, 2", True),
            {0x00: joined, 0x01: 0x09 | 0x10},
        ),
        f"lm3630a Table 1, PWM on A only, {mapping}": (
            "chip = Chip(i2c)\n" + light(1, True) + light(2, False),
            {0x00: split, 0x01: 0x19},
        ),
    }
SERIES = {"lm3633 Table 39": 7, "lm3633 Table 40": 6}


@pytest.mark.parametrize("interpreter", INTERPRETERS)
@pytest.mark.parametrize("case", CASES)
def test_the_api_reproduces(case, bus, interpreter, firmware):
    name, (source, expected) = case.split()[0], CASES[case]
    bench = Bench(name)
    for string in bench.chip.STRINGS:
        bench.chip.fit(string, SERIES.get(case, 4))
    path = firmware(preamble(name, bus) + source)
    result = run(path, chip=bench, duration=0.5, interpreter=interpreter)
    assert result.problems == []
    assert result.ended
    for register, value in expected.items():
        mask, bits = value if isinstance(value, tuple) else (0xFF, value)
        assert bench.chip.registers[register] & mask == bits & mask, hex(register)
