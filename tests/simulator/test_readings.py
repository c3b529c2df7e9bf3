"""The other readings of the datasheets, and a host that takes time. All with raw writes."""

import pytest
from pytest import approx

from support import Rig
from ti_lmu_sim import READINGS, Bench, run
from ti_lmu_sim.cli import main

# Linear mapping, and where each chip has its level, its enable and its ramps. The ramp's code is
# for about 2 s, up and down; `quick` is for about 0.5 s.
LM3633 = {"setup": [(0x1F, 3)], "led": "LVLED1", "level": 0x44, "on": (0x2B, 4), "ends": 0x14}
LM3533 = {"setup": [(0x1B, 4)], "led": "LVLED1", "level": 0x42, "on": (0x27, 4), "ends": 0x12}
LM3630A = {"setup": [(0, 0x14)], "led": "LED1", "level": 0x03, "on": (0, 0x14), "ends": 0x07}
BANKED = {"slow": 0x44, "quick": 0x22, "long": 2.097, "short": 0.524, "full": 20.2}
CHIPS = {
    "lm3633": LM3633 | BANKED | {"run": 0x1C},
    "lm3533": LM3533 | BANKED | {"run": 0x13, "slow": 0x24, "quick": 0x12},
    "lm3630a": LM3630A
    | {"run": 0x08, "slow": 0x24, "quick": 0x12, "long": 2.091, "short": 0.522, "full": 28.25},
}
each_chip = pytest.mark.parametrize("name", CHIPS)
both_ways = pytest.mark.parametrize("doubts", [False, True])


def lit(name, reading, doubts, level):
    rig, chip = Rig(name, readings=[reading] * doubts), CHIPS[name]
    rig.raw(*chip["setup"], (chip["level"], level), chip["on"])
    rig.sleep(1)
    return rig, chip, rig.chip.led(chip["led"])


@each_chip
@both_ways
def test_a_ramp_whose_time_is_rewritten(name, doubts):
    rig, chip, led = lit(name, "ramp-keeps-time", doubts, 5)
    rig.raw((chip["run"], chip["slow"]), (chip["level"], 255))
    rig.sleep(1)
    rig.raw((chip["run"], chip["quick"]))
    assert led.change(1, 9).seconds == approx(chip["long"] if doubts else 1 + chip["short"], 0.01)


@both_ways
def test_a_ramp_whose_select_is_rewritten(doubts):
    rig = Rig("lm3633", readings=["ramp-keeps-time"] * doubts)
    rig.raw((0x41, 5), (0x2B, 1), (0x1A, 0x44))
    rig.sleep(1)
    rig.raw((0x41, 255))
    rig.sleep(1)
    rig.raw((0x1B, 0x02))
    assert rig.string(1).change(1, 9).seconds == approx(2.097 if doubts else 1, 0.01)


@each_chip
@both_ways
def test_the_same_level_during_a_ramp(name, doubts):
    rig, chip, led = lit(name, "same-level-restarts", doubts, 5)
    rig.raw((chip["run"], chip["slow"]), (chip["level"], 255))
    rig.sleep(1)
    rig.raw((chip["level"], 255))
    change = led.change(1, 9)
    assert change.smooth and change.seconds == approx(chip["long"] + doubts, 0.01)


@each_chip
@both_ways
def test_turning_on_during_a_shutdown_ramp(name, doubts):
    rig, chip, led = lit(name, "restarts-from-dark", doubts, 255)
    switch, on = (chip["level"], 255) if name == "lm3630a" else chip["on"]
    rig.raw((chip["ends"], chip["slow"]), (switch, 0))
    rig.sleep(chip["long"] / 2)
    rig.raw((switch, on))
    assert led.current == approx(0 if doubts else chip["full"] / 2, abs=0.01)


@each_chip
@both_ways
def test_a_small_step_but_not_a_start(name, doubts):
    rig, chip, led = lit(name, "step-takes-share", doubts, 0)
    rig.raw((chip["on"][0], chip["on"][1] & ~4), (chip["ends"], chip["slow"]))
    rig.raw((chip["run"], chip["slow"]), (chip["level"], 51), chip["on"])
    rig.sleep(3)
    rig.raw((chip["level"], 102))
    assert led.change(1, 4).seconds == approx(chip["long"], 0.01)
    assert led.change(4, 9).seconds == approx(chip["long"] / (5 if doubts else 1), 0.01)


def test_a_step_takes_its_share_of_eleven_bits_and_of_an_lm3632as_start():
    rig = Rig("lm3632a", readings="step-takes-share")
    rig.raw((0x03, 13 << 3), (0x04, 0), (0x05, 0x40), (0x0A, 0x09))
    assert rig.string(1).change(0, 9).seconds == approx(2 * 512 / 2047, 0.01)
    rig = Rig("lm3633", readings="step-takes-share")
    rig.raw((0x41, 0x40), (0x2B, 1), (0x1A, 0x44))
    rig.sleep(1)
    rig.raw((0x41, 0x80))
    assert rig.string(1).change(1, 9).seconds == approx(2.097 * 512 / 2047, 0.01)


def test_sleep_cuts_a_ramp_under_every_reading():
    rig, _, led = lit("lm3630a", "all", True, 255)
    rig.raw((0x07, 0x24), (0x03, 0))
    rig.sleep(0.5)
    assert led.current > 20
    rig.raw((0, 0x94))
    assert led.current == 0


@both_ways
def test_enabling_a_bank_of_an_lm3630a(doubts):
    rig = Rig("lm3630a", readings=["enable-zeroes-level"] * doubts)
    rig.raw((0, 0x02), (0x03, 99), (0x04, 88), (0, 0x06))
    assert (rig.peek(0x03), rig.peek(0x04)) == (0 if doubts else 99, 88)


@both_ways
def test_the_pwm_sampler_after_a_wake(doubts):
    rig = Rig("lm3630a", readings=["pwm-starts-high"] * doubts)
    rig.chip.set_pwm(0.25, 20_000)
    rig.raw((0x50, 3), (0x01, 0x19), (0, 0x14), (0x03, 255))
    rig.sleep(0.1)
    assert rig.string(1).peak() == approx(28.25 if doubts else 28.25 / 4, 0.04)
    assert rig.string(1).current == approx(28.25 / 4)


def test_a_pattern_keeps_its_place_when_its_times_are_rewritten():
    rig = Rig("lm3533")
    rig.raw((0x1B, 4), (0x42, 255), (0x71, 0x3C), (0x72, 0x3C), (0x74, 4), (0x28, 1), (0x27, 4))
    led = rig.chip.indicator(1)
    start = led.pattern.start
    rig.sleep(led.pattern.delay + 10 * led.period + 2.097 / 2)
    rig.raw((0x42, 255), (0x71, 0x3C))
    assert led.pattern.start == start
    rig.raw((0x71, 0x50), (0x74, 3))
    assert led.current == approx(10.1, 0.01)
    assert led.current_at(rig.clock.now + 1.049 / 4) == approx(15.15, 0.01)


def test_readings_are_checked_and_reach_every_chip(firmware, capsys):
    assert Bench(readings="all").add("lm3632a").readings == set(READINGS)
    with pytest.raises(ValueError, match=r"ramp-keeps-time.*not 'typo'"):
        Bench(readings=["typo"])
    with pytest.raises(ValueError, match="host_time"):
        Bench(host_time=-1)
    file = firmware("import machine\nmachine.I2C(0).writeto(0x36, b'\\x03\\x00')")
    assert run(file, readings=["step-takes-share"]).chip.readings == {"step-takes-share"}
    assert main(["run", file, "--chip", "lm3630a", "--reading", "typo"]) == 2
    assert main(["run", file, "--chip", "lm3630a", "--reading", "all", "--host-time", "2"]) == 0
    assert "ended at 2 s" in capsys.readouterr().out


def test_the_host_takes_its_time_before_every_transfer(boot):
    source = """
import machine, time
i2c = machine.I2C(0)
began = time.ticks_us()
for level in range(100):
    i2c.writeto(0x36, bytes([0x44, level]))
i2c.readfrom_mem(0x36, 0x44, 1)
print(time.ticks_diff(time.ticks_us(), began))
"""
    result = boot(source, host_time=0.001)
    times = [each.time for each in result.bus.log]
    each_write = 0.001 + 27 / 400_000
    assert [times[at + 1] - times[at] for at in range(99)] == approx([each_write] * 99, abs=1e-8)
    assert int(result.output) == approx(101 * each_write * 1e6, abs=100)
