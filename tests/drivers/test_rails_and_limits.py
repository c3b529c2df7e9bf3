"""Rails that stay up and go down in order, and limits that name the LED."""

import pytest

from support import CHIPS, FLASH_CHIPS


@pytest.fixture
def rig(make_rig):
    return make_rig("lm3632a")


@pytest.mark.parametrize(
    ("before", "after", "stays"),
    [
        ((5.5, None), (5.5, -5.5), "VPOS"),
        ((5.5, -5.5), (5.5, -4), "VPOS"),
        ((4, -6), (4, None), "VPOS"),
        ((5, -5), (6, -5), "VNEG"),
        ((5, -5), (5, -5, 6), "VNEG"),
        ((5, -5), (5, -5, None, "pins"), "VPOS"),
        ((5, -5), (5, -5, None, "wake"), "VNEG"),
    ],
)
def test_an_unchanged_rail_stays_up(rig, before, after, stays):
    for pin in "LCM_EN1", "LCM_EN2":
        rig.chip.set_pin(pin, True)
    chip = rig.start()
    chip.bias(*before).on()
    chip.bias(*after)
    assert [name for _, name, _ in rig.chip.rail_log].count(stays) == 1
    assert list(rig.chip.rails.values()) == pytest.approx([each or 0 for each in after[:2]])


@pytest.mark.parametrize("control", ["pins", "wake"])
def test_rails_that_were_turned_off_stay_off_until_on(rig, control):
    for pin in "LCM_EN1", "LCM_EN2":
        rig.chip.set_pin(pin, True)
    chip = rig.start()
    chip.bias(5.5, -5.5, control=control).off()
    rails = chip.bias(5, -5, control=control)
    assert not any(rig.chip.rails.values())
    rails.on()
    assert list(rig.chip.rails.values()) == [5, -5]


@pytest.mark.parametrize("control", ["i2c", "wake"])
@pytest.mark.parametrize("with_pin", [False, True])
@pytest.mark.parametrize("ending", ["chip.reset()", "chip.deinit()", "Chip(i2c, enable=pin)"])
def test_backlight_vneg_and_vpos_go_down_in_that_order(rig, ending, with_pin, control):
    rig.chip.set_pin("LCM_EN2", True)
    rig.names["pin"] = rig.pin("EN") if with_pin else None
    rig.do(f"chip = Chip(i2c, enable=pin)\nchip.bias(5, -5, control={control!r}).on()")
    rig.do("chip.backlight(1, transition_time=1).on()\ntime.sleep(2)\n" + ending)
    (first, negative, _), (second, positive, _) = rig.chip.rail_log[2:]
    assert (negative, positive, second - first >= 0.002) == ("VNEG", "VPOS", True)
    assert rig.string(1).peak(first - 0.001) == 0


def test_one_led_on_both_flash_outputs_is_given_its_own_currents(make_rig):
    rig = make_rig("lm3639a")
    chip = rig.start()
    flash = chip.flash(max_current=750, tied=True)

    def total():
        return rig.chip.led("FLED1").current + rig.chip.led("FLED2").current

    assert flash.fire(750, 0.1)[0] == total() == flash.max_current == 750
    flash.torch = 120
    assert flash.torch == total() == 112.5
    assert chip.flash(1, 2, max_current=1500).fire(1500, 0.1)[0] == total() == 1500
    with pytest.raises(ValueError, match=r"max_current must be 56\.25 to"):
        flash.max_current = 50


def test_a_one_led_torch_and_a_two_led_flash_take_turns_as_in_the_lg_l9_ii(make_rig):
    rig = make_rig("lm3639a")
    chip = rig.start()
    torch = chip.flash(1, max_current=225)
    torch.torch = 112.5
    pair = chip.flash(1, 2, max_current=750)
    assert rig.lit() == {"FLED1"}
    pair.fire(750, 1.024)
    assert (rig.targets()["FLED1"], rig.targets()["FLED2"]) == (750, 750)
    torch.torch = 112.5
    assert (rig.lit(), rig.chip.registers[0x0A]) == ({"FLED1"}, 0x42)
    torch.max_current = 200  # the last limit for FLED1 binds both
    with pytest.raises(ValueError, match="to 200 mA"):
        pair.fire(750, 0.1)


@pytest.mark.parametrize(("name", "most"), list(zip(FLASH_CHIPS, (1500, 750), strict=True)))
def test_a_flash_leds_rating_rounds_down_to_the_chips_most(name, most, make_rig):
    flash = make_rig(name).start().flash(1, max_current=2000)
    assert flash.max_current == flash.fire(most, 0.1)[0] == most
    with pytest.raises(ValueError, match=f"to {most} mA"):
        flash.fire(2000, 0.1)


@pytest.mark.parametrize(
    ("name", "most"), list(zip(CHIPS, (29.8, 29.8, 28.25, 25, 29.5), strict=True))
)
def test_a_strings_rating_rounds_down_to_the_chips_most(name, most, make_rig):
    assert make_rig(name).start().backlight(1, max_current=30).max_current == pytest.approx(most)


def test_the_lm3632as_default_limit_is_the_highest_code_within_20_ma(rig):
    chip = rig.start()
    top = chip.backlight(1).max_level
    assert 0.05 * 1.003040572**top <= 20 < 0.05 * 1.003040572 ** (top + 1)
    assert chip.backlight(1, max_current=20).max_level == top


def test_a_lower_limit_does_not_wait_for_the_lm3632as_transition(rig):
    screen = rig.start().backlight(1, transition_time=8)
    screen.on()
    rig.sleep(9)
    screen.max_current = 5
    assert rig.string(1).peak(rig.clock.now, rig.clock.now + 9) <= 5
