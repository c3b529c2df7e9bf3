"""The timeline in the terminal, and what a plot holds."""

import pytest

from support import preamble
from ti_lmu_sim import Bench, report, run
from ti_lmu_sim.plot import draw


@pytest.mark.parametrize("half", [0.02, 0.15, 0.3])
def test_a_fast_blink_is_seen_to_blink(half, make_rig):
    rig = make_rig("lm3633")
    rig.start().indicator(1).blink(half, half)
    rig.sleep(10)
    row = next(report.timeline(rig.chip, 40)).split()[1]
    assert "████" not in row
    assert 8 <= row.count("·") <= 22


def drawn(result, tmp_path):
    draw(result, tmp_path / "plot.svg")
    return (tmp_path / "plot.svg").read_text()


def test_a_plot_shows_rails_and_inputs(firmware, tmp_path):
    bench = Bench("lm3632a")
    bench.press(14, at=1)
    bench.set_analog(26, 1.5)
    bench.at(2, bench.chip.set_pin, "STROBE", True)
    svg = drawn(
        run(firmware(preamble("lm3632a") + "Chip(i2c).bias(5, -5).on()"), chip=bench), tmp_path
    )
    for text in "LCD rails", "VPOS", "VNEG", "Pin 14", "pressed", "Pin 26", "STROBE":
        assert f"<!-- {text} -->" in svg


def test_a_plot_adds_up_a_white_light(firmware, tmp_path):
    svg = drawn(run(firmware(preamble("lm3630a") + "Chip(i2c).white().on()")), tmp_path)
    assert "Both strings together" in svg


def test_a_plot_tells_colours_apart(firmware, tmp_path):
    svg = drawn(run(firmware(preamble("lm3633") + "Chip(i2c).rgb(3, 1, 2).on()")), tmp_path)
    assert "Colour of LVLED3, LVLED1, LVLED2" in svg
    green, blue, red = (svg.index(f"stroke: #{code}") for code in ("2ca02c", "1f77b4", "d62728"))
    assert green < blue < red
