"""The chip resets under the driver, and the driver under the chip."""

import random

import pytest

from operations import LIMITS, SETUP
from support import CHIPS


@pytest.fixture(params=CHIPS)
def rig(request, bus, make_rig):
    return make_rig(request.param, bus)


def glitch(rig):
    rig.chip.set_pin(rig.chip.ENABLE_PIN, False)
    rig.chip.set_pin(rig.chip.ENABLE_PIN, True)
    rig.sleep(0.01)


def test_one_read_notices_a_reset_and_restore_undoes_it(rig):
    rig.do(SETUP[rig.name])
    chip, before, lit = rig.names["chip"], rig.settings(), rig.targets()
    rails = dict(getattr(rig.chip, "rails", {}))
    assert not chip.was_reset()
    glitch(rig)
    start = rig.mark()
    assert chip.was_reset()
    assert [each.is_write for each in rig.bus.log[start:]] == [False]
    chip.restore()
    assert (rig.targets(), chip.was_reset(), getattr(rig.chip, "rails", {})) == (lit, False, rails)
    assert rig.settings() == before


def test_restore_writes_the_ovp_first(rig):
    rig.do(SETUP[rig.name])
    glitch(rig)
    start = rig.mark()
    rig.names["chip"].restore()
    register = next(at for at, _ in rig.bus.writes(start) if (rig.name, at) != ("lm3630a", 0))
    assert any("ovp" in field for field in rig.chip.LAYOUT.by_address[register])


def test_a_reset_shows_even_if_only_a_light_was_turned_on(rig):
    chip = rig.start()
    chip.backlight(1, 2, max_current=20.2).on()
    glitch(rig)
    assert chip.was_reset()


@pytest.mark.parametrize("action", ["screen.on()", "screen.off(); screen.on()", "screen.pwm = 0"])
def test_an_unnoticed_reset_never_lights_at_the_reset_current(rig, action):
    rig.do(SETUP[rig.name])
    glitch(rig)
    rig.do(action)
    rig.sleep(1)
    for name, led in rig.chip.leds.items():
        assert led.peak() <= LIMITS[name.rstrip("123456")]
    # The one-write path cannot know of the reset. A sleeping LM3630A ignores that write.
    assert (rig.string(1).current > 0) == (action != "screen.on()")
    rig.chip.violations[:] = [each for each in rig.chip.violations if each.rule != "asleep"]
    rig.names["chip"].restore()
    assert rig.string(1).target == pytest.approx(rig.names["screen"].current, rel=0.005)


@pytest.mark.parametrize("name", CHIPS[:2])
def test_restore_brings_patterns_back_in_phase(name, make_rig):
    rig = make_rig(name)
    chip = rig.start()
    for led in 1, 2, 3:
        chip.indicator(led).blink(delay=led / 4)
        rig.sleep(0.3)
    glitch(rig)
    chip.restore()
    assert len({rig.chip.indicator(led).pattern.start for led in (1, 2, 3)}) == 1


def test_restore_brings_the_sensor_back(make_rig):
    rig = make_rig("lm3533")
    rig.chip.set_light(50, "uA")
    chip = rig.start()
    screen = chip.backlight(1)
    screen.follow(chip.light_sensor(20_000), (1, 2, 3, 4, 5))
    glitch(rig)
    chip.restore()
    rig.sleep(0.01)
    assert screen.level == 3
    assert rig.string(1).current == pytest.approx(screen.current, abs=0.001)


@pytest.mark.parametrize("with_pin", [False, True])
def test_attaching_writes_nothing_and_the_getters_tell_the_truth(rig, with_pin):
    rig.do(SETUP[rig.name])
    old = dict(rig.names)
    rig.sleep(1)
    start, since = rig.mark(), rig.clock.now
    rig.pull_up = True
    rig.names["enable"] = None
    if with_pin:
        rig.wire(6, rig.chip.ENABLE_PIN)
        rig.names["enable"] = type(rig.pin("PWM"))(6, 1, value=1, link=rig)
    claims = [line for line in SETUP[rig.name].split("\n") if " = chip." in line]
    rig.do("chip = Chip(i2c, reset=False, enable=enable)\n" + "\n".join(claims))
    assert rig.bus.writes(start) == []
    low, high = rig.string(1).extremes(since)
    assert low == high == pytest.approx(rig.names["screen"].current, rel=0.005)
    for part in "chip", "screen", "led", "rgb", "flash", "rails", "sensor":
        for name in dir(old.get(part)):
            value = getattr(old.get(part), name, None) if name[0] != "_" else None
            if isinstance(value, int | float | str) and name != "interrupt":  # see test_sensor
                assert getattr(rig.names[part], name) == value, (part, name)
    lit = rig.targets()
    glitch(rig)
    rig.names["chip"].restore()
    assert rig.targets() == lit


@pytest.mark.parametrize("with_pin", [False, True])
def test_a_reset_works_from_any_register_contents(rig, with_pin):
    enable = rig.pin(rig.chip.ENABLE_PIN) if with_pin else None
    rig.start(enable=enable)
    expected = rig.settings()
    for seed in range(25):
        noise = random.Random(seed).randbytes(256)
        for register, mask in enumerate(rig.chip.LAYOUT.writable):
            rig.chip.registers[register] &= ~mask
            rig.chip.registers[register] |= noise[register] & mask
        if rig.chip.RESET_FIELD:
            rig.chip.poke(rig.chip.RESET_FIELD, 0)
        rig.chip.set_vin(3.6)
        rig.start(enable=enable)
        rig.sleep(0.01)
        assert not any(led.current for led in rig.chip.leds.values()), seed
        after = rig.settings()
        if rig.name == "lm3533":  # fast start-up is left as found
            after[0x31] = after[0x31] & ~0x04 | expected[0x31] & 0x04
        assert after == expected, seed
    rig.chip.violations.clear()  # the noise breaks rules


def test_nothing_depends_on_an_unknown_reset_value(rig, bus, make_rig):
    rig.do(SETUP[rig.name])
    for seed in range(1, 20):
        other = make_rig(rig.name, bus, seed=seed)
        other.do(SETUP[rig.name])
        assert other.targets() == rig.targets()
        differing = {at for at in range(256) if other.settings()[at] != rig.settings()[at]}
        assert differing <= ({0x31} if rig.name == "lm3533" else set())
