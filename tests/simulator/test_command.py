"""ti-lmu-sim, as a user runs it."""

import pytest

from support import ROOT, preamble
from ti_lmu_sim import Bench, Run, run
from ti_lmu_sim.cli import main
from ti_lmu_sim.design import Design

BOOT = ROOT / "examples" / "boot.py"
WITH_PIN = """
import board, digitalio
from ti_lmu.lm3633 import LM3633
enable = digitalio.DigitalInOut(board.D5)
enable.switch_to_output(True)
led = LM3633(board.I2C(), enable=enable, reset={}).indicator(1)
"""


def test_the_demo_shows_an_led_that_blinks_after_the_script(simulate, tmp_path):
    code, out, _ = simulate(BOOT, "--trace", "--plot", tmp_path / "boot.png")
    assert code == 0
    (row,) = [line for line in out.splitlines() if line.startswith("LVLED1")]
    assert row.endswith("period 2.150 s, peak 5 mA")
    assert len([piece for piece in row.split()[1].split("·") if piece]) == 5
    assert "none of them after that" in out
    assert "write 0x2B = 0x04  control_c_enable=1" in out
    assert (tmp_path / "boot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_saved_on_windows_run(simulate, firmware, encoding):
    source = BOOT.read_text() + 'if chip:\n    print("5 \\\nµA")\n'
    code, out, _ = simulate(firmware(source.replace("\n", "\r\n").encode(encoding), "my boot.py"))
    assert (code, "period 2.150 s" in out, "5 µA" in out) == (0, True, True)


@pytest.mark.parametrize("mistake", ["Chip(i2c).indicator(1).level = 300", "def f(:", "import no"])
def test_an_exception_gives_its_line_and_a_failure(simulate, firmware, mistake):
    code, out, err = simulate(firmware(preamble("lm3633") + mistake))
    assert (code, "The firmware failed" in out) == (1, True)
    assert 'main.py", line 5' in err
    assert "Error" in err and "guest" not in err


def test_a_broken_rule_in_anyones_driver_gives_its_section_and_a_failure(simulate, firmware):
    source = "from machine import I2C\nI2C(0).writeto_mem(0x36, 0x2A, b'\\x06')"
    code, _, err = simulate(firmware(source), "--chip", "LM3633")
    assert code == 1
    assert "LM3633 7.5, Table 2, note 2: the gain changed with the charge pump enabled" in err


LOOPS = {
    "sleep": "while True:\n    toggle()\n    time.sleep_ms(250)",
    "ticks": "due = 0\nwhile True:\n    if time.ticks_ms() >= due:\n"
    "        due += 250\n        toggle()",
    "timer": "from machine import Timer\nTimer(period=250, callback=lambda timer: toggle())",
    "asyncio": "import asyncio\nasync def main():\n    while True:\n        toggle()\n"
    "        await asyncio.sleep(0.25)\nasyncio.run(main())",
    "except": "while True:\n    try:\n        toggle()\n        time.sleep(0.25)\n"
    "    except BaseException:\n        pass",
}


@pytest.mark.parametrize("loop", LOOPS)
def test_duration_bounds_firmware_that_never_ends(interpreter, firmware, loop):
    start = "led = Chip(i2c).indicator(1)\ndef toggle():\n    led.level = 255 - led.level\n"
    result = run(
        firmware(preamble("lm3633") + start + LOOPS[loop]), duration=3, interpreter=interpreter
    )
    assert result.problems == []
    assert result.bench.clock.now == pytest.approx(3, abs=0.001)
    assert result.chip.indicator(1).period == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("body", ["pass", "print('.')"])
def test_a_busy_loop_does_not_hang_the_simulator(interpreter, firmware, body):
    result = Run(Bench(), 2, interpreter)
    result.patience = 3
    result.execute([firmware(BOOT.read_text() + f"while True:\n    {body}")])
    assert (result.problems, result.ended) == ([], None)
    assert result.chip.indicator(1).period == pytest.approx(2.1504)


def test_a_missing_pull_up_shows_between_boot_py_and_code_py(simulate, firmware):
    boot = firmware(WITH_PIN.format(True) + "led.blink()", "boot.py")
    code_py = firmware(WITH_PIN.format(False) + "print('level', led.level)", "code.py")
    code, out, err = simulate(boot, code_py)
    assert (code, "level 0" in out, "period" in out) == (1, True, False)
    assert "LM3633 7.3.4: HWEN has no pull-up, so the chip reset when pin D5 was released" in err
    for option in "--pull-up", "--tied-high":
        code, out, _ = simulate(boot, code_py, option)
        assert (code, "level 255" in out, "period 2.003 s" in out) == (0, True, True)


def test_micropython_keeps_its_pins_and_names_from_boot_py_to_main_py(simulate, firmware):
    boot = preamble("lm3633") + "from machine import Pin\nchip = Chip(i2c, enable=Pin(6, Pin.OUT))"
    code, out, _ = simulate(firmware(boot, "boot.py"), firmware("chip.indicator(2).blink()"))
    assert (code, "period 2.003 s" in out, "pin 6 is taken to drive HWEN" in out) == (0, True, True)


def test_a_pattern_runs_through_deep_sleep(interpreter, firmware):
    source = """
import machine
led = Chip(i2c, reset=False).indicator(1)
if not led.level:
    led.blink()
print("awake")
machine.deepsleep(4000)
"""
    result = run(firmware(preamble("lm3633") + source), interpreter=interpreter)
    assert (result.problems, result.output) == ([], "awake\n" * 3)
    assert max(each.time for each in result.bus.log if each.is_write) < 1
    assert result.chip.indicator(1).period


def test_light_interrupts_and_pwm_reach_the_firmware(simulate, firmware):
    source = """
from machine import PWM, Pin
chip = Chip(i2c)
sensor = chip.light_sensor(20_000, 0.14, interrupt=True)
Pin(7, Pin.IN).irq(lambda pin: print("zone", sensor.zone), Pin.IRQ_FALLING)
PWM(Pin(9), freq=10_000, duty_u16=16384)
chip.backlight(1, max_current=5, pwm=True).on()
"""
    options = "--wire", "GP7=INT", "--wire", "9=PWM", "--light", "1:0,9:100", "--light-unit", "uA"
    code, out, _ = simulate(firmware(preamble("lm3533") + source), *options)
    assert (code, "peak 1.25 mA" in out) == (0, True)
    assert out.startswith("zone 1\nzone 2\nzone 3\nzone 4\n")


def test_a_firmwares_own_modules_are_found(simulate, firmware):
    firmware("ANSWER = 'found'", "helper.py")
    code, out, _ = simulate(
        firmware("import helper\nprint(helper.ANSWER, end='')"), "--chip", "lm3633"
    )
    assert (code, out.split("\n")[0]) == (0, "found")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere.py"], "No such file"),
        ([ROOT / "LICENSE"], "say which chip"),
        ([BOOT, "--duration", "0"], "duration must be"),
        ([BOOT, "--duration", "nan"], "duration must be"),
        ([BOOT, "--interpreter", "nowhere"], "not an executable"),
        ([BOOT, "--lib", ROOT], "holds no ti_lmu"),
        ([BOOT, "--light", "1"], "needs --chip lm3533"),
        ([BOOT, "--wire", "GP6"], "BOARD_PIN=CHIP_PIN"),
        ([BOOT, "--series", "0"], "--series must be"),
        ([BOOT, "--press", "14"], "PIN@SECONDS"),
        ([BOOT, "--set", "14=high"], "PIN=0 or PIN=1"),
        ([BOOT, "--analog", "26=2:1,1:1"], "in order"),
        ([BOOT, "--fault", "LED9=open@1"], "not 'LED9'"),
        ([BOOT, "--device", "0x36"], "on the bus already"),
        ([BOOT, "--stand-in", "nowhere.py"], "name or a .py file"),
        ([BOOT, "--plot", "nowhere/plot.png"], "no folder"),
        ([ROOT / "docs"], "no boot.py, main.py or code.py"),
        ([BOOT, "--address", "0x6c"], "address is 0x36"),
    ],
)
def test_a_bad_request_is_explained(arguments, message, capsys):
    assert main(["run", *map(str, arguments)]) == 2
    assert message in capsys.readouterr().err


def test_design_reproduces_section_8_2_1_and_its_code_runs(capsys, make_rig):
    arguments = "design --series 6 --strings 3 --vf 3.5 --current 20.2 --vin 3.0"
    assert main(arguments.split()) == 0
    out = capsys.readouterr().out
    for text in "21.4 V", "0.54 A", "(CCM)", "24 V", "rated 25 V", "can do this":
        assert text in out
    rig = make_rig("lm3633")
    for string in rig.chip.STRINGS:
        rig.chip.fit(string, 6, 3.5)
    rig.do("LM3633 = Chip\n" + out.split("\n\n")[-1] + "screen.on()")
    assert rig.string(3).target == pytest.approx(20.2)


def test_design_follows_equations_12_and_13():
    ccm = Design("lm3633", 6, 3, 3.5, 20.2, 3, 22)
    expected = 0.0606 * 21.4 / (3 * 0.8) + 3 / (2 * 500e3 * 22e-6) * (1 - 3 * 0.8 / 21.4)
    assert (ccm.mode, ccm.peak_current) == ("CCM", pytest.approx(expected))
    dcm = Design("lm3633", 4, 1, 3.2, 5, 3.6, 4.7)
    expected = (2 * 0.005 / (1e6 * 4.7e-6 * 0.8) * (13.2 - 3.6 * 0.8)) ** 0.5
    assert (dcm.mode, dcm.frequency, dcm.peak_current) == ("DCM", 1e6, pytest.approx(expected))


@pytest.mark.parametrize(
    ("design", "obstacle"),
    [
        (("lm3633", 10, 3, 3.3, 29, 3, 10), "switch may limit at 0.88 A"),
        (("lm3632a", 9, 1, 3.2, 10, 3.6, 10), "highest OVP, 29 V"),
        (("lm3533", 4, 3, 3.2, 10, 3.6, 10), "it has 2 strings"),
        (("lm3630a", 4, 1, 3.2, 29, 3.6, 10), "at most 28.25 mA"),
        (("lm3630a", 4, 1, 3.2, 10, 3.6, 4.7), "inductor must be 10 to 22"),
        (("lm3639a", 10, 1, 3.2, 10, 3.6, 10), "inductor must be 22 µH"),
        (("lm3632a", 6, 2, 3.2, 20, 3.6, 22), "inductor must be 8 to 12"),
        (("lm3632a", 9, 1, 2.9, 10, 3.6, 10), "at most 8 LEDs"),
        (("lm3639a", 10, 2, 3.2, 10, 3.6, 10), "at most 7 LEDs"),
        (("lm3639a", 12, 1, 3.2, 10, 3.6, 22), "1.6 V below its highest OVP"),
        (("lm3633", 7, 3, 3.2, 10, 3.6, 10), "at most 6 LEDs"),
        (("lm3633", 4, 1, 3.2, 10, 2.5, 10), "input must be 2.7 to 5.5 V"),
        (("lm3633", 1, 1, 3, 10, 5, 10), "output above its input"),
    ],
)
def test_design_says_what_a_chip_cannot_do(design, obstacle):
    (found,) = Design(*design).obstacles
    assert obstacle in found


def test_design_refuses_amps_given_as_milliamps(capsys):
    arguments = "design --series 6 --strings 3 --vf 3.5 --current 0.02 --vin 3"
    assert main(arguments.split()) == 2
    assert "current must be 1 to 1000 mA" in capsys.readouterr().err
