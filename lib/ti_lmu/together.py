"""Several changes as one: all of them reach the chip, or none."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .chip import Chip


class Released:
    """Stands in for the chip or bus of an object that may no longer be used."""

    def __getattr__(self, name: str) -> "Any":
        raise ValueError("used after deinit(), reset() or a failed together(): create it again")


def release(part: "Any") -> None:
    """Cut a part off from its chip. Limits, which are kept beside the parts, are ignored."""
    if hasattr(part, "_chip"):
        part._chip = Released()


def refuse_if_held(chip: "Chip", action: str) -> None:
    """Raise inside together(), for an action that cannot wait for the block's end."""
    if chip._held:
        raise RuntimeError(action + " cannot be used inside together()")


class Together:
    """Holds writes back until the block ends. An exception discards what the block asked for."""

    def __init__(self, chip: "Chip") -> None:
        self._chip = chip

    def __enter__(self) -> None:
        chip = self._chip
        self._picture = chip._wanted[:], chip._dirty[:], chip._claims.copy()
        self._state = chip._restart, chip._steady, chip._held
        chip._steady = 0
        chip._held = True

    def __exit__(self, error: "type | None", *details: object) -> None:
        chip = self._chip
        if error is None:
            chip._held = self._state[2]
            chip._commit()
            return
        claims = chip._claims
        chip._wanted, chip._dirty, chip._claims = self._picture
        chip._restart, chip._steady, chip._held = self._state
        for key in claims:
            if key not in chip._claims:
                release(claims[key])
