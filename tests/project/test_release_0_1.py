"""Programs written against release 0.1 keep working: its names, arguments and flags."""

import inspect
import pkgutil
import re

import pytest

from operations import SETUP
from support import CHIPS, Rig
from ti_lmu_sim import Bench
from ti_lmu_sim.cli import main

CHIP = "backlight together faults was_reset restore reset deinit i2c_device ovp frequency "
CHIP += "pwm_polarity __enter__ __exit__ "
LIGHT = "level max_level brightness current max_current mapping on off ramp_up_time ramp_down_time "
RAMPS = "startup_time shutdown_time "
INDICATOR = LIGHT + RAMPS + "blink pulse "
FOLLOWING = "pwm pwm_zones follow "
FLASH = "torch fire arm arm_torch off firing armed max_current tx vin_monitor vin_threshold "
FLASH += "current_limit frequency "
RGB = "rgb:RGB", "color on off blink pulse lights"
# For each chip: what SETUP calls a part, its class, and its members.
PARTS = {
    "lm3633": {
        "chip": (
            "lm3633:LM3633",
            CHIP + "indicator rgb self_test charge_pump revision auto_frequency auto_headroom "
            "auto_frequency_threshold pwm_zero_detect",
        ),
        "screen": ("lm3633_backlight:LM3633Backlight", LIGHT + RAMPS + "ramp dither pwm"),
        "led": ("lm3633_indicator:LM3633Indicator", INDICATOR),
        "rgb": RGB,
    },
    "lm3533": {
        "chip": ("lm3533:LM3533", CHIP + "indicator rgb self_test charge_pump light_sensor"),
        "screen": ("lm3533_backlight:LM3533Backlight", LIGHT + RAMPS + FOLLOWING),
        "led": ("lm3533_indicator:LM3533Indicator", INDICATOR + FOLLOWING + "scale_pattern"),
        "rgb": RGB,
        "sensor": (
            "sensor:LightSensor",
            "resistance signal average_time light voltage raw_light boundaries zone interrupt "
            "down_delay pattern_scale pattern_algorithm enabled",
        ),
    },
    "lm3630a": {
        "chip": (
            "lm3630a:LM3630A",
            CHIP + "self_test sleep wake asleep current_limit slow_start pwm_filter pwm_hysteresis "
            "pwm_lower_bound pwm_duty interrupts revision",
        ),
        "screen": ("lm3630a:LM3630ABacklight", LIGHT + RAMPS + "pwm"),
    },
    "lm3632a": {
        "chip": (
            "lm3632a:LM3632A",
            CHIP + "flash bias ovp_shutdown pwm_sample_rate pwm_hysteresis revision",
        ),
        "screen": ("lm3632a:LM3632ABacklight", LIGHT + "transition_time pwm"),
        "flash": ("lm3632a_flash:LM3632AFlash", FLASH + "timed_out"),
        "rails": (
            "bias:Bias",
            "on off auto_sequence discharge ramp_time positive negative boost control enabled",
        ),
    },
    "lm3639a": {
        "chip": ("lm3639a:LM3639A", CHIP + "flash self_test revision"),
        "screen": ("lm3639a:LM3639ABacklight", LIGHT + "pwm"),
        "flash": ("lm3639a_flash:LM3639AFlash", FLASH + "strobe_polarity tx_polarity"),
    },
}
BLINK = "on_time=1 off_time=1 fade_in_time=0 fade_out_time=0 * delay=0 brightness=1 low=0"
# Parameters in order, with their defaults. A ? is a default that the calls below check.
SIGNATURES = {
    **{
        f"ti_lmu.{name}:{name.upper()}": "i2c address=None * enable=None reset=True"
        for name in CHIPS
    },
    "ti_lmu.indicator:Indicator.blink": "self " + BLINK,
    "ti_lmu.indicator:Indicator.pulse": "self fade_in_time=1 fade_out_time=1",
    "ti_lmu.rgb:RGB.blink": f"self {BLINK} color=None",
    "ti_lmu.rgb:RGB.pulse": "self fade_in_time=1 fade_out_time=1",
    "ti_lmu.lm3633:LM3633.rgb": "self red green blue",
    "ti_lmu.lm3533:LM3533.light_sensor": "self resistance=? average_time=?",
    "ti_lmu.lm3533_backlight:LM3533Backlight.follow": "self sensor levels algorithm='direct'",
    "ti_lmu.lm3632a:LM3632A.bias": "self positive negative boost=None control=?",
    "ti_lmu.flash:Flash.fire": "self current duration * fallback=None",
    "ti_lmu.flash:Flash.arm": "self current timeout * fallback=None",
    "ti_lmu.flash:Flash.arm_torch": "self current",
    "ti_lmu.patterns:breathe": "light period=5",
    "ti_lmu.patterns:heartbeat": "light echo=None * rate=60",
    "ti_lmu.patterns:chase": "lights step=0.15",
    "ti_lmu.patterns:color_cycle": "rgb period=6",
    "ti_lmu.adapters.jled:JLedHAL": "light",
    "ti_lmu.adapters.led_animation:Pixels": "* brightness=1 auto_write=True",
    "ti_lmu_sim:Bench": "chip='lm3633' address=None * pull_up=False seed=0 clock=None",
    "ti_lmu_sim:Run": "bench duration=10 interpreter=None library=None on_output=None",
    "ti_lmu_sim:run": "* chip=? duration=10 interpreter=None library=None",
    "ti_lmu_sim.bus:Bus.fail": "self after=0 * arrived=False error=None",
}
FLAGS = {
    "run": "chip address duration plot trace interpreter lib wire pull-up tied-high series light "
    "light-unit",
    "design": "chip series strings vf current vin inductor efficiency",
}


@pytest.mark.parametrize("name", CHIPS)
def test_calls_return_the_same_classes_with_the_same_members(name):
    with Rig(name) as rig:
        rig.do(SETUP[name])
    for part, (kind, members) in PARTS[name].items():
        assert type(rig.names[part]) is pkgutil.resolve_name("ti_lmu." + kind)
        assert set(members.split()) - set(dir(rig.names[part])) == set()
    chip = rig.names["chip"]
    for thing, kind in (
        (chip, "chip:Chip"),
        (rig.names["screen"], "light:Light"),
        (chip.together(), "together:Together"),
        (chip.i2c_device, "port:RegisterPort"),
    ):
        assert isinstance(thing, pkgutil.resolve_name("ti_lmu." + kind))


@pytest.mark.parametrize("name", SIGNATURES)
def test_parameters_keep_their_names_places_and_defaults(name):
    now = inspect.signature(pkgutil.resolve_name(name)).parameters
    positional, _, keywords = SIGNATURES[name].partition("*")
    names = [each.partition("=")[0] for each in positional.split()]
    assert list(now)[: len(names)] == names
    for each in (positional + keywords).split():
        parameter, _, default = each.partition("=")
        assert parameter in now
        assert default in ("", "?") or repr(now[parameter].default) == default


@pytest.mark.parametrize("name", CHIPS)
def test_keywords_and_their_defaults_on_a_second_call(name, make_rig):
    chip = make_rig(name).start(ovp=None)
    screen = chip.backlight(1, max_current=9, mapping="linear", pwm=True)
    assert chip.backlight(1) is screen
    assert (19 <= screen.max_current <= 20, screen.mapping, screen.pwm) == (1, "exponential", 0)
    if hasattr(chip, "indicator"):
        led = chip.indicator(1, max_current=9, mapping="linear", external_supply=True)
        assert (chip.indicator(1), led.max_current, led.mapping) == (led, 5, "exponential")
        assert type(led.blink()) is pkgutil.resolve_name("ti_lmu.pattern:Timing")
    if name == "lm3533":
        sensor = chip.light_sensor(resistance=5000, average_time=2)
        assert (chip.light_sensor(), sensor.resistance) == (sensor, None)
        assert sensor.average_time == pytest.approx(0.57344)
    if name == "lm3632a":
        chip.bias(positive=5, negative=-5, boost=6, control="wake")
        rails = chip.bias(5, -5)
        assert (rails.control, rails.boost) == ("i2c", pytest.approx(5.4))


def test_the_simulator_keeps_its_members():
    bench = Bench("lm3632a")
    for thing, members in (
        (bench, "i2c busio chip bus sleep add pin digital_pin wire release_pins"),
        (bench.bus, "log writes fail"),
        (bench.chip, "led output violations flashes rails fit damage set_pin set_pwm set_vin"),
        (bench.chip, "overheat brown_out poke"),
        (Bench("lm3533").chip, "indicator set_light"),
        (bench.chip.led("FLED"), "current target current_at peak extremes period pattern"),
    ):
        assert set(members.split()) - set(dir(thing)) == set()


@pytest.mark.parametrize("command", FLAGS)
def test_the_command_keeps_its_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(FLAGS[command].split()) <= set(re.findall(r"--([\w-]+)", capsys.readouterr().out))
