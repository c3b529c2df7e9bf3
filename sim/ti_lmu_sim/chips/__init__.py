"""The virtual chips. They read the datasheets apart from the drivers, and share no code."""

from .base import VirtualChip
from .lm3533 import VirtualLM3533
from .lm3630a import VirtualLM3630A
from .lm3632a import VirtualLM3632A
from .lm3633 import VirtualLM3633
from .lm3639a import VirtualLM3639A

CHIPS: dict[str, type[VirtualChip]] = {
    chip.NAME.lower(): chip
    for chip in (VirtualLM3633, VirtualLM3533, VirtualLM3630A, VirtualLM3632A, VirtualLM3639A)
}
