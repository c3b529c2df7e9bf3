"""Each rule of the simulator, tripped by a deliberately wrong sequence."""

import contextlib

import pytest

from support import Rig
from ti_lmu_sim.chips import CHIPS

LM3633_ON = "raw((0x41, 0xFF), (0x2B, 1))"
LM3533_ON = "raw((0x40, 0xFF), (0x27, 1))"
LM3630A_ON = "raw((0x00, 0x04)); sleep(0.002); raw((0x03, 0xFF))"
FLOAT = "wire(6, chip.ENABLE_PIN); drive('6', True); release_pins()"
LONG, EMPTY = "chip.fit(chip.STRINGS[0], 8); ", "chip.fit(chip.STRINGS[0], 0); "
# Each sequence breaks one rule. Those of the form (wrong, right) come with their repair.
WRONG = {
    "lm3633": {
        "too_early": "chip.set_pin('HWEN', 0); chip.set_pin('HWEN', 1); chip.answers()",
        "floating": FLOAT,
        "lsb_first": ("raw((0x41, 9), (0x40, 1))", "raw((0x40, 1), (0x41, 9))"),
        "pwm_frequency": "raw((0x2F, 0x05)); chip.set_pwm(0.5, 500)",
        "test_wait": (
            f"raw((0xB4, 1)); {LM3633_ON}; sleep(0.003); peek(0xB0)",
            f"raw((0xB4, 1)); {LM3633_ON}; sleep(0.004); peek(0xB0)",
        ),
        "one_string": f"raw((0xB4, 2), (0x10, 0)); {LM3633_ON}; sleep(0.005); peek(0xB2)",
        "ovp": (LONG + LM3633_ON, LONG + "raw((0x2D, 4)); " + LM3633_ON),
        "no_string": (EMPTY + LM3633_ON, EMPTY + "raw((0x28, 6)); " + LM3633_ON),
        "reserved": ("raw((0x2A, 0x40))", "raw((0x2A, 0x01))"),
        "static": (LM3633_ON + "; raw((0x20, 0))", LM3633_ON + "; raw((0x21, 0), (0x1F, 2))"),
        "pump_gain": ("raw((0x2A, 6))", "raw((0x2A, 1), (0x2A, 7), (0x2A, 6))"),
        "pwm_config": ("raw((0x2F, 5), (0x2F, 1))", "raw((0x2F, 0), (0x2F, 1))"),
        "pwm_active": ("chip.set_pwm(0.5); raw((0x2F, 5))", "chip.set_pwm(0); raw((0x2F, 5))"),
    },
    "lm3533": {
        "floating": FLOAT,
        "pwm_frequency": "raw((0x14, 1)); chip.set_pwm(0.5, 200_000)",
        "boundaries": "raw((0x50, 10), (0x51, 20), (0x31, 1))",
        "algorithm": "raw((0x32, 2), (0x1A, 1), (0x27, 1))",
        "test_wait": f"raw((0xB2, 1)); {LM3533_ON}; peek(0xB0)",
        "one_string": f"raw((0xB2, 2), (0x10, 0x90)); {LM3533_ON}; sleep(0.005); peek(0xB1)",
        "ovp": LONG + LM3533_ON,
        "no_string": EMPTY + LM3533_ON,
        "reserved": "raw((0x2D, 0))",
    },
    "lm3630a": {
        "floating": FLOAT,
        "no_string": EMPTY + LM3630A_ON,
        "ovp": LONG + LM3630A_ON,
        "too_early": ("raw((0x0F, 1)); peek(0)", "raw((0x0F, 1)); sleep(0.001); peek(0)"),
        "filter": ("raw((1, 9)); " + LM3630A_ON, "raw((0x50, 3), (1, 9)); " + LM3630A_ON),
        "reserved": "raw((0x1F, 0))",
        "asleep": ("raw((0x00, 0x84), (0x03, 0xFF))", LM3630A_ON),
    },
    "lm3632a": {
        "lsb_first": "raw((0x04, 1))",
        "pwm_frequency": (
            "raw((0x09, 0x40)); chip.set_pwm(0.5, 200)",
            "raw((0x03, 0x09), (0x09, 0x40)); chip.set_pwm(0.5, 200)",
        ),
        "ovp": LONG + "raw((0x0A, 0x11))",
        "no_string": EMPTY + "raw((0x0A, 0x11))",
        "read_ovp_flag": "chip.damage('BLED1', 'open'); raw((0x0A, 0x31), (0x0A, 0x31))",
        "rail_change": ("raw((0x0C, 4), (0x0E, 0))", "raw((0x0C, 4), (0x0F, 0))"),
        "headroom": ("raw((0x0D, 0x19), (0x0C, 4))", "raw((0x0D, 0x1A), (0x0C, 4))"),
        "vneg_wait": ("raw((12, 10), (12, 8), (12, 10))", "raw((12, 2), (12, 0), (12, 2))"),
        "read_flags": (
            "chip.damage('FLED', 'short'); raw((0x0A, 2), (0x0A, 2))",
            "chip.damage('FLED', 'short'); raw((0x0A, 2)); peek(0x0B); raw((0x0A, 2))",
        ),
        "reserved": "raw((0x09, 0x20))",
    },
    "lm3639a": {
        "floating": FLOAT,
        "ovp": LONG + "raw((0x05, 9), (0x0A, 0x11))",
        "no_string": EMPTY + "raw((0x05, 9), (0x0A, 0x11))",
        "reserved": "raw((0x03, 0x80))",
        "locked": ("raw((5, 9), (10, 0x11), (2, 0x54))", "raw((5, 9), (2, 0x54), (10, 0x11))"),
        "outputs": "raw((0x05, 9), (0x0A, 0x09))",
    },
}
HEAVY = "[chip.fit(each, {}, {}) for each in chip.STRINGS]; chip.set_vin({}); raw({})".format
for name, series, volts, writes in (
    ("lm3633", 10, 3.2, "(0x2D, 6), (0x10, 0), (0x20, 0x1F), (0x41, 0xFF), (0x2B, 1)"),
    ("lm3533", 10, 3.8, "(0x2C, 6), (0x10, 0x90), (0x1F, 0x1F), (0x40, 0xFF), (0x27, 1)"),
    ("lm3630a", 10, 3.6, "(0x02, 0x78), (0x00, 0x05), (0x03, 0xFF)"),
    ("lm3632a", 9, 3.0, "(0x02, 0x70), (0x0A, 0x09)"),
    ("lm3639a", 8, 3.2, "(0x02, 0x54), (0x05, 0x7F), (0x0A, 0x19)"),
):
    WRONG[name]["boost"] = HEAVY(series, volts, 2.7, writes), HEAVY(6, volts, 3.6, writes)
    WRONG[name]["supply"] = "chip.set_vin(1)", "chip.set_vin(2.7); chip.set_vin(5)"


def after(name, sequence):
    rig = Rig(name)
    with contextlib.suppress(OSError):
        exec(sequence, {each: getattr(rig, each) for each in dir(rig)})
    rig.sleep(1)
    return rig.chip


def broken(name, sequence):
    return after(name, sequence).violations


@pytest.mark.parametrize(("name", "rule"), [(n, rule) for n in CHIPS for rule in CHIPS[n].RULES])
def test_a_wrong_sequence_trips_its_rule_and_no_other(name, rule):
    sequences = WRONG[name][rule]
    wrong, right = sequences if isinstance(sequences, tuple) else (sequences, "")
    (violation,) = broken(name, wrong)
    assert violation.rule == rule
    assert f"{name.upper()} {CHIPS[name].RULES[rule]}: " in str(violation)
    assert broken(name, right) == []


@pytest.mark.parametrize("name", CHIPS)
def test_too_high_a_supply_is_reported(name):
    assert [each.rule for each in broken(name, "chip.set_vin(9)")] == ["supply"]


def test_a_mapping_change_during_a_shutdown_ramp_is_reported():
    fading = "raw((0x14, 0x04), (0x44, 0xC0), (0x2B, 0x04)); sleep(1); raw((0x2B, 0)); "
    (violation,) = broken("lm3633", fading + "raw((0x1F, 0x02))")
    assert "LVLED1's shutdown ramp" in violation.message
    assert broken("lm3633", fading + "sleep(3); raw((0x1F, 0x02))") == []


BURST = "i2c.writeto_mem(chip.address, {}, bytes(2))".format
ADVICE = [
    ("lm3633", BURST(0x44), "auto-increment"),
    ("lm3630a", BURST(0x07), "auto-increment"),
    ("lm3639a", BURST(0x08), "auto-increment"),
    ("lm3633", "raw((0x44, 9), (0x2C, 4), (0x2B, 4), (0x51, 9))", "static"),
    ("lm3639a", "chip.damage('FLED1', 'short'); raw((9, 0), (10, 0x42), (10, 0x42))", "the flags"),
    ("lm3533", f"raw((0x12, 4)); {LM3533_ON}; sleep(1); raw((0x27, 0), (0x1A, 2))", "mapping"),
]


@pytest.mark.parametrize(("name", "sequence", "words"), ADVICE)
def test_what_is_inferred_or_only_recommended_is_a_note(name, sequence, words):
    chip = after(name, sequence)
    (note,) = chip.notes
    assert words in note
    assert chip.violations == []
