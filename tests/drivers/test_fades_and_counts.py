"""toggle(), fade(), the running pattern, and counted blinks."""

import time

import pytest

from support import CHIPS, INDICATOR_CHIPS


def blinks(led, start, end, step=0.004):
    """Count how often an LED goes from dark to lit."""
    lit = [led.current_at(start + at * step) > 0 for at in range(int((end - start) / step))]
    return sum(now and not before for before, now in zip([False, *lit], lit, strict=False))


@pytest.mark.parametrize("name", CHIPS)
def test_toggle_and_is_lit(name, bus, make_rig):
    rig = make_rig(name, bus)
    screen = rig.start().backlight(1)
    for lit in True, False, True:
        screen.toggle()
        assert (screen.is_lit, bool(rig.string(1).target)) == (lit, lit)


@pytest.mark.parametrize("name", INDICATOR_CHIPS)
def test_toggle_ends_a_pattern_and_brings_a_colour_back(name, make_rig):
    rig = make_rig(name)
    chip = rig.start()
    rgb, led = chip.rgb(1, 2, 3), chip.indicator(4)
    led.blink()
    assert led.is_lit
    led.toggle()
    rgb.color = 0xFF0080
    before = rig.targets()
    rgb.toggle()
    assert (rig.lit(), rgb.is_lit) == (set(), False)
    rgb.toggle()
    assert (rig.targets(), rgb.is_lit) == (before, True)


LIGHTS = [(name, "backlight") for name in CHIPS] + [(n, "indicator") for n in INDICATOR_CHIPS]


@pytest.mark.parametrize(("name", "kind"), LIGHTS)
@pytest.mark.parametrize(("old", "new"), [(0, 1), (1, 0), (0.4, 1), (1, 0.4), (0, 0.5), (0.5, 0)])
def test_a_fade_takes_the_time_that_it_returns(name, kind, old, new, make_rig):
    rig = make_rig(name)
    light = getattr(rig.start(), kind)(1, mapping="linear")
    led = rig.string(1) if kind == "backlight" else rig.chip.indicator(1)
    locked = name == "lm3639a" and old and new  # while lit, it keeps the rates that it has
    if locked:
        light.ramp_up_time = light.ramp_down_time = 4
    light.brightness = old
    rig.sleep(5)
    first, began = led.current, rig.clock.now
    seconds = light.fade(new, 2)
    assert rig.clock.now - began < 0.02
    assert 1.3 < seconds < 2.8  # the steps double
    assert led.target == pytest.approx(new * light.max_current, abs=0.1)
    start, last = rig.mark(), led.target
    rig.sleep(seconds * 0.9)
    assert min(first, last) < led.current < max(first, last)
    rig.sleep(seconds * 0.11)
    assert (led.current, rig.mark()) == (last, start)
    light.brightness = 0.7  # the ramps are the user's again
    rig.sleep(1.3 if locked else 0.02)
    assert led.current == led.target


@pytest.mark.parametrize("name", CHIPS)
def test_a_bad_or_failed_fade_leaves_the_ramps_alone(name, make_rig):
    rig = make_rig(name)
    screen = rig.start().backlight(1)
    start = rig.mark()
    for arguments in (2, 1), (1, -1), (1, 5000), (1, "1"):
        with pytest.raises((ValueError, TypeError)):
            screen.fade(*arguments)
    assert rig.bus.writes(start) == []
    for after in range(4):
        rig.bus.fail(after)
        try:
            screen.fade(1, 2)
        except OSError:
            assert rig.string(1).target == 0
        rig.bus.fail(-1)
        screen.off()
        rig.sleep(0.02)
        assert rig.string(1).current == 0


@pytest.mark.parametrize("name", INDICATOR_CHIPS)
def test_a_colour_fades_as_one(name, make_rig):
    rig = make_rig(name)
    rgb = rig.start().rgb(1, 2, 3, mapping="linear")
    assert rgb.fade(1, 1, color=0xFF8000) == pytest.approx(1.049, abs=0.001)
    rig.sleep(0.524)
    currents = [rig.chip.indicator(led).current for led in (1, 2, 3)]
    assert currents == pytest.approx([2.5, 1.25, 0], abs=0.02)


@pytest.mark.parametrize("name", INDICATOR_CHIPS)
def test_the_pattern_is_read_from_the_chip_and_dims_without_a_restart(name, make_rig):
    rig = make_rig(name)
    first = rig.start().indicator(1, mapping="linear")
    assert first.pattern is None
    timing = first.blink(0.5, 2, 0.26, 0.52)
    rig.sleep(1)
    led, virtual = rig.start(reset=False).indicator(1), rig.chip.indicator(1)
    assert led.pattern == timing
    assert led.pattern.period == pytest.approx(virtual.period)
    started = virtual.pattern.start
    led.pattern.brightness = 0.2
    assert (virtual.pattern.start, virtual.target) == (started, pytest.approx(1))
    rig.chip.brown_out()
    assert led.pattern is None


@pytest.mark.parametrize("name", INDICATOR_CHIPS)
@pytest.mark.parametrize("rate", [0.9, 1, 1.1])
@pytest.mark.parametrize(
    ("call", "count"),
    [
        ("led.blink(0.1, 0.1, n=1)", 1),
        ("led.blink(0.05, 0.05, n=40)", 40),
        ("led.blink(2, 0, n=3)", 3),
        ("led.pulse(0.26, 0.52, n=7)", 7),
        ("chip.rgb(2, 3, 1).blink(0.2, 0.2, color=0x0000FF, n=4)", 4),
    ],
)
def test_the_count_is_right_on_a_chip_whose_clock_is_off(name, rate, call, count, make_rig):
    rig = make_rig(name)
    rig.chip.set_rate(rate)
    rig.do("chip = Chip(i2c)" + "\nled = chip.indicator(1)" * call.startswith("led"))
    rig.do(call)
    led, ended = rig.chip.indicator(1), rig.clock.now
    rig.sleep(90)
    assert (blinks(led, 0, ended), led.peak(ended)) == (count, 0)


def test_the_virtual_clock_can_be_off(make_rig):
    rig = make_rig("lm3633")
    rig.chip.set_rate(0.9)
    timing = rig.start().indicator(1).blink()
    assert rig.chip.indicator(1).period == pytest.approx(timing.period / 0.9)


@pytest.mark.parametrize("name", INDICATOR_CHIPS)
def test_ctrl_c_leaves_a_counted_blink_dark(name, make_rig, monkeypatch):
    rig = make_rig(name)
    led = rig.start().indicator(1)

    def interrupted(seconds):
        rig.sleep(seconds / 2)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(time, "sleep", interrupted)
        led.blink(n=3)
    assert (rig.chip.indicator(1).peak(), rig.lit()) == (5, set())


@pytest.mark.parametrize("n", [0, -1, 2.5, "3"])
def test_a_bad_count_changes_nothing(n, make_rig):
    rig = make_rig("lm3633")
    led = rig.start().indicator(1)
    led.on()
    start = rig.mark()
    with pytest.raises((ValueError, TypeError), match="n must"):
        led.blink(n=n)
    assert rig.bus.writes(start) == []
