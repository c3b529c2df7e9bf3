"""A colour keeps its mix, and lights work in a hard interrupt, where nothing may allocate."""

import errno
from textwrap import indent

import pytest

from support import FLASH_CHIPS, INDICATOR_CHIPS, MICROPYTHON, needs_micropython, preamble
from ti_lmu_sim import Bench, run
from watch import INDICATORS, LIGHTS, QUICK, SILICON, SLOW_HOST, Scene, everywhere

INTERRUPT = """
import micropython, time
def as_on_a_board(function):  # the simulator's own clock allocates
    def call(argument=None):
        locked = 0 <= micropython.heap_unlock() < 256
        if not locked:
            micropython.heap_lock()
        result = function() if argument is None else function(argument)
        if locked:
            micropython.heap_lock()
        return result
    return call
for name in "sleep", "sleep_ms", "sleep_us", "ticks_ms", "ticks_us":
    setattr(time, name, as_on_a_board(getattr(time, name)))
def interrupt(handler):
    micropython.heap_lock()
    try:
        handler()
        outcome = "ok"
    except MemoryError:
        outcome = "MemoryError"
    except OSError as error:
        outcome = error.errno
    micropython.heap_unlock()
    print(outcome)
def until(second):
    time.sleep_ms(int((start + second) * 1000) - time.ticks_ms())
"""
# Only the easiest world and the hardest: a transfer from another process is slow to simulate.
WORLDS = ((), 0), (SILICON["all"], SLOW_HOST)
ROUND = 10  # s


def currents(rig, time):
    return [rig.chip.indicator(led).current_at(time) for led in (1, 2, 3)]


@everywhere(INDICATORS)
def test_a_dim_pattern_that_is_turned_up_is_as_if_begun_so(case, make_rig):
    scene = Scene(make_rig, case)
    for mapping, dim in ("exponential", 0.5), ("exponential", 0.05), ("linear", 0.01):
        rgb = scene.chip.rgb(1, 2, 3, mapping=mapping)
        rgb.blink(1, 1, color=0xFF2000, brightness=dim)
        scene.rig.sleep(0.5)
        red = scene.rig.chip.indicator(1).pattern
        rgb.pattern.brightness = 1
        steps = 44 if scene.name == "lm3633" else 40
        green = 5 * (0x20 / 255 if mapping == "linear" else 0.85 ** (steps * (1 - 0x21 / 256)))
        scene.rig.sleep(4)
        lit = scene.rig.chip.indicator(1).pattern.next_rise(scene.now)
        for phase, expected in (0.05, [5, green, 0]), (0.95, [5, green, 0]), (1.1, [0, 0, 0]):
            assert currents(scene.rig, lit + phase) == pytest.approx(expected, rel=0.005)
        assert scene.rig.chip.indicator(1).period == red.period
        rgb.off()
        scene.rig.sleep(1)


@everywhere(INDICATORS)
def test_toggling_twice_brings_a_colour_back_as_dim_as_it_was(case, make_rig):
    scene = Scene(make_rig, case)
    rgb = scene.chip.rgb(1, 2, 3)
    for dim in lambda: setattr(rgb, "brightness", 0.5), lambda: rgb.fade(0.3, 1):
        rgb.color = 0xFF8000
        dim()
        scene.rig.sleep(2)
        began, before = scene.now, currents(scene.rig, scene.now)
        rgb.toggle()
        assert currents(scene.rig, scene.now + QUICK) == [0, 0, 0]
        scene.rig.sleep(1)
        rgb.toggle()
        scene.rig.sleep(1)
        assert currents(scene.rig, scene.now) == before
        assert 0 < scene.rig.chip.indicator(1).peak(began) == before[0] < 5


@pytest.fixture
def on_board(firmware):
    """Runs source on real MicroPython, once in each world.

    Gives each round's start, with the outcomes of its interrupts. `events` are (second, action).
    """

    def rounds(bench, source, events=()):
        starts = range(ROUND, ROUND * (len(WORLDS) + 1), ROUND)
        for start, (readings, host_time) in zip(starts, WORLDS, strict=True):
            bench.at(start - 1, setattr, bench, "readings", readings)
            bench.at(start - 1, setattr, bench, "host_time", host_time)
            for second, *action in events:
                bench.at(start + second, *action)
        body = indent(f"until(0)\nchip = Chip(i2c)\n{source}\nprint('end')", "    ")
        source = f"{INTERRUPT}{preamble(bench.chip.NAME.lower())}for start in {starts}:\n{body}"
        result = run(firmware(source), chip=bench, duration=starts.stop, interpreter=MICROPYTHON)
        assert result.problems == []
        return zip(starts, map(str.split, result.output.split("end")[:-1]), strict=True)

    return rounds


def first_led(bench, kind):
    return bench.chip.led((bench.chip.STRINGS if kind == "backlight" else bench.chip.SINGLES)[0])


@needs_micropython
@pytest.mark.parametrize(("name", "kind"), LIGHTS)
def test_a_bus_error_in_an_interrupt_is_raised_and_the_light_stays_dark(name, kind, on_board):
    source = f"""
light = chip.{kind}(1)
later = {"chip.restore" if name in FLASH_CHIPS else f"chip.{kind}(2).toggle"}
for second in 1, 2:
    until(second + 0.1)
    interrupt(light.on)
    until(second + 0.4)
    later()
    until(second + 0.8)
    light.off()
"""
    bench = Bench(name)
    fail = bench.bus.fail
    events = (1, fail, 0), (1.3, fail, -1), (2, fail, 1), (2.3, fail, -1)
    for start, outcomes in on_board(bench, source, events):
        assert outcomes[0] == str(errno.EIO)
        assert outcomes[1] in (str(errno.EIO), "ok")  # it may need only one transfer
        for second, outcome in enumerate(outcomes, start + 1):
            assert bool(first_led(bench, kind).peak(second, second + 0.9)) == (outcome == "ok")


@needs_micropython
@pytest.mark.parametrize(("name", "kind"), LIGHTS)
def test_off_and_on_work_in_an_interrupt_on_a_chip_that_has_just_reset(name, kind, on_board):
    source = f"""
light = chip.{kind}(1)
{"chip.bias(5, -5).on()" if name == "lm3632a" else ""}
{"chip.flash(max_current=100)" if name in FLASH_CHIPS else ""}
light.on()
for second, handler in (2, light.off), (4, light.on):
    until(second)
    interrupt(handler)
"""
    bench = Bench(name)
    led, events = first_led(bench, kind), [(second, bench.chip.brown_out) for second in (1, 3)]
    for start, outcomes in on_board(bench, source, events):
        assert outcomes == ["ok", "ok"]
        assert led.peak(start + 1.1, start + 3.9) == 0 < led.current_at(start + 0.9)
        assert led.current_at(start + 4.5) == led.current_at(start + 0.9)
    assert name != "lm3632a" or bench.chip.rails == pytest.approx({"VPOS": 5, "VNEG": -5})


@needs_micropython
@pytest.mark.parametrize("name", INDICATOR_CHIPS)
def test_a_colour_led_works_in_an_interrupt(name, on_board):
    source = """
rgb = chip.rgb(1, 2, 3, mapping="linear")
def level():
    rgb.level = 51
def color():
    rgb.color = 0xFF3300
for second, handler in enumerate((rgb.on, level, color, rgb.toggle, rgb.toggle, rgb.off), 1):
    until(second)
    interrupt(handler)
"""
    bench = Bench(name)
    expected = [5, 5, 5], [1, 1, 1], [5, 1, 0], [0, 0, 0], [5, 1, 0], [0, 0, 0]
    for start, outcomes in on_board(bench, source):
        assert outcomes == ["ok"] * 6
        for second, milliamps in enumerate(expected, start + 1):
            assert currents(bench, second + 0.1) == pytest.approx(milliamps)


@needs_micropython
@pytest.mark.parametrize("name", INDICATOR_CHIPS)
def test_a_pattern_ends_in_an_interrupt_while_another_runs(name, on_board):
    source = """
led = chip.indicator(1)
led.pulse()
chip.indicator(4).pulse()
until(1)
interrupt(led.off)
"""
    bench = Bench(name)
    for start, outcomes in on_board(bench, source):
        assert outcomes == ["ok"]
        assert bench.chip.indicator(1).peak(start + 1.1, start + 5) == 0
        assert bench.chip.indicator(4).peak(start + 1.1, start + 5) == pytest.approx(5)
