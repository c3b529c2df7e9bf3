"""A call leaves other lights alone, works in any order, and its getters tell the truth."""

import itertools

import pytest

from support import CHIPS, FLASH_CHIPS, INDICATOR_CHIPS, ROOT

A, B = (10, 20, 30, 40, 50), (250, 240, 230, 220, 210)


@pytest.mark.parametrize("call", ["led.pulse()", "led.ramp_up_time = 4", "led.fade(1, 2)"])
def test_a_shared_ramp_changes_with_no_dip_in_a_neighbour(call, make_rig):
    rig = make_rig("lm3633")
    rig.do("chip = Chip(i2c)\nchip.indicator(2, startup_time=4).on()\ntime.sleep(5)")
    since = rig.clock.now
    rig.do(f"led = chip.indicator(1)\n{call}\ntime.sleep(1)")
    assert rig.chip.indicator(2).extremes(since) == pytest.approx((5, 5))


@pytest.mark.parametrize("ramp", [0, 1])
@pytest.mark.parametrize(
    "changes",
    [
        "screen.level = 2; screen.pwm = False",
        "screen.max_current = 20; screen.level = 2",
        "screen.max_current = 20; screen.off()",
        "screen.max_current = 5; screen.pwm = False",
    ],
)
@pytest.mark.parametrize("name", CHIPS)
def test_lowering_goes_out_first(name, changes, ramp, make_rig):
    rig = make_rig(name)
    rig.do(
        "chip = Chip(i2c)\nscreen = chip.backlight(1, max_current=12, mapping='linear', pwm=True)"
    )
    rig.do(f"screen.ramp_down_time = {ramp}\nscreen.on()")
    rig.chip.set_pwm(0.5, 15_000)
    rig.sleep(2)
    since, before = rig.clock.now, rig.string(1).current
    rig.do(f"with chip.together(): {changes}\ntime.sleep(2)")
    assert rig.string(1).peak(since) <= before * 1.001


@pytest.mark.parametrize("name", INDICATOR_CHIPS)
def test_a_new_mapping_does_not_flare_a_light_that_is_fading_out(name, make_rig):
    rig = make_rig(name)
    chip = rig.start()
    led = chip.indicator(1, shutdown_time=4)
    led.level = 128
    rig.sleep(1)
    led.off()
    chip.indicator(1, mapping="linear")
    rig.sleep(5)
    assert (rig.chip.indicator(1).peak() < 0.2, led.shutdown_time) == (
        True,
        pytest.approx(4.194304),
    )


def test_only_the_end_state_of_shared_mappings_and_fades_counts(make_rig):
    rig = make_rig("lm3633")
    chip = rig.start()
    chip.rgb(1, 2, 3).color = 0x333333
    rgb = chip.rgb(1, 2, 3, mapping="linear")
    assert [rig.chip.indicator(n).target for n in (1, 2, 3)] == pytest.approx([1] * 3)
    first, second, _ = rgb.lights
    first.pulse(), second.pulse()
    with chip.together():
        first.pulse(2, 2), second.pulse(2, 2)
    start = rig.mark()
    for other in (lambda: second.pulse(4, 4), lambda: None):
        with pytest.raises(ValueError, match="conflicts with a running pattern"), chip.together():
            first.pulse(0.5, 0.5), other()
    assert (rig.bus.writes(start), rig.chip.indicator(2).pattern.rise) == ([], 2.097152)
    with chip.together():
        first.blink(), second.off()


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_lights_share_the_mappers_in_any_order_and_undisturbed(order, make_rig):
    rig = make_rig("lm3533")
    rig.chip.set_light(1)
    chip = rig.start()
    sensor = chip.light_sensor()
    chip.backlight(1)
    lights = chip.indicator(1), chip.indicator(2), chip.backlight(2)
    since = {}
    for number in order:
        lights[number].follow(sensor, (A, B, A)[number])
        rig.sleep(0.1)
        since[("LVLED1", "LVLED2", "HVLED2")[number]] = rig.clock.now
    assert [light.level for light in lights] == [30, 230, 30]
    for name, time in since.items():
        low, high = rig.chip.led(name).extremes(time)
        assert low == high > 0
    with chip.together():  # three sets of levels on the way, two at the end
        lights[0].follow(sensor, (1,) * 5), lights[2].follow(sensor, (1,) * 5)
    assert [light.level for light in lights] == [1, 230, 1]


def test_current_is_the_level_before_the_sensor_scales_a_pattern_as_the_page_says(make_rig):
    rig = make_rig("lm3533")
    chip = rig.start()
    chip.light_sensor(pattern_scale=(0.25,) * 5)
    led = chip.indicator(1, scale_pattern=True)
    led.blink()
    assert (led.current, rig.chip.indicator(1).target < 0.05) == (5, True)
    page = (ROOT / "docs" / "lm3533.md").read_text().replace("\n", " ")
    assert "before scaling" in page and "ahead of the LED" in page


@pytest.mark.parametrize("attach", [False, True])
@pytest.mark.parametrize("name", CHIPS[:3])
def test_a_self_test_cannot_see_an_absent_string_on_another_supply(name, attach, make_rig):
    rig = make_rig(name)
    rig.chip.fit(rig.chip.STRINGS[0], 0)
    chip = rig.start()
    chip.backlight(1, external_supply=True).on()
    chip = rig.start(reset=False) if attach else chip
    results = chip.self_test()
    assert (results.pop(rig.chip.STRINGS[0]), set(results.values())) == ("untested", {"ok"})
    assert chip.faults() == set()


@pytest.mark.parametrize(("mode", "shorted"), [("1x", "short"), ("off", "untested")])
@pytest.mark.parametrize("name", INDICATOR_CHIPS)
def test_a_self_test_never_doubles_a_pump_that_may_lack_its_capacitors(
    name, mode, shorted, make_rig
):
    rig = make_rig(name)
    rig.chip.damage("LVLED2", "short")
    chip = rig.start(charge_pump=mode)
    chip.indicator(3, external_supply=True)
    start, pump = rig.mark(), 0x2A if name == "lm3633" else 0x26
    results = chip.self_test()
    assert [results[f"LVLED{n}"] for n in (1, 2, 3)] == ["untested", shorted, "ok"]
    assert 0x06 not in [value for register, value in rig.bus.writes(start) if register == pump]


@pytest.mark.parametrize("series", [(5, 6), (6, 5)])
def test_the_lm3639as_test_does_not_name_a_string_that_it_cannot_know(series, make_rig):
    rig = make_rig("lm3639a")
    for name, count in zip(rig.chip.STRINGS, series, strict=True):
        rig.chip.fit(name, count)
    assert rig.start().self_test() == {"BLED1": "unequal", "BLED2": "unequal"}


@pytest.mark.parametrize("name", FLASH_CHIPS)
def test_a_flash_is_armed_or_firing_inside_together_too(name, make_rig):
    chip = make_rig(name).start()
    flash = chip.flash(max_current=400)
    for start, state in (flash.arm, "armed"), (flash.fire, "firing"):
        start(400, 1)
        with chip.together():
            assert getattr(flash, state)
            flash.off()
            assert not getattr(flash, state)


@pytest.mark.parametrize(("settings", "bit"), [({}, 0x80), ({"pwm_hysteresis": 3}, 0)])
def test_pwm_on_the_lm3630a_sets_the_small_hysteresis_unless_told_otherwise(
    settings, bit, make_rig
):
    rig = make_rig("lm3630a")
    rig.start(**settings).backlight(2, pwm=True)
    assert rig.chip.registers[0x05] & 0x80 == bit
