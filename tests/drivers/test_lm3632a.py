"""The LM3632A's bias rails, identity and OVP shutdown."""

import pytest


@pytest.fixture
def rig(bus, make_rig):
    return make_rig("lm3632a", bus)


@pytest.mark.parametrize(
    ("positive", "negative", "boost"), [(5.5, -5.5, 5.9), (4, -6, 6.4), (4, None, 4.5)]
)
def test_the_boost_gets_its_headroom(rig, positive, negative, boost):
    rails = rig.start().bias(positive, negative)
    assert (rails.boost, rails.enabled, rig.chip.rail_log) == (pytest.approx(boost), False, [])
    rails.on()
    assert rig.chip.rails == pytest.approx({"VPOS": positive, "VNEG": negative or 0})


def test_too_little_headroom_is_refused(rig):
    with pytest.raises(ValueError, match=r"boost must be 5\.8 to 6\.4 V, not 5\.7"):
        rig.start().bias(5.5, -5, 5.7)


@pytest.mark.parametrize("ending", ["rails.off()", "chip.deinit()"])
def test_vpos_comes_first_and_goes_last(rig, ending):
    chip = rig.start()
    rails = chip.bias(5, -5)
    rails.on()
    exec(ending)
    times, names, _ = zip(*rig.chip.rail_log, strict=True)
    assert names == ("VPOS", "VNEG", "VNEG", "VPOS")
    assert min(times[1] - times[0], times[3] - times[2]) >= 0.002


def test_auto_sequence_leaves_the_order_to_the_chip(rig):
    rails = rig.start().bias(5, -5, auto_sequence=True)
    start = rig.mark()
    rails.on()
    assert rig.bus.writes(start) == [(0x0C, 0x3E)]


def test_new_voltages_cycle_the_rails(rig):
    chip = rig.start()
    chip.bias(5, -5).on()
    rails = chip.bias(6, -4.5)
    assert rig.chip.rails == pytest.approx({"VPOS": 6, "VNEG": -4.5})
    assert (rails.positive, rails.negative) == pytest.approx((6, -4.5))


@pytest.mark.parametrize(
    ("control", "first", "second"), [("pins", (5, 0), (0, -5)), ("wake", (0, 0), (5, -5))]
)
def test_pins_switch_the_rails_as_in_table_3(rig, control, first, second):
    rails = rig.start().bias(5, -5, control=control)
    assert rails.control == control
    for pin, volts in ("LCM_EN1", first), ("LCM_EN2", second):
        rig.chip.set_pin(pin, True)
        assert tuple(rig.chip.rails.values()) == pytest.approx(volts)
        rig.chip.set_pin(pin, False)


def test_a_pin_cannot_raise_an_unused_rail_above_the_boost(rig):
    rig.start().bias(None, -4, control="pins")
    rig.chip.set_pin("LCM_EN1", True)
    assert rig.chip.rails["VPOS"] == 4


def test_the_start_up_flag_of_vneg_is_no_fault_but_a_later_one_is(rig):
    chip = rig.start()
    rig.chip.poke("vpos_short")
    chip.bias(5, -5).on()
    assert chip.faults() == {"vpos_short"}
    rig.chip.poke("vneg_ovp")
    assert chip.faults() == {"vneg_ovp"}


@pytest.mark.parametrize(
    ("field", "name"),
    {
        "bl_ovp": "backlight_ovp",
        "flash_ovp": "flash_ovp",
        "fout_short": "flash_output_short",
        "vinm_flag": "low_input_voltage",
        "tx_flag": "tx_interrupt",
        "fled_short": "flash_led_short",
        "tsd": "thermal_shutdown",
        "lcm_ovp": "bias_ovp",
        "vneg_short": "vneg_short",
        "flash_ocp": "flash_ocp",
        "bl_ocp": "backlight_ocp",
    }.items(),
)
def test_both_flag_registers_have_names(rig, field, name):
    chip = rig.start()
    rig.chip.poke(field)
    assert chip.faults() == {name}


def test_an_ovp_shutdown_stays_dark_until_a_level_is_set(rig):
    chip = rig.start(ovp_shutdown=True)
    screen = chip.backlight(1)
    screen.on()
    rig.chip.damage("BLED1", "open")
    rig.chip.damage("BLED1", None)
    chip.flash(max_current=100).torch = 25
    assert (screen.level, rig.lit()) == (0, {"FLED"})
    screen.level = 500
    assert (rig.lit(), chip.faults()) == ({"BLED1", "FLED"}, {"backlight_ovp"})


def test_off_zeroes_both_brightness_registers(rig):
    screen = rig.start().backlight(1)
    screen.level = 1007
    screen.off()
    assert rig.chip.registers[4:6] == b"\0\0"


def test_slow_pwm_works_at_the_lower_sample_rate(rig):
    rig.start(pwm_sample_rate=1_000_000).backlight(1, pwm=True).on()
    rig.chip.set_pwm(0.5, 200)
    assert rig.lit() == {"BLED1"}


@pytest.mark.parametrize("revision", [0x09, 0x05, 0x0B])
def test_only_another_vendor_is_refused(rig, revision):
    rig.chip.registers[0x01] = revision
    if revision & 3 == 1:
        assert rig.start(reset=False).revision == revision
    else:
        with pytest.raises(RuntimeError, match="no LM3632A: revision 0x0b"):
            rig.start()
        assert rig.bus.writes() == []
