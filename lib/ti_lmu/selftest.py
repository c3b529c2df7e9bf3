"""The frame of every self-test: reset, test, reset, restore."""

from micropython import const

from .lifecycle import blank, hard_reset
from .settings import decode
from .together import refuse_if_held

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


class Trial:
    """Lends the chip to a test, and gives it back as it was, whatever happens."""

    def __init__(self, chip: "Any") -> None:
        refuse_if_held(chip, "self_test()")
        self._chip = chip
        self._results: dict[str, str] = {}

    def __enter__(self) -> "Trial":
        chip = self._chip
        chip._commit()
        if hasattr(chip, "_FAULTS"):
            chip._collect_flags()  # a reset would clear them
        for register in chip._order:  # pick up what others wrote behind our back
            if register not in chip._BLIND:
                chip._wanted[register] = chip._read(register)
        self._wanted, self._claims, self._flags = chip._wanted, chip._claims, chip._flags
        self._ovp, self._frequency = chip.ovp, chip.frequency
        return self

    def __exit__(self, *exception: object) -> None:
        chip = self._chip
        chip._wanted, chip._claims, chip._flags = self._wanted, self._claims, self._flags
        try:
            self._give_back()
        except BaseException:  # only a reset ends a test mode, so do not give up at once
            self._give_back()
            raise

    def _give_back(self) -> None:
        hard_reset(self._chip)
        self._chip.restore()

    def current(self, pin: str) -> float:
        """Return the mA for outputs of one kind: the datasheet's, or any lower `max_current`."""
        lights = [part for part in self._claims.values() if getattr(part, "_PIN", "") == pin]
        saved = self._wanted
        limits = [decode(type(each).max_current, each, lambda at: saved[at]) for each in lights]
        return min(limits + [20.2])

    def external(self, pin: str, output: int) -> bool:
        """Tell whether an output was claimed with `external_supply`."""
        for part in self._claims.values():
            if getattr(part, "_PIN", "") == pin and output in part._outputs:
                register, bit = part._FEEDBACK
                return not self._wanted[register] & bit << output - 1
        return False

    def start_over(self) -> None:
        """Reset the chip to its boost settings and nothing else, with no output claimed."""
        chip = self._chip
        chip._wanted, chip._claims = bytearray(self._wanted), {}
        blank(chip)
        hard_reset(chip)
        with chip.together():
            chip.ovp, chip.frequency = self._ovp, self._frequency
            if hasattr(chip, "current_limit"):
                saved = self._wanted
                chip.current_limit = decode(type(chip).current_limit, chip, lambda at: saved[at])

    def record(self, name: str, is_open: int = 0, is_short: int = 0) -> None:
        """Note what a test found for an output. A fault outranks a pass."""
        if is_open or is_short or name not in self._results:
            self._results[name] = "open" if is_open else "short" if is_short else "ok"

    def report(self) -> "dict[str, str]":
        """Return the results, and keep the faults among them for `faults()`."""
        results = self._results
        self._chip._findings = [
            (name + "_" + results[name]).lower() for name in results if results[name] != "ok"
        ]
        return results
