"""The LM3630A's register map."""

from . import Bits, Flags, RegisterMap, Status


class LM3630ARegisters(RegisterMap):
    """Every field of the datasheet's section 7.6."""

    # Table 4: control
    sleep_cmd = Bits(0x00, 7)
    sleep_status = Status(0x00, 6)
    linear_a = Bits(0x00, 4)
    linear_b = Bits(0x00, 3)
    led_a_en = Bits(0x00, 2)
    led_b_en = Bits(0x00, 1)
    led2_on_a = Bits(0x00, 0)

    # Table 5: configuration
    fb_en_b = Bits(0x01, 4)
    fb_en_a = Bits(0x01, 3)
    pwm_low = Bits(0x01, 2)
    pwm_en_b = Bits(0x01, 1)
    pwm_en_a = Bits(0x01, 0)

    # Table 6: boost control
    boost_ovp = Bits(0x02, 6, 5)
    boost_ocp = Bits(0x02, 4, 3)
    slow_start = Bits(0x02, 2)
    shift = Bits(0x02, 1)
    fmode = Bits(0x02, 0)

    # Tables 7 to 12
    brightness_a = Bits(0x03, 7, 0)
    brightness_b = Bits(0x04, 7, 0)
    hysteresis = Bits(0x05, 7)
    lower_bound = Bits(0x05, 6)
    current_a = Bits(0x05, 4, 0)
    current_b = Bits(0x06, 4, 0)
    t_start = Bits(0x07, 5, 3)
    t_shut = Bits(0x07, 2, 0)
    t_up = Bits(0x08, 5, 3)
    t_down = Bits(0x08, 2, 0)

    # Tables 13 and 14: interrupts
    ocp = Flags(0x09, 2)
    ovp = Flags(0x09, 1)
    tsd = Flags(0x09, 0)
    global_enable = Bits(0x0A, 7)
    ocp_enable = Bits(0x0A, 2)
    ovp_enable = Bits(0x0A, 1)
    tsd_enable = Bits(0x0A, 0)

    # Table 15: manufacturing tests
    open = Status(0x0B, 5)
    led2_short = Status(0x0B, 4)
    led1_short = Status(0x0B, 3)
    short_en = Bits(0x0B, 2)
    ovp_fault = Status(0x0B, 1)
    ovp_f_en = Bits(0x0B, 0)

    # Tables 16 to 20
    sw_reset = Bits(0x0F, 0)
    pwm_out_low = Status(0x12, 7, 0)
    pwm_out_high = Status(0x13, 0)
    rev = Status(0x1F, 7, 0)
    fltr_str = Bits(0x50, 1, 0)
