"""The LM3533's ambient light sensor."""

import pytest

PERIOD = 0.14336
MIDDLES = (0.2, 0.6, 1.0, 1.4, 1.8)  # V, with the default boundaries
LEVELS = (51, 102, 153, 204, 255)  # 1 to 5 mA


@pytest.fixture
def rig(bus, make_rig):
    return make_rig("lm3533", bus)


def changes(rig, algorithm, zones, **settings):
    """Give each period's average zone. Return {period: zone that the light takes at its start}."""
    rig.chip.set_light(MIDDLES[zones[0]])
    chip = rig.start()
    sensor = chip.light_sensor(average_time=PERIOD, **settings)
    enabled = next(each.time for each in reversed(rig.bus.log) if each.written[0] == 0x31)
    chip.backlight(1, max_current=5, mapping="linear").follow(sensor, LEVELS, algorithm)
    first = enabled + 0.0033
    points = [
        (first + (n + edge) * PERIOD, MIDDLES[z]) for n, z in enumerate(zones) for edge in (0, 1)
    ]
    rig.chip.set_light(points)
    rig.sleep(len(zones) * PERIOD)
    middles = [first + (n + 0.5) * PERIOD for n in range(len(zones))]
    shown = [round(rig.string(1).current_at(time)) - 1 for time in middles]
    return {n + 1: zone for n, zone in enumerate(shown) if not n or zone != shown[n - 1]}


def test_the_direct_example_of_section_7_4_8_9(rig):
    # Step 4 prints zone 0 for period 3, but step 5 has the averager's output stay at 3. By rule 5
    # the output is the last period's zone, so the example describes an input of zone 3.
    zones = (4, 3, 3, 2, 1, 2, 3, 3, 3, 4, 4, 4, 4)
    assert changes(rig, "direct", zones) == {1: 4, 5: 2, 6: 1, 9: 3, 13: 4}


def test_the_direct_example_with_its_input_as_printed(rig):
    # By the rules, the turns at periods 5, 6 and 7 each start the count again.
    zones = (4, 3, 0, 2, 1, 2, 3, 3, 3, 4, 4, 4, 4)
    assert changes(rig, "direct", zones) == {1: 4, 9: 3, 13: 4}


def test_the_up_only_example_of_section_7_4_8_10(rig):
    # Steps 5 and 8 print zones 2 and 3 for periods 4 and 7, one period earlier than the averager
    # outputs of steps 6 and 9 allow under rule 5. These are the inputs that those outputs imply.
    zones = (1, 0, 0, 0, 2, 2, 2, 3, 3, 4, 4, 4, 4)
    assert changes(rig, "up_only", zones) == {1: 1, 8: 2, 9: 3, 13: 4}


def test_the_up_only_example_with_its_input_as_printed(rig):
    # By the rules, the first two changes then come one period earlier than the text says.
    zones = (1, 0, 0, 2, 2, 2, 3, 3, 3, 4, 4, 4, 4)
    assert changes(rig, "up_only", zones) == {1: 1, 7: 2, 8: 3, 13: 4}


def test_the_down_delay_example_of_section_7_4_8_11(rig):
    zones = (3,) + (2,) * 6 + (4,) * 3 + (2,) * 16
    assert changes(rig, "down_delay", zones, down_delay=5) == {1: 3, 11: 4, 19: 2}


def test_hysteresis_holds_a_zone_between_its_thresholds(rig):
    sensor = rig.start().light_sensor(average_time=0, boundaries=((0.3, 0.5), 1, 1.2, 1.6))
    for volts, zone in (0.49, 0), (0.52, 1), (0.31, 1), (0.28, 0), (2.5, 4):
        rig.chip.set_light(volts)
        rig.sleep(1)
        assert sensor.zone == zone


def test_readings_follow_the_resistor_and_the_averaging_time(rig):
    rig.chip.set_light(50.1, "uA")
    sensor = rig.start().light_sensor(resistance=20_000, average_time=2.29)
    assert (sensor.raw_light, sensor.light) == (128, 128)
    assert sensor.voltage == pytest.approx(1, abs=0.008)
    rig.sleep(1.14688)
    rig.chip.set_light([(rig.clock.now, 50.1), (rig.clock.now, 10)], "uA")
    assert (sensor.raw_light, sensor.light) == (26, 128)
    rig.sleep(1.2)
    assert sensor.light == pytest.approx((128 + 26) / 2, abs=1)
    sensor.resistance = 40_000
    assert sensor.raw_light == 51


def test_a_pwm_sensor_reads_as_its_duty_cycle(rig):
    rig.chip.set_light(0.4, "duty")
    assert rig.start().light_sensor(signal="pwm").light == 102


def test_only_reading_the_zone_releases_the_interrupt(rig):
    chip = rig.start()
    sensor = chip.light_sensor(average_time=0, interrupt=True)
    screen = chip.backlight(1)
    screen.follow(sensor, LEVELS)
    rig.chip.set_light(1)
    rig.sleep(1)
    assert not rig.chip.output("INT")
    for part in chip, sensor, screen:
        for name in set(dir(part)) - {"zone"}:
            getattr(part, name, None)
    sensor.boundaries, sensor.interrupt, sensor.resistance = (0.3, 0.7, 1.3, 1.7), True, 5000
    assert screen.level == LEVELS[2]
    chip.faults(), chip.was_reset(), chip.indicator(1).blink(), chip.restore()
    attached = rig.start(reset=False).light_sensor(5000, 0)
    assert not rig.chip.output("INT")
    assert (attached.interrupt, attached.zone, attached.interrupt) == (None, 2, True)
    assert rig.chip.output("INT")


def test_with_the_interrupt_on_a_level_between_two_thresholds_is_that_of_the_last_zone(rig):
    chip = rig.start()
    sensor = chip.light_sensor(average_time=0, boundaries=((0.3, 0.5), 1, 1.2, 1.6), interrupt=True)
    screen = chip.backlight(1)
    screen.follow(sensor, LEVELS)
    for volts, zone in (0.49, 0), (0.52, 1), (0.31, 1), (0.28, 0), (0.49, 0):
        rig.chip.set_light(volts)
        rig.sleep(1)
        assert (screen.level, sensor.zone) == (LEVELS[zone], zone)


def test_three_mappers_serve_three_sets_of_levels(rig):
    rig.chip.set_light(1)
    chip = rig.start()
    sensor = chip.light_sensor()
    lights = chip.backlight(1), chip.backlight(2), chip.indicator(1), chip.indicator(2)
    for light, level in zip(lights, (10, 20, 30, 20), strict=True):
        light.follow(sensor, (0, 0, level, 0, 0))
    assert [light.level for light in lights] == [10, 20, 30, 20]
    with pytest.raises(ValueError, match="levels conflict with another light's"):
        chip.indicator(3).follow(sensor, LEVELS)
    lights[0].level = 77
    rig.chip.set_light(0)
    rig.sleep(5)
    assert rig.lit() == {"HVLED1"}


def test_zones_scale_a_pattern(rig):
    chip = rig.start()
    sensor = chip.light_sensor(average_time=0, pattern_scale=(1 / 16, 0.25, 0.5, 0.75, 1))
    chip.indicator(1, mapping="linear", scale_pattern=True).blink()
    for volts, factor in zip(MIDDLES, sensor.pattern_scale, strict=True):
        rig.chip.set_light(volts)
        rig.sleep(1)
        assert rig.chip.indicator(1).target == pytest.approx(5 * factor)
    assert sensor.pattern_scale == (1 / 16, 0.25, 0.5, 0.75, 1)


def test_pwm_applies_only_in_its_zones(rig):
    chip = rig.start()
    screen = chip.backlight(1, max_current=5, pwm_zones=(3, 4))
    screen.follow(chip.light_sensor(average_time=0), (255,) * 5)
    rig.chip.set_pwm(0.5)
    for volts, current in zip(MIDDLES, (5, 5, 5, 2.5, 2.5), strict=True):
        rig.chip.set_light(volts)
        rig.sleep(1)
        assert rig.string(1).current == pytest.approx(current)


@pytest.mark.parametrize(
    "boundaries", [(0.8, 0.4, 1.2, 1.6), ((0.5, 0.3), 1, 1.2, 1.6), ((0.1, 0.9), 0.8, 1.2, 1.6)]
)
def test_boundaries_out_of_order_are_refused(rig, boundaries):
    sensor = rig.start().light_sensor()
    start, before = rig.mark(), sensor.boundaries
    with pytest.raises(ValueError, match="boundaries must rise"):
        sensor.boundaries = boundaries
    assert (rig.bus.writes(start), sensor.boundaries) == ([], before)
