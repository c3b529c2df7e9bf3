"""The open and short tests."""

import pytest

from operations import SETUP
from ti_lmu_sim.chips import CHIPS

OUTPUTS = [
    (name, pin)
    for name in ("lm3633", "lm3533", "lm3630a", "lm3639a")
    for pin in CHIPS[name].STRINGS + CHIPS[name].SINGLES
    if not pin.startswith("FLED")
]


@pytest.mark.parametrize("fault", ["open", "short"])
@pytest.mark.parametrize(("name", "pin"), OUTPUTS)
def test_it_finds_the_one_bad_output_and_leaves_the_chip_as_it_was(name, pin, fault, make_rig):
    rig = make_rig(name)
    rig.do(SETUP[name])
    chip, before, lit = rig.names["chip"], rig.settings(), rig.targets()
    rig.chip.damage(pin, fault)
    results = chip.self_test()
    if (name, pin, fault) == ("lm3639a", "BLED2", "short"):  # its flag does not name a string
        fault = "unequal"
        assert results.pop("BLED1") == fault
    assert results.pop(pin) == fault
    assert set(results.values()) <= {"ok"}
    assert f"{pin.lower()}_{fault}" in chip.faults()
    rig.chip.damage(pin, None)
    assert (rig.settings(), rig.targets()) == (before, lit)
    assert set(chip.self_test()) == {each for chip, each in OUTPUTS if chip == name}


@pytest.mark.parametrize("name", ["lm3633", "lm3533", "lm3630a", "lm3639a"])
def test_long_strings_pass_at_the_boards_ovp(name, make_rig):
    rig = make_rig(name)
    for string in rig.chip.STRINGS:
        rig.chip.fit(string, 6, 4.8)  # 28.8 V, from no more LEDs than any of them may drive
    assert set(rig.start(ovp=32).self_test().values()) == {"ok"}


def test_the_lm3633s_procedures_follow_the_corrected_datasheet(make_rig):
    rig = make_rig("lm3633")
    rig.chip.set_vin(3.3)
    chip, seen = rig.start(ovp=24), []
    read = rig.chip.transfer

    def spy(written, count):
        if count and written[0] in range(0xB0, 0xB4):
            seen.append((written[0], bytes(rig.chip.registers)))
        return read(written, count)

    rig.chip.transfer = spy
    chip.self_test()
    strings = {0x12: 0, 0x20: 0x13, 0x41: 0xFF, 0x2B: 1, 0x2D: 0x02}
    leds = {0x11: 0, 0x14: 0, 0x17: 0, 0x22: 0x13, 0x25: 0x13, 0x29: 0x3F}
    leds |= {0x44: 0xFF, 0x47: 0xFF, 0x2B: 0x24}
    expected = [
        (0xB0, strings | {0xB4: 1, 0x10: 0, 0x28: 7}),
        *((0xB2, strings | {0xB4: 2, 0x10: alone}) for alone in (6, 5, 3)),
        (0xB1, leds | {0xB4: 1, 0x2A: 0x06}),
        (0xB3, leds | {0xB4: 2, 0x2A: 0x04}),
    ]
    for (flags, registers), (wanted_flags, wanted) in zip(seen, expected, strict=True):
        assert (flags, {at: registers[at] for at in wanted}) == (wanted_flags, wanted)


def test_it_cannot_wait_inside_together(make_rig):
    chip = make_rig("lm3633").start()
    with pytest.raises(RuntimeError, match=r"self_test\(\) cannot"), chip.together():
        chip.self_test()
