"""`ti-lmu-sim bake`."""

import ast
import re

import pytest

from support import CHIPS, INTERPRETERS, OPEN_BUS, ROOT, preamble
from ti_lmu_sim import Bench, run
from ti_lmu_sim.cli import main

CHASE = (ROOT / "examples" / "chase.py").read_text()
START = preamble("lm3633") + "chip = Chip(i2c)\nled = chip.indicator(1)\n"
STATUS = "from ti_lmu.status import Status, blink, code, steady\nstatus = Status(led)\n"
ENABLED = "machine.Pin(25, machine.Pin.OUT).on()\n"
PICO = "from machine import I2C, Pin\ni2c = I2C(1, sda=Pin(2), scl=Pin(3), freq=100_000)\n"


@pytest.fixture
def bake(tmp_path, capsys):
    """Bakes some source, and returns the file; or with `fails`, the complaint."""

    def call(source, *options, fails=0):
        file, baked = tmp_path / "setup.py", tmp_path / "board" / "boot.py"
        file.write_text(source)
        baked.parent.mkdir(exist_ok=True)
        baked.write_text("mine")
        status = main(["bake", str(file), "-o", str(baked), *options])
        complaint = capsys.readouterr().err
        assert status == fails, complaint
        assert [each.name for each in baked.parent.iterdir()] == ["boot.py"]
        assert (baked.read_text() == "mine") == bool(fails)
        return complaint if fails else baked

    return call


def imported(file):
    nodes = list(ast.walk(ast.parse(file.read_text())))
    names = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    return names | {node.names[0].name for node in nodes if isinstance(node, ast.Import)}


def scrambled(name, seed, address=None):
    bench = Bench(name, address, seed=seed)
    bench.chip.scramble(seed)
    return bench


@pytest.mark.parametrize("name", CHIPS)
def test_a_backlight_bakes_on_every_chip(name, bus, bake):
    baked = bake(preamble(name, bus) + "Chip(i2c).backlight(1, 2, max_current=12).current = 8\n")
    assert imported(baked) == {"time", "machine" if bus == "machine" else "board"}
    for seed, interpreter in enumerate([each.values[0] for each in INTERPRETERS], 100):
        result = run(baked, chip=scrambled(name, seed), interpreter=interpreter)
        assert (result.problems, result.output) == ([], "")
        lit = {pin: led.current for pin, led in result.chip.leds.items() if led.current}
        assert lit == pytest.approx(dict.fromkeys(result.chip.STRINGS[:2], 8), rel=0.03)


def test_the_file_explains_itself(bake):
    text = bake(CHASE).read_text()
    assert re.search(r"(?m)^#.* ti-lmu-sim bake .*setup\.py -o .*boot\.py$", text)
    assert "# setup.py, line 9: timings = chase(" in text
    assert r'b"\x2b\xfc"  # control_h_enable=1' in text
    assert "control_c_full_scale_current=0 (5 mA)" in text
    assert all("  # " in line for line in text.splitlines() if 'b"' in line)
    assert len(text.splitlines()) < 70


def test_it_keeps_the_bus_the_address_the_pin_and_the_waits(bake, interpreter):
    source = PICO + "import time\nfrom ti_lmu.lm3630a import LM3630A\n"
    source += "light = LM3630A(i2c, 0x38, enable=Pin(7, Pin.OUT)).backlight(1)\n"
    source += (
        "light.on()\nprint('on', end=' ')\ntime.sleep(1.5)\nlight.off()\nprint('µ \\'off\\'')\n"
    )
    baked = bake(source)
    assert "I2C(1, freq=100000, scl=Pin(3), sda=Pin(2))" in baked.read_text()
    bench = Bench("lm3630a", 0x38)
    bench.wire(7, "HWEN")
    result = run(baked, chip=bench, interpreter=interpreter)
    assert (result.problems, result.output) == ([], "on µ 'off'\n")
    assert [bench.chip.led("LED1").current_at(time) for time in (0.1, 1.4, 1.6)] == [20, 20, 0]


def test_the_rails_come_up_in_order_before_the_backlight(bake, interpreter):
    baked = bake((ROOT / "examples" / "lcd_bias.py").read_text())
    chip = run(baked, chip="lm3632a", interpreter=interpreter).chip
    (first, *positive), (second, *negative) = chip.rail_log
    assert (positive, negative) == (["VPOS", 5.5], ["VNEG", pytest.approx(-5.4)])
    assert second - first >= 0.002
    assert chip.led("BLED1").peak(0, second + 0.1) == 0 < chip.led("BLED1").current
    assert (chip.violations, chip["vneg_ovp"]) == ([], 0)


def test_an_lm3533_bakes_with_its_enable_pin(bake):
    source = PICO + "from ti_lmu.lm3533 import LM3533\n"
    baked = bake(
        source + "LM3533(i2c, enable=Pin(6, Pin.OUT)).indicator(1).on()", "--board", "pico"
    )
    bench = scrambled("lm3533", 100)
    bench.wire(6, "HWEN")
    assert run(baked, chip=bench, board="pico").problems == []
    assert {name: led.current for name, led in bench.chip.leds.items() if led.current} == {
        "LVLED1": pytest.approx(5)
    }


def test_a_status_that_the_chip_runs_bakes(bake):
    baked = bake(START + STATUS + "status.add('ok', 1, blink(0.1, 2))\nstatus.on('ok')")
    assert run(baked).chip.indicator(1).period == pytest.approx(2.1, rel=0.03)


def test_two_chips_bake_into_one_file(bake):
    source = START + "from ti_lmu.lm3639a import LM3639A\nled.blink(0.1, 2)\n"
    baked = bake(source + "LM3639A(i2c).flash(max_current=200).torch = 60\n")
    bench = Bench()
    other = bench.add("lm3639a")
    assert run(baked, chip=bench).problems == []
    assert bench.chip.indicator(1).period == pytest.approx(2.1504)
    assert other.led("FLED1").current == 56.25


@pytest.mark.parametrize("board", ["pico-micropython", "pico-circuitpython", "feather-m4"])
def test_a_board_boots_without_the_chip(board, bake, interpreter):
    baked = bake((ROOT / "boards" / board / "boot.py").read_text(), "--pull-up")
    baked.with_name("main.py").write_text("print('booted')")
    bench = Bench(pull_up=True)
    bench.bus.chips.clear()
    result = run(baked.parent, chip=bench, interpreter=interpreter)
    assert result.problems == []
    assert re.fullmatch(r"LM3633 at 0x36 failed: .*\nbooted\n", result.output)


def test_every_refused_byte_is_noticed_and_ends_the_file(bus, bake, capsys):
    baked = bake(preamble("lm3632a", bus) + "Chip(i2c).bias(5, -5).on()\n")

    def boot(*failure, **options):
        with Bench("lm3632a") as bench:
            if failure:
                bench.bus.refuse(*failure, **options)
            exec(baked.read_text(), {})
        return len(bench.bus.log), "failed" in capsys.readouterr().out

    count, failed = boot()
    assert count > 8 and not failed
    for good in range(count):
        for acknowledged in 0, 1:
            sent, failed = boot(good, acknowledged=acknowledged)
            assert failed and sent <= good + 2  # a read ends with a STOP


@pytest.mark.parametrize("example", ["chase", "auto_brightness", "lcd_bias"])
def test_reset_false_takes_over_with_no_flicker(example, bake, interpreter):
    source = (ROOT / "examples" / f"{example}.py").read_text()
    name = re.search(r"ti_lmu\.(lm\w+)", source)[1]
    parts = {
        "chase": "leds = [chip.indicator(led) for led in range(1, 7)]\nassert leds[5].pattern\n",
        "auto_brightness": "chip.light_sensor()\nchip.backlight(1, 2)\nchip.indicator(1)\n",
        "lcd_bias": "chip.backlight(1, 2)\nchip.bias(5.5, -5.4)\n",
    }
    baked = bake(source)
    alone = run(baked, chip=name)
    taking = preamble(name) + "time.sleep(1)\nchip = Chip(i2c, reset=False)\n" + parts[example]
    baked.with_name("main.py").write_text(taking + "assert chip.faults() == set()\n")
    result = run(baked.parent, chip=name, interpreter=interpreter)
    assert result.problems == []
    assert result.bus.writes() == alone.bus.writes()


def test_a_program_for_any_circuitpython_board_stays_one(bake):
    baked = bake((ROOT / "examples" / "status_led.py").read_text())
    lacking = "import board\ndel board.I2C, board.__getattr__\n"
    baked.write_text(lacking + baked.read_text())
    result = run(baked)
    assert (result.problems, result.output) == ([], "")
    assert result.chip.indicator(2).period == pytest.approx(3, rel=0.01)


@pytest.mark.parametrize(
    ("work", "reason"),
    [
        ("while True:\n    led.toggle()\n    time.sleep(1)", "loops"),
        ("while True:\n    time.sleep(1000)", "loops"),
        ("while True:\n    pass", "loops"),
        ("n = 0\nwhile True:\n    n += 1", "loops"),
        ("for n in range(5000):\n    led.level = 1 + n % 255", "loops"),
        ("if machine.Pin(3, machine.Pin.IN).value():\n    led.on()", "an input"),
        ("led.level = machine.ADC(0).read_u16() >> 8", "an input"),
        ("if chip.faults():\n    led.on()", "a reading"),
        ("if chip.was_reset():\n    led.on()", "a reading"),
        ("chip.self_test()", "a reading"),
        ("led.level = chip.revision", "a reading"),
        ("i2c.readfrom_mem(0x36, 0x2B, 1)", "a reading"),
        ("i2c.scan()", "a scan"),
        ("Chip(i2c, reset=False)", "reset=False"),
        ("led.level = time.ticks_ms() % 255", "the clock"),
        ("import random\nled.level = random.randint(1, 2)", "imports random"),
        ("import network", "imports network"),
        ("machine.Timer(period=100, callback=print)", "a timer"),
        ("machine.freq(48_000_000)", "machine.freq()"),
        ("machine.UART(0).write('hello')", "machine.UART"),
        ("machine.deepsleep(1000)", "a restart"),
        ("machine.Pin(25, machine.Pin.OUT).on()", "drives pin 25"),
        ("machine.PWM(machine.Pin(8))", "PWM"),
        ("open('log.txt', 'w').write('booted')", "a file"),
        ("i2c.writeto(0x3C, b'ab')", "0x3C"),
        ("machine.I2C(1)", "more than one I2C bus"),
        ("try:\n    import board\nexcept ImportError:\n    pass", "which board"),
        (STATUS + "status.add('e', 1, code(3))\nstatus.on('e')", "needs update()"),
        (STATUS + "status.add('e', 1, steady())\nstatus.show('e', 5)", "needs update()"),
        (STATUS + "status.add('e', 1, steady())\nstatus.show('e', 1)\ntime.sleep(2)", "update()"),
        (ENABLED + "pin = machine.Pin(6, machine.Pin.OUT)\nChip(i2c, enable=pin)", "drives pin 25"),
        (ENABLED + "Chip(i2c, enable=machine.Pin(6))", "no LM3633 answers"),
        ("led.blink(on_time=-1)", "ValueError"),
        ("led.on()\ni2c.writeto(0x36, bytes((0x22, 5)))", "breaks a rule"),
    ],
)
def test_what_would_be_lost_is_refused(work, reason, bake):
    assert reason in bake(f"import machine\n{START}{work}\n", fails=1)


@pytest.mark.parametrize("name", CHIPS[3:])
@pytest.mark.parametrize("call", ["fire(200, 0.1)", "arm(200, 0.1)"])
def test_a_flash_is_refused(name, call, bake):
    complaint = bake(preamble(name) + f"Chip(i2c).flash(max_current=300).{call}\n", fails=1)
    assert (
        "a flash" in complaint and f"line 5: Chip(i2c).flash(max_current=300).{call}" in complaint
    )


@pytest.mark.parametrize("reading", ["light", "raw_light", "voltage", "zone"])
def test_the_sensors_readings_are_refused(reading, bake):
    source = preamble("lm3533") + f"print(Chip(i2c).light_sensor().{reading})\n"
    assert "a reading" in bake(source, fails=1)


def test_the_check_refuses_writes_that_rely_on_a_fresh_chip(bake):
    source = OPEN_BUS["machine"] + "for pair in (0x44, 255), (0x2B, 4):\n"
    source += "    i2c.writeto(0x36, bytes(pair))\n"
    assert "with other values in the registers" in bake(source, "--chip", "lm3633", fails=1)


def test_circuitpython_needs_the_enable_pins_pull_up(bake):
    assert "--pull-up" in bake((ROOT / "boards" / "feather-m4" / "boot.py").read_text(), fails=1)


@pytest.mark.parametrize("output", ["setup.py", "helper.py", "nowhere/boot.py", "."])
def test_a_wrong_output_changes_nothing(output, project, monkeypatch):
    files = {"setup.py": "import helper\n", "helper.py": CHASE}
    folder = project(files)
    monkeypatch.chdir(folder)
    assert main(["bake", "setup.py", "-o", output]) == 2
    assert {each.name: each.read_text() for each in folder.iterdir()} == files
