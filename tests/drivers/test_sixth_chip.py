"""A driver that follows docs/architecture.md gets the shared features with no code of its own."""

import pytest

from sixth_chip import BOOST, ENABLE, LEVELS, MAPPING, RAMPS, RESET, ROUTING, Sixth
from ti_lmu.status import Status, blink

AT_RESET = bytes([0, 0, 0x01, 0x01, 0, 0x13, 0x13, 0, 0, 0, 0])


class Registers:
    def __init__(self):
        self.values, self.writes = bytearray(AT_RESET), []

    def writeto(self, address, message, stop=True):
        self.pointer = message[0]
        if len(message) > 1:
            self.writes.append(tuple(message))
            self.values[self.pointer] = message[1]
            if self.pointer == RESET:
                self.values[:] = AT_RESET
        return len(message)

    def readfrom_into(self, address, byte):
        byte[0] = self.values[self.pointer]


@pytest.fixture
def i2c():
    return Registers()


def test_it_fades_to_dark_while_enabled_and_comes_back(i2c):
    light = Sixth(i2c).backlight(1, mapping="linear")
    light.level = 200
    i2c.writes.clear()
    assert light.fade(0, 0.25) == pytest.approx(0.262144)
    assert i2c.writes == [(RAMPS[0], 0x10), (LEVELS[0], 0)]
    light.toggle(last=True)
    assert [i2c.values[at] for at in (ENABLE, MAPPING, RAMPS[0], LEVELS[0])] == [1, 1, 0, 200]


def test_a_static_setting_changes_with_the_banks_off(i2c):
    chip = Sixth(i2c)
    chip.backlight(2).on()
    i2c.writes.clear()
    chip.ovp = 40
    assert i2c.writes == [(ENABLE, 0), (BOOST, 3), (ENABLE, 2)]


def test_it_attaches_in_other_groups(i2c):
    Sixth(i2c).backlight(1, 2).level = 9
    assert Sixth(i2c, reset=False).backlight(1).level == 9
    assert [i2c.values[at] for at in (ENABLE, ROUTING, *LEVELS)] == [3, 1, 9, 9]


def test_a_status_light_wakes_it(i2c):
    chip = Sixth(i2c, ovp=32)
    status = Status(chip.backlight(1))
    status.add("busy", 0, blink(1, 1))
    chip.sleep()
    assert i2c.values == AT_RESET
    status.on("busy")
    assert [i2c.values[at] for at in (ENABLE, BOOST, LEVELS[0])] == [1, 2, 255]
