"""The LM3632A's register map."""

from . import Bits, Flags, RegisterMap, Status


class LM3632ARegisters(RegisterMap):
    """Every field of the datasheet's section 7.6. Setting `flash_en` can fire 1.5 A."""

    # Table 7
    dev_rev = Status(0x01, 7, 2)
    vendor = Status(0x01, 1, 0)

    # Tables 8 to 11: backlight
    bled_ovp = Bits(0x02, 7, 5)
    bled_map = Bits(0x02, 4)
    pwm_config = Bits(0x02, 3)
    bl_freq = Bits(0x03, 7)
    bl_trans = Bits(0x03, 6, 3)
    pwm_freq = Bits(0x03, 2)
    pwm_hyst = Bits(0x03, 1, 0)
    bl_brt_lsb = Bits(0x04, 2, 0)
    bl_brt_msb = Bits(0x05, 7, 0)

    # Tables 12 to 14: flash
    torch_brt = Bits(0x06, 7, 4)
    flash_brt = Bits(0x06, 3, 0)
    fl_freq = Bits(0x07, 7, 6)
    fl_ilimit = Bits(0x07, 5)
    fto = Bits(0x07, 4, 0)
    vinm = Bits(0x08, 2, 0)

    # Table 15: I/O control
    pwm_en = Bits(0x09, 6)
    strobe_en = Bits(0x09, 4)
    tx_en = Bits(0x09, 2)
    vinm_mode = Bits(0x09, 1)
    vinm_en = Bits(0x09, 0)

    # Table 16: enables
    swr_reset = Bits(0x0A, 7)
    bl_ovp_set = Bits(0x0A, 5)
    bled1_en = Bits(0x0A, 4)
    bled12_en = Bits(0x0A, 3)
    flash_mode = Bits(0x0A, 2)
    flash_en = Bits(0x0A, 1)
    bl_en = Bits(0x0A, 0)

    # Table 17: flags 1
    bl_ovp = Flags(0x0B, 7)
    flash_ovp = Flags(0x0B, 6)
    fout_short = Flags(0x0B, 5)
    vinm_flag = Flags(0x0B, 4)
    tx_flag = Flags(0x0B, 3)
    fled_short = Flags(0x0B, 2)
    fto_flag = Flags(0x0B, 1)
    tsd = Flags(0x0B, 0)

    # Tables 18 to 21: display bias
    wake_up = Bits(0x0C, 7)
    vpos_trans = Bits(0x0C, 6)
    autoseq = Bits(0x0C, 5)
    vpos_disch = Bits(0x0C, 4)
    vneg_disch = Bits(0x0C, 3)
    vpos_en = Bits(0x0C, 2)
    vneg_en = Bits(0x0C, 1)
    ext_en = Bits(0x0C, 0)
    lcm_vbst = Bits(0x0D, 5, 0)
    vpos = Bits(0x0E, 5, 0)
    vneg = Bits(0x0F, 5, 0)

    # Table 22: flags 2
    lcm_ovp = Flags(0x10, 5)
    vneg_ovp = Flags(0x10, 4)
    vpos_short = Flags(0x10, 3)
    vneg_short = Flags(0x10, 2)
    flash_ocp = Flags(0x10, 1)
    bl_ocp = Flags(0x10, 0)
