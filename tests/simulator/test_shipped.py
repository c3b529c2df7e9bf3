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


def test_the_lm3630as_interrupt_status_may_be_written():
    rig = Rig("lm3630a")
    rig.raw((0x09, 0))
    assert rig.chip.violations == []
