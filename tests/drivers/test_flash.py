"""The camera flash of the LM3632A and LM3639A."""

import pytest

from operations import OPERATIONS, SETUP
from support import FLASH_CHIPS, Rig


@pytest.fixture(params=FLASH_CHIPS)
def rig(request, bus, make_rig):
    rig = make_rig(request.param, bus)
    rig.led = rig.chip.led(rig.chip.SINGLES[0])
    return rig


def strobe(rig, seconds):
    rig.chip.set_pin("STROBE", True)
    rig.sleep(seconds)
    rig.chip.set_pin("STROBE", False)


def test_currents_and_durations_round_down(rig):
    flash = rig.start().flash(max_current=699)
    current, torch = {"lm3632a": (600, 75), "lm3639a": (656.25, 84.375)}[rig.name]
    flash.torch = 99
    assert flash.torch == rig.led.current == torch
    assert flash.fire(699, 0.127) == (current, pytest.approx(0.096))
    now = rig.clock.now
    assert flash.firing
    rig.sleep(1)
    assert (rig.led.current_at(now + 0.095), rig.led.current_at(now + 0.097)) == (current, 0)
    assert (flash.max_current, flash.firing, flash.torch) == (current, False, 0)


def test_max_current_has_no_default_and_bounds_everything(rig):
    chip = rig.start()
    with pytest.raises(TypeError, match="max_current"):
        chip.flash()
    flash = chip.flash(max_current=120)
    for call in "flash.torch = 150", "flash.fire(200, 0.1)", "flash.arm(200, 0.1)":
        with pytest.raises(ValueError, match="to 120 mA"):
            exec(call, {"flash": flash})
    with pytest.raises(ValueError, match="fallback"):
        flash.fire(100, 0.1, fallback=120)
    assert rig.led.peak() == 0


def test_a_torch_never_passes_through_flash_mode(rig):
    chip = rig.start()
    flash, screen = chip.flash(max_current=500), chip.backlight(1)
    flash.fire(500, 0.032)
    rig.sleep(0.1)
    assert rig.chip.registers[0x0A] & 0x06 == 0x04  # the mode bit that stays behind
    start = rig.mark()
    flash.torch = 60
    screen.on()
    flash.torch = 120
    chip.restore()
    flash.arm_torch(60)
    flash.torch = 30
    flash.off()
    assert not any(at == 0x0A and value & 0x04 for at, value in rig.bus.writes(start))
    assert len(rig.chip.flashes) == 1


def test_a_flash_goes_through_off(rig):
    flash = rig.start().flash(max_current=500)
    flash.torch = 60
    start = rig.mark()
    flash.fire(500, 0.1)
    assert [value & 6 for at, value in rig.bus.writes(start) if at == 0x0A] == [0, 6]


@pytest.mark.parametrize("moment", [0, 0.0315, 0.0317, 0.0319, 0.1])
@pytest.mark.parametrize("name", FLASH_CHIPS)
def test_no_other_call_fires_during_or_after_a_flash(name, moment):
    for operation in OPERATIONS[name]:
        if "fire(" not in operation:
            with Rig(name) as rig:
                rig.do(SETUP[name] + "flash.fire(300, 0.032)")
                rig.sleep(moment)
                rig.do(operation)
                rig.sleep(2)
            assert len(rig.chip.flashes) == 1, operation
            assert rig.chip.violations == []


@pytest.mark.parametrize("name", FLASH_CHIPS)
def test_no_call_fires_an_armed_flash(name):
    for operation in OPERATIONS[name]:
        if "fire(" not in operation:
            with Rig(name) as rig:
                rig.do(SETUP[name] + "flash.arm(300, 0.032)\n" + operation)
                rig.sleep(2)
            assert (rig.chip.flashes, rig.chip.violations) == ([], []), operation


def test_attaching_after_a_flash_or_in_one_fires_no_other(rig):
    for wait in 0, 0.1:
        rig.start().flash(max_current=500).fire(500, 0.064)
        rig.sleep(wait)
        chip = rig.start(reset=False)
        rig.sleep(0.1)
        chip.backlight(1).on()
        chip.flash(max_current=500).torch = 60
        rig.chip.brown_out()
        chip.restore()
    assert len(rig.chip.flashes) == 2


def test_strobe_fires_once_for_each_arming(rig):
    chip = rig.start()
    flash = chip.flash(max_current=400)
    current, _ = flash.arm(400, 0.1)
    chip.backlight(1).on()
    assert flash.armed
    began = rig.clock.now
    strobe(rig, 0.02)
    strobe(rig, 0.02)
    assert (rig.led.current_at(began + 0.019), rig.led.current_at(began + 0.021)) == (current, 0)
    assert (len(rig.chip.flashes), flash.armed) == (1, False)
    flash.arm(400, 0.1)
    began = rig.clock.now
    strobe(rig, 5)
    assert (rig.led.current_at(began + 0.095), rig.led.current_at(began + 0.097)) == (current, 0)


def test_strobe_can_switch_a_torch(rig):
    flash = rig.start().flash(max_current=400)
    flash.arm_torch(225)
    assert rig.led.current == 0
    strobe(rig, 3)
    assert (rig.led.peak(), rig.led.current, rig.chip.flashes) == (225, 0, [])


def test_lowering_max_current_disarms(rig):
    flash = rig.start().flash(max_current=400)
    flash.arm(400, 0.1)
    flash.max_current = 200
    strobe(rig, 0.1)
    assert rig.led.peak() == 0


def test_tx_drops_a_flash_to_its_fallback(rig):
    chip = rig.start()
    current, _ = chip.flash(max_current=400, tx=True).fire(400, 1, fallback=225)
    rig.chip.set_pin("TX", True)
    assert rig.led.current == 225
    rig.chip.set_pin("TX", False)
    assert (rig.led.current, chip.faults()) == (current, {"tx_interrupt"})


@pytest.mark.parametrize(("action", "dropped"), [("torch", 225), ("standby", 0)])
def test_the_input_monitor_means_the_same_on_both_chips(rig, action, dropped):
    chip = rig.start()
    flash = chip.flash(max_current=400, vin_monitor=action, vin_threshold=3)
    current, _ = flash.fire(400, 1, fallback=225)
    rig.chip.set_vin(3.05)
    assert rig.led.current == current
    rig.chip.set_vin(2.95)
    assert rig.led.current == dropped
    rig.chip.set_vin(3.6)
    flash.fire(400, 1)  # this needs the flag read, which must not lose it
    assert (rig.led.current, chip.faults(), chip.faults()) == (
        current,
        {"low_input_voltage"},
        set(),
    )


@pytest.mark.parametrize(("fault", "flag"), [("short", "flash_led_short"), ("open", "flash_ovp")])
def test_a_bad_led_is_reported_and_can_be_retried(rig, fault, flag):
    chip = rig.start()
    flash = chip.flash(max_current=400)
    rig.chip.damage(rig.led.name, fault)
    flash.torch = 225
    rig.chip.damage(rig.led.name, None)
    flash.torch = 225
    assert (rig.led.current, chip.faults()) == (225, {flag})


def test_a_flash_cannot_wait_inside_together(rig):
    chip = rig.start()
    flash = chip.flash(max_current=400)
    with pytest.raises(RuntimeError, match="a flash cannot"), chip.together():
        flash.fire(200, 0.1)
    assert rig.chip.flashes == []


def test_the_lm3632as_timeout_is_status_and_no_fault(make_rig):
    rig = make_rig("lm3632a")
    chip = rig.start()
    flash = chip.flash(max_current=1500)
    flash.fire(1500, 0.032)
    assert not flash.timed_out
    rig.sleep(1)
    assert (chip.faults(), flash.timed_out) == (set(), True)


def test_the_lm3639a_has_two_leds_and_pin_polarities(make_rig):
    rig = make_rig("lm3639a")
    rig.chip.set_pin("STROBE", True)
    chip = rig.start()
    with pytest.raises(ValueError, match="must be 1, or 1 and 2"):
        chip.flash(2, max_current=750)
    flash = chip.flash(1, 2, max_current=750, strobe_polarity="low", tx_polarity="low", tx=True)
    flash.arm(750, 1)
    assert rig.lit() == set()
    rig.chip.set_pin("STROBE", False)
    assert [rig.chip.led(name).current for name in ("FLED1", "FLED2")] == [28.125] * 2
    rig.chip.set_pin("TX", True)
    assert [rig.chip.led(name).current for name in ("FLED1", "FLED2")] == [750] * 2


@pytest.mark.parametrize(
    ("name", "source", "register", "mask", "bits"),
    [
        ("lm3632a", "flash.vin_monitor = 'torch'", 0x09, 0x03, 0x03),
        ("lm3639a", "flash.vin_monitor = 'torch'", 0x09, 0x03, 0x01),
        ("lm3632a", "flash.vin_threshold = 2.6", 0x08, 0x07, 0),
        ("lm3639a", "flash.vin_threshold = 2.6", 0x08, 0x07, 1),
        ("lm3632a", "flash.frequency = 4_000_000", 0x07, 0xC0, 0),
        ("lm3639a", "flash.frequency = 4_000_000", 0x07, 0x80, 0x80),
        ("lm3639a", "flash.current_limit = 2500", 0x07, 0x60, 0x40),
        ("lm3632a", "chip.backlight(1, 2)", 0x0A, 0x18, 0x08),
        ("lm3639a", "chip.backlight(1, 2)", 0x0A, 0x18, 0x18),
        ("lm3639a", "chip.backlight(1, ramp_down_time=1)", 0x03, 0xFF, 0x10),
    ],
)
def test_where_the_two_look_alike_and_differ(name, source, register, mask, bits, make_rig):
    rig = make_rig(name)
    rig.do("chip = Chip(i2c)\nflash = chip.flash(max_current=200)\n" + source)
    assert rig.chip.registers[register] & mask == bits


def test_string_2_cannot_light_alone(rig):
    with pytest.raises(ValueError, match="BLED2 cannot light without BLED1"):
        rig.start().backlight(2)
