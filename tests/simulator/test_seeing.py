"""What an LED says that a person would see."""

import pytest
from pytest import approx

from support import Rig


def play(*steps, name="lm3632a", linear=True):
    """Return an LED that has held each (share of the codes, seconds) in turn, with no ramps."""
    rig = Rig(name)
    setup, level, top = {
        "lm3632a": ([(0x02, 0x20 | linear << 4), (0x03, 0), (4, 0), (5, 0), (0x0A, 9)], 0x05, 255),
        "lm3633": ([(0x1F, linear), (0x2B, 1)], 0x41, 255),
        "lm3639a": ([(0x02, 0x24 | linear << 4), (0x03, 0), (0x04, 0), (0x0A, 0x19)], 0x04, 127),
    }[name]
    rig.raw(*setup)
    for share, seconds in steps:
        rig.raw((level, round(share * top)))
        rig.sleep(seconds)
    return rig.string(1)


def code(count, level=1, dark=0):
    return [(level, 0.2), (dark, 0.3)] * (count - 1) + [(level, 0.2), (dark, 1.5)]


@pytest.mark.parametrize(
    ("steps", "counts"),
    [
        (code(3) + code(3) + code(2), [3, 3, 2]),
        (code(3, 1, 0.1) * 2, [3, 3]),
        (code(2) + code(3, 0.004), [2, 3]),
        ([(1, 5)], []),
        ([(0, 5)], []),
        ([(1, 0.1), (0, 0.003), *code(2)], [2]),
        ([(1, 0.002), (0, 0.3), *code(2)], [2]),
        ([(0.1, 0.1), (1, 0.001), (0.1, 0.1), (0, 0.3), *code(1)], [2]),
        ([(1, 0.2), (0.8, 0.3)] * 3, []),
    ],
)
def test_blinks_are_counted_in_groups(steps, counts):
    assert play(*steps).blinks() == counts


def test_only_blinks_that_come_on_within_the_times_count():
    assert play((1, 5), *code(3)).blinks(5) == [2]
    assert play((1, 5), (0, 1), *code(3)).blinks(6.001) == [3]
    assert play(*code(3) * 2).blinks(0, 3) == [3, 1]
    assert play(*code(1) * 3).blinks() == [3]
    assert play(*code(1) * 3).blinks(gap=1) == [1, 1, 1]
    with pytest.raises(ValueError, match="in order"):
        play((1, 1)).blinks(2, 1)


@pytest.mark.parametrize(("ramps", "low", "count"), [(0, 0, 5), (0x33, 0, 2), (0, 128, 5)])
def test_a_pattern_is_counted(ramps, low, count):
    rig = Rig("lm3633")  # 0.999 s high and low, with ramps of 2 ms or 1.049 s
    rig.raw((0x51, 0x3C), (0x52, 0x3C), (0x53, low), (0x1C, ramps), (0x44, 255))
    rig.raw((0x2C, 4), (0x2B, 4))
    assert rig.chip.indicator(1).blinks(0, 9.5) == [count]


@pytest.mark.parametrize("name", ["lm3632a", "lm3633", "lm3639a"])
@pytest.mark.parametrize("linear", [False, True])
@pytest.mark.parametrize("down", [False, True])
def test_fifty_steps_in_a_second_are_smooth(name, linear, down):
    steps = [(abs(down - step / 50), 0.02) for step in range(51)]
    change = play((down, 1), *steps, name=name, linear=linear).change(0.5)
    assert change.smooth and change.one_way
    assert change.seconds == approx(0.98, abs=0.01)
    assert min(change.first, change.last) == 0 < 18 < max(change.first, change.last)


@pytest.mark.parametrize(
    ("steps", "smooth", "one_way"),
    [
        ([], True, True),
        ([(1, 1)], False, True),
        ([(0, 0.004), (0.5, 1)], True, True),
        ([(0, 0.02), (0.5, 1)], False, False),
        ([(1, 0.0001), (0.5, 1)], False, False),
        ([(0.5 + min(step, 40 - step) / 100, 0.02) for step in range(41)], True, False),
        ([(0.5 - step / 10, 0.2) for step in range(6)], False, True),
    ],
)
def test_jumps_and_turns_are_seen(steps, smooth, one_way):
    assert play((0.5, 1), *steps).change(0.5)[:2] == (smooth, one_way)


def test_a_ramp_of_the_chip_is_measured():
    rig = Rig("lm3633")
    rig.raw((0x14, 0x10), (0x44, 255), (0x2B, 4))
    led = rig.chip.indicator(1)
    assert led.change(0, 1) == (True, True, 0, approx(20.2), approx(0.262144))
    assert led.change(0.1, 0.2).seconds == approx(0.1)
    assert led.change(1, 1) == (True, True, approx(20.2), approx(20.2), 0)
    assert not led.change(0, 1, jump=1.05).smooth
