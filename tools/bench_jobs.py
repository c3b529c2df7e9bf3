"""The programs whose retained heap is measured. Each is given a bus named `i2c`."""

from make_packages import CHIPS


def construct(chip: str) -> str:
    """Return the source that imports a chip and makes `chip`."""
    return f"from ti_lmu.{chip} import {chip.upper()}\nchip = {chip.upper()}(i2c)\n"


BLINK = "led = chip.indicator(1)\nled.blink(on_time=0.1, off_time=2)\n"
BACKLIGHT = "screen = chip.backlight(1, 2)\nscreen.on()\n"
SIMPLE = {chip: construct(chip) + (BLINK if chip in CHIPS[:2] else BACKLIGHT) for chip in CHIPS}

# The same jobs on ti_lmu.registers, with the codes worked out by hand and nothing checked.
FIELDS = {
    "lm3633": "software_reset=1 control_c_full_scale_current=0 control_c_high_time=5 "
    "control_c_low_time=68 control_c_brightness=255 control_c_pattern_enable=1 control_c_enable=1",
    "lm3533": "control_c_enable=0 control_c_full_scale_current=0 control_c_high_time=5 "
    "control_c_low_time=68 control_c_brightness=255 control_c_pattern_enable=1 control_c_enable=1",
    "lm3630a": "sleep_cmd=0 current_a=20 led2_on_a=1 brightness_a=255 led_a_en=1",
    "lm3632a": "bled_map=0 bl_brt_lsb=5 bl_brt_msb=246 bled12_en=1 bl_en=1",
    "lm3639a": "bled_mapping_mode=0 bled_brightness_exponential=127 bled1_en=1 bled2_en=1 "
    "backlight_en=1",
}
CONVENTIONAL = {
    chip: "from adafruit_bus_device.i2c_device import I2CDevice\n"
    f"from ti_lmu.registers.{chip} import {chip.upper()}Registers\n"
    f"chip = {chip.upper()}Registers(I2CDevice(i2c, 0x36, False))\n"
    + "".join(f"chip.{assignment}\n" for assignment in fields.split())
    for chip, fields in FIELDS.items()
}

EXTRAS = """
screen.current = screen.current / 2
screen.ramp_up_time = 1
with chip.together():
    screen.brightness = 0.5
chip.restore()
chip.faults()
"""
COLOUR = "rgb = chip.rgb({})\nrgb.color = 0x102030\nrgb.pulse()\n"
FLASH = "flash = chip.flash(max_current=300)\nflash.torch = 60\nflash.fire(200, 0.1)\nflash.off()\n"
SELF_TEST = "chip.self_test()\n"
SENSOR = "sensor = chip.light_sensor(20000)\nscreen.follow(sensor, (1, 2, 3, 4, 5))\n"
FEATURES = {
    "lm3633": BLINK + COLOUR.format("4, 5, 6") + SELF_TEST,
    "lm3533": BLINK + COLOUR.format("3, 4, 5") + SELF_TEST + SENSOR,
    "lm3630a": SELF_TEST + "chip.sleep()\nchip.wake()\n",
    "lm3632a": FLASH + "rails = chip.bias(5, -5)\nrails.on()\n",
    "lm3639a": FLASH + SELF_TEST,
}
EVERYTHING = {chip: construct(chip) + BACKLIGHT + EXTRAS + FEATURES[chip] for chip in CHIPS}

CHASE = """
with chip.together():
    for number in range(6):
        led = chip.indicator(number + 1, startup_time=1.049, shutdown_time=1.049)
        delay = 0.016384 + number * 0.196608
        led.blink(1.524, 0.967, 1.049, 1.049, delay=delay, brightness=0xA5 / 255, low=1 / 255)
"""
