"""Attaching to a running chip: an omitted argument keeps what is running."""

import pytest

from support import CHIPS, INDICATOR_CHIPS


@pytest.mark.parametrize("mapping", ["linear", "exponential"])
@pytest.mark.parametrize("name", CHIPS)
def test_a_running_light_keeps_its_limit_mapping_and_pwm_with_no_write(name, mapping, make_rig):
    rig = make_rig(name)
    rig.start().backlight(1, max_current=5, mapping=mapping, pwm=True).on()
    start = rig.mark()
    screen = rig.start(reset=False).backlight(1)
    assert (rig.bus.writes(start), screen.mapping, screen.pwm) == ([], mapping, True)
    screen.on()
    rig.sleep(1)
    assert 4.98 < rig.string(1).peak() <= 5


@pytest.mark.parametrize(("before", "after"), [(8.5, 8.5), (25, 20)])
@pytest.mark.parametrize("name", ["lm3633", "lm3533", "lm3630a", "lm3639a"])
def test_a_dark_light_gets_the_default_or_a_lower_limit_of_the_chips(name, before, after, make_rig):
    rig = make_rig(name)
    rig.start().backlight(1, max_current=before, mapping="linear", ramp_up_time=4)
    screen = rig.start(reset=False).backlight(1)
    assert after - 1.01 < screen.max_current <= after
    assert (screen.mapping, screen.ramp_up_time < 0.01) == ("exponential", True)


@pytest.mark.parametrize("external", [False, True])
@pytest.mark.parametrize("taken", [1, 2])
@pytest.mark.parametrize("name", INDICATOR_CHIPS)
def test_splitting_a_running_group_leaves_the_rest_as_it_was(name, taken, external, make_rig):
    rig = make_rig(name)
    rig.start().indicator(1, 2, max_current=5, external_supply=external, shutdown_time=4).on()
    rig.sleep(1)
    chip = rig.start(reset=False)
    chip.indicator(taken, max_current=25).on()
    rig.sleep(1)
    other = rig.chip.indicator(3 - taken)
    assert (other.peak(), other.current) == pytest.approx((5, 5))
    assert rig.chip.indicator(taken).current == pytest.approx(25)
    assert chip.indicator(3 - taken).current == pytest.approx(5)


def test_splitting_the_lm3630as_strings_leaves_the_other_as_it_was(make_rig):
    rig = make_rig("lm3630a")
    rig.start().backlight(1, 2, max_current=5, mapping="linear").on()
    rig.start(reset=False).backlight(1, max_current=20).on()
    rig.sleep(1)
    assert (rig.string(1).current, rig.string(2).current, rig.string(2).peak()) == (20, 5, 5)


@pytest.mark.parametrize("name", INDICATOR_CHIPS)
def test_joining_running_lights_takes_the_lowest_limit(name, make_rig):
    rig = make_rig(name)
    chip = rig.start()
    chip.indicator(1, max_current=25).on()
    chip.indicator(2, max_current=5).blink()
    rig.start(reset=False).indicator(1, 2).on()
    rig.sleep(1)
    assert (rig.chip.indicator(1).current, rig.chip.indicator(2).peak()) == pytest.approx((5, 5))


@pytest.mark.parametrize("color", [0xFF8040, 0x00FF00])
@pytest.mark.parametrize("name", INDICATOR_CHIPS)
def test_a_lit_linear_colour_led_is_taken_over(name, color, make_rig):
    rig = make_rig(name)
    rig.start().rgb(1, 2, 3, mapping="linear", max_current=9).color = color
    start = rig.mark()
    rgb = rig.start(reset=False).rgb(1, 2, 3)
    assert (rig.bus.writes(start), rgb.color) == ([], color)
    assert {(each.mapping, each.max_current) for each in rgb.lights} == {("linear", 9)}


@pytest.mark.parametrize("name", ["lm3633", "lm3533", "lm3630a", "lm3639a"])
def test_a_self_test_keeps_to_the_limits_that_it_finds(name, make_rig):
    rig = make_rig(name)
    chip = rig.start()
    chip.backlight(1, max_current=5).on()
    if name in INDICATOR_CHIPS:
        chip.indicator(1, max_current=5).on()
    assert set(rig.start(reset=False).self_test().values()) == {"ok"}
    assert max(led.peak() for led in rig.chip.leds.values()) == pytest.approx(5, rel=0.003)


@pytest.mark.parametrize("control", ["pins", "wake", "i2c"])
def test_rails_that_are_up_stay_up(control, make_rig):
    rig = make_rig("lm3632a")
    for pin in "LCM_EN1", "LCM_EN2":
        rig.chip.set_pin(pin, True)
    rig.start().bias(5.5, -5.5, 6.2, control).on()
    start = rig.mark()
    rails = rig.start(reset=False).bias(5.5, -5.5)
    assert (rig.bus.writes(start), rails.control, len(rig.chip.rail_log)) == ([], control, 2)


@pytest.mark.parametrize("torch", [0, 0x42])
@pytest.mark.parametrize("call", ["arm(750, 1)", "arm_torch(225)"])
def test_an_armed_lm3639a_waits_for_strobe_high_whatever_it_found(call, torch, make_rig):
    rig = make_rig("lm3639a")
    rig.raw((0x06, 0), (0x09, 0), (0x0A, torch))
    rig.do(f"Chip(i2c, reset=False).flash(max_current=750).{call}")
    rig.sleep(0.1)
    assert rig.lit() == set()
    rig.chip.set_pin("STROBE", True)
    assert rig.lit() == {"FLED1"}


def test_a_fresh_lm3630a_gets_what_pwm_faults_and_one_string_need(make_rig):
    rig = make_rig("lm3630a")
    chip = rig.start(reset=False)
    chip.backlight(1, pwm=True).on()
    rig.chip.overheat()
    assert chip.faults() == {"thermal_shutdown"}
    assert (rig.chip["fltr_str"], rig.chip["hysteresis"], rig.chip["fb_en_b"]) == (3, 1, 0)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", CHIPS)
def test_a_fresh_chip_lights_at_once_whatever_its_unknown_bits_are(name, seed, make_rig):
    rig = make_rig(name, seed=seed)
    rig.chip.set_pwm(0)
    chip = rig.start(reset=False)
    screen = chip.backlight(1)
    screen.on()
    if name == "lm3533":
        screen.follow(chip.light_sensor(), (255,) * 5)
        rig.chip.set_light(2)
    rig.sleep(0.01)
    assert 18.9 < rig.string(1).current <= 20 and rig.lit() == {rig.string(1).name}
    rig.sleep(9)
    assert rig.string(1).current > 18.9 and (name != "lm3533" or rig.chip.output("INT"))


def test_an_lm3533_as_linux_leaves_it_has_free_banks(make_rig):
    rig = make_rig("lm3533")
    rig.raw((0x27, 0x3F))
    chip = rig.start(reset=False)
    chip.indicator(4).on()
    rig.sleep(1)
    assert (rig.lit(), rig.chip.indicator(5).peak()) == ({"LVLED4"}, 0)
    chip.indicator(5).on()
    assert rig.lit() == {"LVLED4", "LVLED5"}


@pytest.mark.parametrize("interrupt", [False, True])
@pytest.mark.parametrize("call", ["restore", "self_test"])
def test_a_running_sensor_keeps_its_settings_and_its_interrupt(call, interrupt, make_rig):
    rig = make_rig("lm3533")
    rig.start().light_sensor(20_000, 0.14, interrupt=interrupt)
    start = rig.mark()
    chip = rig.start(reset=False)
    sensor = chip.light_sensor()
    assert rig.bus.writes(start) == []
    getattr(chip, call)()
    assert (sensor.resistance, rig.chip["als_interrupt_enable"]) == (20_000, interrupt)


def test_an_enable_pin_that_starts_high_keeps_the_pattern(make_rig):
    rig = make_rig("lm3633", pull_up=True)
    rig.start().indicator(1).blink()
    rig.wire(6, "HWEN")
    enable = type(rig.pin("PWM"))(6, 1, value=1, link=rig)
    assert rig.start(reset=False, enable=enable).indicator(1).pattern


def test_splitting_a_group_leaves_a_sleeping_lm3630a_asleep(make_rig):
    rig = make_rig("lm3630a")
    chip = rig.start()
    chip.backlight(1, 2, max_current=5).on()
    chip.sleep()
    asleep = rig.clock.now
    chip = rig.start(reset=False)
    chip.backlight(2)
    assert [rig.string(number).peak(asleep + 0.001) for number in (1, 2)] == [0, 0]
    chip.wake()
    assert rig.targets() == {"LED1": 5, "LED2": 5}


def test_a_self_test_keeps_the_limit_of_an_output_that_was_moved_aside(make_rig):
    rig = make_rig("lm3533")
    chip = rig.start()
    chip.indicator(1, max_current=6.6)
    chip.indicator(2, 3, max_current=20.2)
    chip.indicator(4, max_current=20.2)
    chip.indicator(5, max_current=20.2)
    chip = rig.start(reset=False)
    chip.indicator(2, max_current=20.2)  # takes LVLED1's bank, and its limit with it
    chip.self_test()
    assert rig.chip.indicator(1).peak() == pytest.approx(6.6)
