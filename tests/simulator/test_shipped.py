"""What TI recommends and what products ship lights the virtual chips, and breaks no rule."""

import pytest

from shipped import SEQUENCES, play
from support import Rig


@pytest.mark.parametrize("noise", range(8))
@pytest.mark.parametrize("case", SEQUENCES)
def test_a_known_sequence_lights_its_outputs(case, noise):
    rig = Rig(case.split()[0], seed=noise)
    play(rig, case)
    assert rig.lit() == set(SEQUENCES[case][1].split())
    rig.sleep(2)
    assert rig.chip.violations == []


def test_the_lm3630as_own_sequence_gives_20_ma_and_a_note_about_waiting():
    rig = Rig("lm3630a")
    play(rig, "lm3630a section 8.3.1")
    assert rig.string(1).target == pytest.approx(20)
    assert "wait 1 to 2 ms" in rig.chip.notes[0]


@pytest.mark.parametrize("noise", range(8))
def test_linux_starts_the_lm3533s_sensor_with_no_boundaries(noise):
    rig = Rig("lm3533", seed=noise)  # lm3533-als.c: analog input, a resistor, and then the enable
    rig.raw((0x31, rig.peek(0x31) & ~0x02), (0x30, 0x0A))
    rig.raw((0x31, rig.peek(0x31) | 0x01), (0x40, 0x60), (0x27, 0x01))
    rig.sleep(2)
    (note,) = rig.chip.notes
    assert (rig.lit(), rig.chip.violations, "never set" in note) == ({"HVLED1"}, [], True)


def test_a_chromebook_dims_an_lm3630a_at_100_hz():
    rig = Rig("lm3630a")
    rig.chip.set_pwm(0.5, 100)
    rig.raw((0x50, 3), (0x01, 0x19), (0x00, 0x14))
    rig.sleep(0.1)
    rig.raw((0x03, 0xFF))
    assert rig.string(1).target == pytest.approx(28.25 / 2)
    (note,) = rig.chip.notes
    assert (rig.chip.violations, "10000 to 80000 Hz" in note) == ([], True)


def test_the_lm3630as_interrupt_status_may_be_written():
    rig = Rig("lm3630a")
    rig.raw((0x09, 0))
    assert rig.chip.violations == []
