"""What becomes of a commit that failed."""

from micropython import const

from . import facts, table

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .picture import Picture


def withdraw(picture: "Picture") -> None:
    """Give up what would light or brighten an LED. The rest stays staged for the next commit."""
    wanted, before, dirty = picture.wanted, picture.before, picture.dirty
    chip = facts.of_chip(picture)
    chip.withdraw(picture)
    if dirty[picture.ENABLE]:
        wanted[picture.ENABLE] &= before[picture.ENABLE] | ~picture.BANKS
    for register in table.registers(picture):
        mask = 0xFF if register in chip.lows else table.entry(picture, register, table.CURRENT)
        if dirty[register] and wanted[register] & mask > before[register] & mask:
            wanted[register] ^= (wanted[register] ^ before[register]) & mask
        before[register] = wanted[register]
    for low, high in chip.lows.items():  # an earlier pattern may have left a brighter one
        if dirty[low]:
            wanted[low] = before[low] = min(wanted[low], wanted[high])
    picture.find_witness()
