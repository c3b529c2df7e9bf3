"""The folders in boards/."""

import re
from importlib.util import find_spec
from pathlib import Path

import pytest

from support import INTERPRETERS, ROOT
from ti_lmu_sim import Bench, run

DEFINITIONS = {
    "feather-esp32s3": "adafruit_feather_esp32s3_4mbflash_2mbpsram",
    "feather-m4": "feather_m4_express",
    "feather-rp2040": "adafruit_feather_rp2040",
    "pico-circuitpython": "raspberry_pi_pico",
    "pico-micropython": "raspberry_pi_pico",
    "pico2-circuitpython": "raspberry_pi_pico2",
    "pico2-micropython": "raspberry_pi_pico2",
    "raspberry-pi": None,
}
STUBS = ROOT / ".tools" / "stubs" / "board_definitions"


def script(board):
    (file,) = (ROOT / "boards" / board).glob("*.py")
    return file


def wiring(board):
    """Return {chip pin: (name in code, processor pin)} from the board's table."""
    text = (ROOT / "boards" / board / "README.md").read_text()
    rows = re.findall(r"(?m)^\| (SDA|SCL|HWEN) \| `(\S+)` \((\w+)", text)
    assert "pull-up" in text and "| IN |" in text
    return {pin: (name, processor) for pin, name, processor in rows}


def test_every_board_is_tested():
    folders = {each.name for each in (ROOT / "boards").iterdir() if each.is_dir()}
    assert folders == {*DEFINITIONS, "eego-a4"}


@pytest.mark.parametrize("interpreter", INTERPRETERS)
def test_the_eego_lights_with_a_chip_and_boots_without_one(interpreter, firmware):
    after = firmware("print('latch', power_latch.value())")
    bench = Bench("lm3630a", readings="all", host_time=0.001)
    bench.wire(12, "HWEN")
    result = run(script("eego-a4"), after, chip=bench, interpreter=interpreter)
    assert (result.problems, result.output) == ([], "latch 1\n")
    warm, cool = result.chip.led("LED1"), result.chip.led("LED2")
    assert 0 < warm.current == pytest.approx(cool.current, rel=0.05)
    # 24 V, 1.2 A and 500 kHz, and 17 mA twice, as the reader's own driver sets them
    assert [result.chip.registers[each] for each in (0x02, 0x05, 0x06)] == [0x38, 0x10, 0x10]
    assert "sda=Pin(2), scl=Pin(1)" in script("eego-a4").read_text()

    empty = Bench("lm3630a")
    empty.bus.chips.clear()
    result = run(script("eego-a4"), after, chip=empty, interpreter=interpreter)
    assert re.fullmatch(r"no LED: .*no LM3630A answers at 0x36.*\nlatch 1\n", result.output)


def test_the_feather_esp32s3_keeps_off_its_battery_monitors_bus():
    assert not {"GPIO3", "GPIO4"} & {pin for _, pin in wiring("feather-esp32s3").values()}
    assert not re.search(r"board\.(SDA|SCL|\w*I2C)", script("feather-esp32s3").read_text())


@pytest.mark.parametrize("interpreter", INTERPRETERS)
@pytest.mark.parametrize("board", DEFINITIONS)
def test_it_blinks_with_a_chip_and_boots_without_one(board, interpreter, firmware):
    model = "pico" if board.startswith("pico") else None  # a Pico 2 has the same pins and buses
    after = firmware("print('booted')", "code.py")
    bench = Bench(pull_up="micropython" not in board, board=model)
    if "HWEN" in wiring(board):
        bench.wire(re.sub(r"board\.|Pin\(|\)", "", wiring(board)["HWEN"][0]), "HWEN")
    result = run(script(board), after, chip=bench, interpreter=interpreter)
    assert (result.problems, result.output) == ([], "booted\n")
    assert result.chip.indicator(1).period == pytest.approx(2.1504)

    empty = Bench(pull_up=True, board=model)
    empty.bus.chips.clear()
    result = run(script(board), after, chip=empty, interpreter=interpreter)
    assert result.problems == []
    assert re.fullmatch(r"no LED: .*no LM3633 answers at 0x36.*\nbooted\n", result.output)


@pytest.mark.skipif(
    not STUBS.exists(), reason="needs the board definitions that `make test` fetches"
)
@pytest.mark.parametrize("board", [board for board, name in DEFINITIONS.items() if name])
def test_pins_match_the_boards_own_definition(board):
    definition = (STUBS / DEFINITIONS[board] / "__init__.pyi").read_text()
    pins = wiring(board)
    assert set(pins) == {"SDA", "SCL", "HWEN"}
    for name, processor in pins.values():
        assert name.rstrip(")") in script(board).read_text()
        name = re.sub(r"Pin\((\d+)\)", r"GP\1", name).removeprefix("board.")
        assert f"\n{name}: microcontroller.Pin  # {processor}\n" in definition


def test_the_raspberry_pis_pins_match_blinka():
    folder = Path(find_spec("adafruit_blinka").submodule_search_locations[0])
    definition = (folder / "microcontroller" / "bcm283x" / "pin.py").read_text()
    pins = wiring("raspberry-pi")
    assert set(pins) == {"SDA", "SCL"}
    for pin, (_, processor) in pins.items():
        assert f"\n{pin} = Pin({processor.removeprefix('GPIO')})\n" in definition


@pytest.mark.skipif(
    not STUBS.exists(), reason="needs the board definitions that `make test` fetches"
)
@pytest.mark.parametrize("example", ["bring_up", "status_led"])
@pytest.mark.parametrize("board", [each for each in DEFINITIONS if "micropython" not in each])
def test_the_first_examples_find_each_circuitpython_boards_bus(board, example, firmware):
    stub = DEFINITIONS[board] and (STUBS / DEFINITIONS[board] / "__init__.pyi").read_text()
    lacking = [bus for bus in ("I2C", "STEMMA_I2C") if f"def {bus}(" not in (stub or "def I2C(")]
    start = "import board\ndel board.__getattr__\n" + "".join(
        f"del board.{each}\n" for each in lacking
    )
    result = run(firmware(start + (ROOT / "examples" / f"{example}.py").read_text()))
    assert result.problems == []
    assert result.chip.indicator(1).peak() > 0
