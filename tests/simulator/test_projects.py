"""A whole project on the virtual board: its drive, its modules, and runs that must not pass."""

import os
import signal
import subprocess
import sys

import pytest

from support import preamble
from ti_lmu_sim import Bench, Run, run
from ti_lmu_sim import project as projects
from ti_lmu_sim.source import timed

LED = preamble("lm3633") + "led = Chip(i2c).indicator(1)\n"
APP = (
    preamble("lm3533")
    + """
import asyncio
led = Chip(i2c).indicator(2)
async def blink():
    while True:
        led.toggle()
        await asyncio.sleep_ms(250)
def main():
    asyncio.run(blink())
"""
)


def test_the_chip_and_asyncio_are_found_in_a_module_under_lib(simulate, project):
    files = {"boot.py": "print('boot')", "main.py": "from app import start\nstart()"}
    files |= {"lib/app/__init__.py": "from .work import main as start", "lib/app/work.py": APP}
    code, out, _ = simulate(project(files))
    assert (code, out[:5], "Simulated LM3533" in out) == (0, "boot\n", True)
    assert "period 0.50" in out


def test_code_py_comes_before_main_py_and_has_names_of_its_own(boot):
    files = {"boot.py": "x = 1", "code.py": "print('x' in globals())", "main.py": "print('main')"}
    assert boot(files).output == "False\n"


FILES = """
import os, ujson, uos
print(ujson.load(open("config.json"))["level"], len(open("/config.json").read()))
os.mkdir("/logs")
uos.chdir("logs")
with open("../../../logs/boot.txt", "w") as file:
    file.write(os.getcwd())
os.remove("/old.txt")
print(os.listdir("/lib"), [entry[0] for entry in os.ilistdir()], os.stat("boot.txt")[6])
import sys
sys.path.append("/more")
import extra, helper
"""


@pytest.mark.parametrize("named", ["", "main.py"])
def test_the_drive_is_a_copy_of_the_projects_folder(project, interpreter, named):
    loop = "n = 0\nwhile n < 3:\n    n += 1\n"
    files = {"main.py": FILES, "config.json": '{"level": 7}', "old.txt": "", "lib/helper.py": loop}
    folder = project(files | {"more/extra.py": ""})
    result = run(folder / named, interpreter=interpreter)
    assert (result.problems, result.output) == ([], "7 12\n['helper.py'] ['boot.txt'] 5\n")
    assert (result.drive / "logs/boot.txt").read_text() == "/logs"
    assert (result.drive / "lib/helper.py").read_text() == loop
    assert (folder / "old.txt").exists() and not (folder / "logs").exists()


def test_a_file_in_a_huge_folder_still_runs_with_its_modules(simulate, project, monkeypatch):
    monkeypatch.setattr(projects, "MOST_FILES", 5)
    files = {f"data/{number}.txt": "" for number in range(20)}
    folder = project(files | {"main.py": "import zone.led", "zone/led.py": LED + "led.on()"})
    code, out, _ = simulate(folder / "main.py")
    assert (code, "now 5 mA" in out, "files were left out" in out) == (0, True, True)


def test_settings_come_from_the_drive_and_not_from_the_pc(boot):
    source = "import os\nprint(os.getenv('NAME'), os.getenv('LEVEL') + 1, os.getenv('PATH'))"
    result = boot({"code.py": source, "settings.toml": 'NAME = "desk"\nLEVEL = 4  # dim\n'})
    assert result.output == "desk 5 None\n"


HARDWARE = """
import esp, framebuf, gc, machine, neopixel, network, rp2, socket, storage, supervisor
from umqtt.simple import MQTTClient
esp.osdebug(None)
wlan = network.WLAN(network.STA_IF)
wlan.connect("home", "secret")
while not wlan.isconnected():
    pass
pixels = neopixel.NeoPixel(machine.Pin(4), 8)
pixels[0] = 1, 2, 3
@rp2.asm_pio(set_init=rp2.PIO.OUT_LOW)
def program():
    nothing_defines_this()
class Screen(framebuf.FrameBuffer):
    def __init__(self):
        super().__init__(bytearray(8), 8, 8, framebuf.MONO_VLSB)
Screen().fill(0)
uart = machine.UART(0, 9600)
machine.SPI(0).write(b"x")
MQTTClient("id", "broker").publish("a", "b")
print(wlan.ifconfig()[0], bool(uart.any()), gc.mem_free() > 0, machine.mem32[0] & 1)
led.on()
server = socket.socket()
server.bind(socket.getaddrinfo("0.0.0.0", 80)[0][-1])
server.accept()
print("nobody calls")
"""


def test_other_hardware_is_inert_and_the_report_names_what_was_used(simulate, project):
    code, out, _ = simulate(project({"main.py": LED + HARDWARE}))
    assert (code, out.split("\n")[:2], "now 5 mA" in out) == (0, ["192.0.2.1 False True 0", ""], 1)
    (note,) = [line for line in out.splitlines() if "inert" in line]
    used = "esp machine.SPI machine.UART neopixel network rp2 socket umqtt.simple"
    assert [name for name in used.split() if name not in note] == []
    assert "storage" not in note


def test_the_pcs_hardware_modules_are_never_loaded(boot):
    source = "import analogio, board, microcontroller, neopixel_write, sys\n"
    source += "print(analogio.AnalogIn(board.A0).value, microcontroller.cpu.frequency)\n"
    source += "print([name for name in sys.modules if 'platformdetect' in name])"
    assert boot(source).output == "0 125000000\n[]\n"


def test_a_user_replaces_any_module(simulate, project, firmware):
    folder = project(
        {"main.py": LED + "import network, rp2, oled\nprint(network.X, rp2.X, oled.X)"}
    )
    (folder / "rp2.py").write_text("X = 'project'")
    own = firmware("X = 'mine'", "network.py")
    code, out, _ = simulate(folder, "--stand-in", own, "--stand-in", "oled")
    assert (code, out.split("\n")[0]) == (0, "mine project 0")


@pytest.mark.parametrize("name", ["netwrok", "adafruit_gizmo"])
def test_a_misspelt_or_compiled_import_says_how_to_supply_it(simulate, project, name):
    files = {"main.py": LED + "import " + name, "lib/adafruit_gizmo.mpy": b"C\x06\x00\x1f"}
    code, _, err = simulate(project(files))
    assert (code, f"--stand-in {name}" in err) == (1, True)
    assert ("cannot load" in err) == (name == "adafruit_gizmo")


def test_a_misspelt_class_of_machine_is_an_error(simulate, firmware):
    assert simulate(firmware(LED + "import machine\nmachine.Timr"))[0] == 1


def test_a_traceback_shows_the_users_own_path_and_line(simulate, project):
    folder = project({"main.py": LED + "import app", "app.py": "\nwhile 1 / 0: pass"})
    _, _, err = simulate(folder)
    assert f'"{folder}/app.py", line 2' in err
    assert "spin" not in err and "guest" not in err


DEATHS = {
    "thread": "import _thread\n_thread.start_new_thread(lambda: 1 / 0, ())",
    "timer": "import machine\nmachine.Timer(period=9, callback=lambda timer: 1 / 0)\n"
    "try:\n    time.sleep(1)\nexcept Exception:\n    pass",
    "task": "import asyncio\nasync def work():\n    1 / 0\n"
    "async def main():\n    await asyncio.sleep(1)\n"
    "task = asyncio.create_task(work())\nasyncio.run(main())",
}


@pytest.mark.parametrize("kind", DEATHS)
def test_work_that_dies_in_the_background_fails_the_run(kind, simulate, firmware):
    code, _, err = simulate(firmware(LED + DEATHS[kind]))
    assert (code, "ZeroDivisionError" in err) == (1, True)


def test_a_run_that_was_cut_short_fails(interpreter, firmware):
    result = Run(Bench(), 2, interpreter)
    result.patience = 1
    result.execute([firmware("for _ in range(10**12):\n    pass")])
    assert "cut short" in result.problems[0]


def test_a_file_that_never_started_fails(simulate, project):
    code, _, err = simulate(project({"boot.py": LED + "while True: pass", "main.py": "led.on()"}))
    assert (code, "main.py never started" in err) == (1, True)


def test_a_rule_broken_on_any_chip_fails_the_test(run_firmware, firmware):
    bench = Bench()
    bench.add("lm3639a")
    with pytest.raises(pytest.fail.Exception, match="LM3639A Register Map"):
        run_firmware(firmware(LED + "i2c.writeto(0x39, b'\\x03\\x80')"), chip=bench)


def test_a_second_run_on_one_bench_runs_on(boot):
    bench = boot(LED + "led.on()").bench
    boot(LED + "time.sleep(1)\nled.level = 9", chip=bench, duration=2)
    assert bench.clock.now == pytest.approx(12)
    assert bench.chip.indicator(1).current_at(9) == 5 > bench.chip.indicator(1).current > 0


def test_more_chips_and_plain_devices_share_the_bus(simulate, firmware):
    source = LED + "from ti_lmu.lm3639a import LM3639A\nLM3639A(i2c).backlight(1).on()\n"
    path = firmware(
        source + "i2c.writeto(0x3C, b'\\x05\\x07')\nprint(i2c.readfrom_mem(0x3C, 5, 1))"
    )
    code, out, _ = simulate(path)
    assert (code, "nothing answers at 0x3C" in out, "--device 0x3C" in out) == (1, True, True)
    code, out, _ = simulate(path, "--device", "0x3C", "--trace")
    assert (code, out.split("\n")[0]) == (0, "b'\\x07'")
    assert "Simulated LM3633 at 0x36" in out and "Simulated LM3639A at 0x39" in out


@pytest.mark.parametrize(
    "loop",
    [
        "while n < 3: n += 1",
        "while(n < 3):\n  n += 1",
        "while not n == 3: n += 1",
        "while n < 0 or n < 3: n += 1",
        "while (left := 3 - n): n += 1",
        "while left := 3 - n: n += 1",
        "while True if n < 3 else False: n += 1",
        "s = 'µ while x:'\nclass A:\n  while (\n n < 3): globals()['n'] += 1",
    ],
)
def test_a_timed_loop_does_what_it_did(loop):
    turns = []
    names = {"n": 0, "__spin__": lambda steps: not turns.append(steps)}
    exec(timed(loop), names)
    assert (names["n"], len(turns), timed(loop).count("\n")) == (3, 4, loop.count("\n"))


@pytest.mark.skipif(os.name != "posix", reason="needs signals and a pseudo-terminal")
def test_a_long_run_shows_progress_and_ctrl_c_prints_the_report(firmware):
    path = firmware(LED + "while True:\n    led.toggle()")
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "ti_lmu_sim", "run", path, "--duration", "9999"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs, text=True) as process:
        progress = os.read(ours, 200)
        process.send_signal(signal.SIGINT)
        out = process.communicate(timeout=60)[0]
    rest = os.read(ours, 2000)
    os.close(ours)
    os.close(theirs)
    assert b"% of 2.77" in progress
    assert (process.returncode, "was still running" in out) == (130, True)
    assert b"interrupted" in rest and b"Traceback" not in rest
