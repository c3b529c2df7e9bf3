"""Looking things up in a picture's register table."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .picture import Picture

# The columns, as picture.row() lays them out
RESET = const(1)
START = const(3)
CURRENT = const(4)
_COLUMNS = const(5)


def registers(picture: "Picture") -> "list[int]":
    """Return the registers, in the order of writing."""
    return [picture.TABLE[at] for at in range(0, len(picture.TABLE), _COLUMNS)]


def entry(picture: "Picture", register: int, column: int) -> int:
    """Return one column of a register's row."""
    return picture.TABLE[picture.rank[register] * _COLUMNS + column]


def stage_start(picture: "Picture", register: int, mask: int = 0xFF, pause: int = 0) -> None:
    """Want some bits as the driver would have left them after a reset."""
    picture.stage(register, mask, entry(picture, register, START), pause)
