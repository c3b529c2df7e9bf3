"""After a failure nothing lights by itself, and turning off tries every means."""

import asyncio
import contextlib

import pytest

from operations import SETUP
from support import CHIPS, FLASH_CHIPS, INTERPRETERS, ROOT, preamble
from ti_lmu_sim import run


@contextlib.contextmanager
def dead_bus(rig, after=0):
    rig.bus.fail(after, count=999)
    with pytest.raises(OSError):
        yield
    rig.bus.fail(-1)


@pytest.mark.parametrize("name", CHIPS)
def test_on_a_dead_bus_deinit_lowers_the_pin_and_then_raises(name, make_rig):
    rig = make_rig(name)
    rig.names["pin"] = rig.pin(rig.chip.ENABLE_PIN)
    rig.do(SETUP[name].replace("Chip(i2c", "Chip(i2c, enable=pin"))
    with dead_bus(rig):
        rig.do("chip.deinit()")
    assert (rig.chip.pins[rig.chip.ENABLE_PIN], rig.lit()) == (False, set())
    rig.do("chip.deinit()")
    assert (rig.chip.pins[rig.chip.ENABLE_PIN], rig.lit()) == (False, set())


@pytest.mark.parametrize("name", CHIPS)
def test_deinit_goes_dark_even_if_the_pin_drives_nothing(name, make_rig):
    rig = make_rig(name, pull_up=True)
    rig.wire(6, rig.chip.ENABLE_PIN)
    chip = rig.start(enable=type(rig.pin("PWM"))(6, link=rig))  # an input
    chip.backlight(1).on()
    chip.deinit()
    assert rig.lit() == set()


@pytest.mark.parametrize("then", ["chip.deinit()", "chip.restore()", "chip.frequency = 1e6"])
@pytest.mark.parametrize(
    ("name", "call"),
    [(name, "screen.on()") for name in CHIPS]
    + [(name, "flash.torch = 225") for name in FLASH_CHIPS]
    + [("lm3632a", "rails.on()"), ("lm3633", "chip.indicator(1).blink()")],
)
def test_what_a_failed_call_left_dark_stays_dark(name, call, then, make_rig):
    rig = make_rig(name)
    rig.do("chip = Chip(i2c)\nscreen = chip.backlight(1)")
    rig.do("flash = chip.flash(max_current=400)" * (name in FLASH_CHIPS))
    rig.do("rails = chip.bias(5, -5)" * (name == "lm3632a"))
    with dead_bus(rig):
        rig.do(call)
    rig.do(then)
    rig.sleep(1)
    assert not any(led.peak() for led in rig.chip.leds.values())
    assert not getattr(rig.chip, "rail_log", ())


@pytest.mark.parametrize("name", CHIPS)
def test_after_a_brown_out_a_current_is_converted_with_the_wanted_settings(name, make_rig):
    for mapping in "linear", "exponential":
        rig = make_rig(name)
        screen = rig.start().backlight(1, max_current=8.5, mapping=mapping)
        rig.chip.brown_out()
        screen.current = 1
        assert rig.string(1).target == pytest.approx(1, rel=0.04)


@pytest.mark.parametrize("after", range(9))
@pytest.mark.parametrize("name", CHIPS)
def test_a_limit_holds_after_a_failed_change_of_mapping(name, after, make_rig):
    rig = make_rig(name)
    chip = rig.start()
    screen = chip.backlight(1)
    rig.bus.fail(after, count=999)
    with contextlib.suppress(OSError):
        chip.backlight(1, max_current=5, mapping="linear")
    rig.bus.fail(-1)
    screen.max_current = 5
    screen.on()
    rig.sleep(1)
    assert 4.9 < rig.string(1).peak() <= 5


@pytest.mark.parametrize("name", CHIPS)
def test_a_light_that_a_failed_call_never_returned_holds_no_outputs(name, make_rig):
    rig = make_rig(name)
    chip = rig.start()
    for settings in {}, {"mapping": "linear"}:
        with dead_bus(rig):
            chip.backlight(1, 2, **settings)
    chip.backlight(1).on()
    assert rig.lit() == {rig.string(1).name}


def test_was_reset_stays_true_until_a_restore_has_finished(make_rig):
    rig = make_rig("lm3633")
    chip = rig.start(ovp=24)
    chip.indicator(1).on()
    rig.chip.brown_out()
    with dead_bus(rig, after=20):
        chip.restore()
    assert chip.was_reset()
    chip.restore()
    assert (chip.was_reset(), rig.lit()) == (False, {"LVLED1"})


@pytest.mark.parametrize("interpreter", INTERPRETERS)
def test_a_second_task_is_refused_inside_anothers_together(interpreter, firmware):
    source = """
import asyncio
chip = Chip(i2c)
async def task(led):
    try:
        with chip.together():
            led.on()
            await asyncio.sleep(0.1)
    except RuntimeError as error:
        print(error)
async def main():
    await asyncio.gather(task(chip.indicator(1)), task(chip.indicator(2)))
asyncio.run(main())
print(chip.indicator(1).level)
chip.indicator(1).off()
"""
    result = run(firmware(preamble("lm3633") + source), interpreter=interpreter)
    assert (
        result.output == "another task is inside together(): do not await inside the block\n255\n"
    )
    assert [result.chip.indicator(n).current for n in (1, 2)] == [0, 0]


def test_blocks_that_end_out_of_order_do_not_hold_the_chip(make_rig):
    rig = make_rig("lm3633")
    chip = rig.start()
    first, second, led = chip.together(), chip.together(), chip.indicator(1)
    first.__enter__(), second.__enter__()
    led.on()
    first.__exit__(None), second.__exit__(None)
    assert rig.lit() == {"LVLED1"}
    assert asyncio.run(asyncio.sleep(0, led.off())) is None and rig.lit() == set()


def test_deinit_stops_the_lm3533s_sensor_and_releases_int(make_rig):
    rig = make_rig("lm3533")
    chip = rig.start()
    chip.light_sensor(average_time=0, interrupt=True)
    rig.chip.set_light([(0, 0), (1, 1), (2, 2)])
    rig.sleep(1)
    chip.deinit()
    rig.sleep(2)
    assert (rig.chip["als_enable"], rig.chip.output("INT")) == (0, True)


@pytest.mark.parametrize("earlier", ["", "flash.fire(100, 0.512); time.sleep(1)"])
@pytest.mark.parametrize("reset", [True, False])
@pytest.mark.parametrize("name", FLASH_CHIPS)
def test_a_torch_alone_shows_a_reset(name, reset, earlier, make_rig):
    rig = make_rig(name)
    rig.do(f"chip = Chip(i2c, reset={reset})\nflash = chip.flash(max_current=200)\n{earlier}")
    rig.do("flash.torch = 100")
    rig.chip.brown_out()
    assert rig.names["chip"].was_reset()


def test_the_lm3639as_page_warns_that_a_flash_can_fire_again(make_rig):
    """STROBE cannot be read, and it is a level: no order of writes closes this gap."""
    counts = set()
    for wait in range(40):
        rig = make_rig("lm3639a")
        chip = rig.start()
        screen = chip.backlight(1)
        chip.flash(max_current=750).arm(750, 0.032)
        rig.chip.set_pin("STROBE", True)
        rig.sleep(0.031 + wait * 0.00003)
        screen.on()
        counts.add(len(rig.chip.flashes))
    assert counts == {1, 2}
    assert "fires a second time" in (ROOT / "docs" / "lm3639a.md").read_text()


@pytest.mark.parametrize("name", ["lm3633", "lm3533"])
def test_a_failed_blink_does_not_bring_back_an_old_patterns_low_level(name, make_rig):
    rig = make_rig(name)
    chip = rig.start()
    led = chip.indicator(1, mapping="linear")
    led.blink(low=0.6)
    led.level = 51
    rig.bus.fail()
    with pytest.raises(OSError):
        led.blink(low=0.8)
    chip.restore()
    start = rig.clock.now
    rig.sleep(5)
    assert rig.chip.indicator(1).peak(start) == pytest.approx(1)
