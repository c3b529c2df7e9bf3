"""What a backlight does on all five chips."""

import pytest

from support import CHIPS, driver


@pytest.fixture(params=CHIPS)
def rig(request, bus, make_rig):
    return make_rig(request.param, bus)


def test_a_new_chip_and_a_new_light_are_dark(rig):
    screen = rig.start().backlight(1, 2)
    rig.sleep(1)
    assert (screen.level, screen.brightness, screen.current) == (0, 0, 0)
    assert not any(led.peak() for led in rig.chip.leds.values())


def test_defaults_are_the_chips_reset_values(rig):
    chip = rig.start()
    ovp = {"lm3633": 16, "lm3533": 16, "lm3630a": 24, "lm3632a": 22, "lm3639a": 24}[rig.name]
    assert (chip.ovp, chip.frequency) == (ovp, 500_000)


@pytest.mark.parametrize("mapping", ["exponential", "linear"])
def test_on_gives_max_current_and_never_more(rig, mapping):
    screen = rig.start().backlight(1, 2, max_current=17.9, mapping=mapping)
    screen.on()
    rig.sleep(1)
    step = {"lm3630a": 0.75, "lm3632a": 0.06, "lm3639a": 3.5}.get(rig.name, 0.8)
    assert 17.9 - step < screen.max_current <= 17.9
    assert (screen.level, screen.brightness, screen.mapping) == (screen.max_level, 1, mapping)
    for string in 1, 2:
        assert rig.string(string).peak() == pytest.approx(screen.max_current, rel=0.003)
        assert rig.string(string).peak() <= 17.9


def test_any_brightness_above_zero_is_lit_and_zero_is_dark(rig):
    screen = rig.start().backlight(1)
    screen.brightness = 1e-6
    assert 0 < rig.string(1).target < 0.06
    assert rig.lit() == {rig.string(1).name}
    screen.brightness = 0
    assert rig.lit() == set()


def test_current_is_set_to_the_nearest_code(rig):
    screen = rig.start().backlight(1, mapping="linear")
    step = screen.max_current / screen.max_level
    for wanted in 0.7, 3.33, 11:
        screen.current = wanted
        assert abs(rig.string(1).target - wanted) <= step / 2 + 0.001


def test_a_lit_level_changes_with_no_read(rig):
    screen = rig.start().backlight(1)
    screen.on()
    start = rig.mark()
    screen.level = 99
    writes = 2 if rig.name in ("lm3633", "lm3632a") else 1
    assert [each.is_write for each in rig.bus.log[start:]] == [True] * writes


def test_lowering_max_current_dims_a_lit_light(rig):
    screen = rig.start().backlight(1)
    screen.on()
    screen.max_current = 8.5
    assert 7.9 < rig.string(1).target <= 8.5


def test_a_ramp_takes_its_time(rig):
    screen = rig.start().backlight(1, mapping="linear", ramp_down_time=2)
    screen.on()
    rig.sleep(3)
    screen.level = 1
    rig.sleep(screen.ramp_down_time / 2)
    assert screen.ramp_down_time == pytest.approx(2, rel=0.05)
    assert rig.string(1).current == pytest.approx(screen.max_current / 2, rel=0.02)


@pytest.mark.parametrize(("polarity", "share"), [("high", 0.25), ("low", 0.75)])
def test_pwm_scales_the_current(rig, polarity, share):
    screen = rig.start(pwm_polarity=polarity).backlight(1, mapping="linear", pwm=True)
    screen.on()
    rig.chip.set_pwm(0.25, 15_000)
    assert rig.string(1).target == pytest.approx(screen.max_current * share, rel=0.01)
    screen.pwm = False
    assert rig.string(1).target == pytest.approx(screen.max_current, rel=0.001)


def test_claiming_again_changes_nothing(rig):
    chip = rig.start()
    screen = chip.backlight(1, 2)
    screen.level = 50
    start = rig.mark()
    assert chip.backlight(2, 1) is screen
    assert rig.bus.writes(start) == []


def test_an_unfitted_string_is_left_out_of_the_boost(rig):
    rig.chip.fit(rig.chip.STRINGS[1], 0)
    rig.start().backlight(1).on()
    assert rig.string(1).target > 15


def test_ovp_is_set_before_a_long_string_lights(rig):
    rig.chip.fit(rig.chip.STRINGS[0], 8)
    rig.start(ovp=29 if rig.name == "lm3632a" else 32).backlight(1).on()
    assert rig.string(1).target > 15


@pytest.mark.parametrize("with_pin", [False, True])
def test_with_turns_everything_off(rig, bus, with_pin):
    make_pin = rig.pin if bus == "machine" else rig.digital_pin
    with rig.start(enable=make_pin(rig.chip.ENABLE_PIN) if with_pin else None) as chip:
        chip.backlight(1, 2).on()
        assert rig.lit()
    assert rig.lit() == set()
    assert rig.chip.pins[rig.chip.ENABLE_PIN] != with_pin
    chip.deinit()  # a second time is fine


def test_reset_goes_dark_and_keeps_the_constructors_settings(rig):
    chip = rig.start(frequency=1_000_000)
    chip.backlight(1).on()
    chip.pwm_polarity = "low"
    chip.reset()
    assert (rig.lit(), chip.frequency, chip.pwm_polarity) == (set(), 1_000_000, "high")
    chip.backlight(1, 2).on()
    assert len(rig.lit()) == 2


def test_a_chip_has_only_the_members_of_its_silicon(rig):
    members = {"indicator", "rgb", "light_sensor", "flash", "bias", "self_test", "white"}
    assert (
        members & set(dir(rig.start()))
        == {
            "lm3633": {"indicator", "rgb", "self_test", "white"},
            "lm3533": {"indicator", "rgb", "self_test", "light_sensor", "white"},
            "lm3630a": {"self_test", "white"},
            "lm3632a": {"flash", "bias"},
            "lm3639a": {"flash", "self_test"},
        }[rig.name]
    )


def test_two_chips_on_two_buses_share_no_state(rig, bus, make_rig):
    other = make_rig(rig.name, bus)
    first, second = rig.start(frequency=1_000_000), other.start()
    one, two = first.backlight(1, max_current=8.5), second.backlight(1, 2, mapping="linear")
    one.on()
    start = rig.mark()
    two.level = 9
    second.restore()
    second.deinit()
    assert rig.mark() == start
    first.restore()
    assert (first.frequency, one.brightness, one.mapping) == (1_000_000, 1, "exponential")
    assert rig.string(1).target == pytest.approx(one.max_current, rel=0.003)


def test_four_chips_on_one_bus_share_no_state(bus, make_rig):
    rig = make_rig("lm3533", bus)
    others = ("lm3533", 0x38), ("lm3632a", 0x11), ("lm3639a", 0x39)
    virtual = [rig.chip, *(rig.add(*each) for each in others)]
    drivers = [driver(each.NAME.lower())(rig.port, each.address) for each in virtual]
    lights = [chip.backlight(1, mapping="linear") for chip in drivers]
    for current, light in enumerate(lights, 2):
        light.current = current
    for chip in drivers:
        chip.restore()
    currents = [each.led(each.STRINGS[0]).target for each in virtual]
    assert currents == pytest.approx([2, 3, 4, 5], abs=0.08)
