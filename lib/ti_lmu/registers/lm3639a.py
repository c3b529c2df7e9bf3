"""The LM3639A's register map."""

from . import Bits, Flags, RegisterMap, Status


class LM3639ARegisters(RegisterMap):
    """Every field of the datasheet's register map. Setting `flash_en` can fire 1.5 A."""

    # Identity
    device_id = Status(0x00, 7, 0)
    check_sum = Status(0x01, 7, 0)

    # Backlight; 0x02 and 0x03 are read-only while it is on
    bled_ovp = Bits(0x02, 6, 5)
    bled_mapping_mode = Bits(0x02, 4)
    bled_pwm_configuration = Bits(0x02, 3)
    bled_max_current = Bits(0x02, 2, 0)
    bled_sw_frequency = Bits(0x03, 6)
    bled_ramp_fall_rate = Bits(0x03, 5, 3)
    bled_ramp_rise_rate = Bits(0x03, 2, 0)
    bled_brightness_exponential = Bits(0x04, 6, 0)
    bled_brightness_linear = Bits(0x05, 6, 0)

    # Flash; 0x07 is read-only while it is enabled
    fled_torch_current = Bits(0x06, 6, 4)
    fled_strobe_current = Bits(0x06, 3, 0)
    fled_sw_frequency = Bits(0x07, 7)
    fled_current_limit = Bits(0x07, 6, 5)
    fled_strobe_timeout = Bits(0x07, 4, 0)
    fled_vin_monitor = Bits(0x08, 2, 0)

    # I/O control
    backlight_flag_reporting = Bits(0x09, 7)
    pwm_enable = Bits(0x09, 6)
    strobe_polarity = Bits(0x09, 5)
    strobe_en = Bits(0x09, 4)
    tx_polarity = Bits(0x09, 3)
    tx_enable = Bits(0x09, 2)
    vin_monitor_mode = Bits(0x09, 1)
    vin_monitor_en = Bits(0x09, 0)

    # Enables
    software_reset = Bits(0x0A, 7)
    fled1_en = Bits(0x0A, 6)
    fled2_en = Bits(0x0A, 5)
    bled1_en = Bits(0x0A, 4)
    bled2_en = Bits(0x0A, 3)
    torch_flash = Bits(0x0A, 2)
    flash_en = Bits(0x0A, 1)
    backlight_en = Bits(0x0A, 0)

    # Flags
    backlight_ovp = Flags(0x0B, 7)
    flash_ovp = Flags(0x0B, 6)
    flash_output_short = Flags(0x0B, 5)
    vin_monitor = Flags(0x0B, 4)
    tx_interrupt = Flags(0x0B, 3)
    fled_short = Flags(0x0B, 2)
    bled_short = Flags(0x0B, 1)
    thermal_shutdown = Flags(0x0B, 0)
