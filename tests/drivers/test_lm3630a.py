"""The LM3630A's own features, and its errata."""

import pytest


@pytest.fixture
def rig(bus, make_rig):
    return make_rig("lm3630a", bus, address=0x38)


def test_sleep_keeps_the_levels_for_the_wake(rig):
    chip = rig.start(0x38)
    warm, cool = chip.backlight(1), chip.backlight(2)
    warm.level, cool.level = 200, 100
    lit = rig.targets()
    chip.sleep()
    assert (chip.asleep, warm.level, rig.lit()) == (True, 0, set())
    chip.wake()
    assert (chip.asleep, rig.targets()) == (False, lit)


def test_a_level_wakes_the_chip_and_waits_before_the_brightness(rig):
    screen = rig.start(0x38).backlight(1)
    start = rig.mark()
    screen.level = 9
    writes = [each for each in rig.bus.log[start:] if each.is_write]
    brightness = next(each for each in writes if each.written == b"\x03\x09")
    assert writes[0].written == b"\x00\x00"
    assert brightness.time - writes[0].time >= 0.002
    # On some boards the enable zeroes the brightness, so that goes out again.
    assert [each.written for each in writes[-2:]] == [b"\x00\x04", b"\x03\x09"]


def test_a_light_turned_off_in_sleep_stays_off_after_it(rig):
    chip = rig.start(0x38)
    screen = chip.backlight(1)
    screen.on()
    chip.sleep()
    screen.off()
    slept = rig.clock.now
    chip.wake()
    rig.sleep(1)
    assert rig.string(1).peak(slept) == 0


def test_units_keep_to_code_4_and_raw_levels_go_below(rig):
    screen = rig.start(0x38).backlight(1)
    screen.current = 0.0166
    assert screen.level == 4
    screen.level = 1
    assert rig.chip["brightness_a"] == 1


def test_full_scale_ends_at_28_25_ma_and_keeps_the_samplers_bits(rig):
    chip = rig.start(0x38, pwm_hysteresis=2, pwm_lower_bound=False)
    chip.backlight(1, max_current=28.25)
    assert rig.chip.registers[0x05] == 0xDF
    assert chip.backlight(1, max_current=28.5).max_current == 28.25  # Table 21's figure


@pytest.mark.parametrize(
    ("lower_bound", "code", "read"), [(True, 3, 6), (False, 3, 3), (True, 64, 64), (True, 256, 256)]
)
def test_the_sampler_reads_back(rig, lower_bound, code, read):
    chip = rig.start(0x38, pwm_lower_bound=lower_bound)
    rig.chip.set_pwm(code / 256)
    assert chip.pwm_duty == read / 256


def test_a_fault_pulls_intn_low_until_it_is_read(rig):
    chip = rig.start(0x38)
    chip.backlight(1).on()
    rig.chip.damage("LED1", "open")
    rig.chip.damage("LED1", None)
    assert not rig.chip.output("INTN")
    assert chip.faults() == {"backlight_ovp"}
    assert rig.chip.output("INTN")
    assert chip.faults() == set()


def test_faults_are_cleared_in_sleep_too_and_without_a_flicker(rig):
    chip = rig.start(0x38)
    chip.backlight(1).on()
    chip.sleep()
    slept = rig.clock.now
    rig.chip.overheat()
    rig.chip.overheat(False)
    assert chip.faults() == {"thermal_shutdown"}
    assert (chip.faults(), chip.asleep, rig.string(1).peak(slept)) == (set(), True, 0)


def test_interrupts_can_be_chosen(rig):
    chip = rig.start(0x38, interrupts={"backlight_ocp"})
    rig.chip.overheat()
    assert (chip.interrupts, rig.chip.registers[0x0A]) == ({"backlight_ocp"}, 0x84)
    assert rig.chip.output("INTN")


def test_deinit_lets_a_fade_finish_before_hwen_goes_low(rig):
    chip = rig.start(0x38, enable=rig.pin("HWEN"))
    assert chip.revision == 2
    chip.backlight(1, mapping="linear", shutdown_time=1).on()
    rig.sleep(1)
    began = rig.clock.now
    chip.deinit()
    assert rig.string(1).current_at(began + 1.045 / 2) == pytest.approx(10, rel=0.01)
