"""Wiring the pin that the firmware gives as `enable=` to the chip that the same call talks to."""

from collections.abc import Iterator

from .bench import Bench


class Enabling:
    """Hears of each such call. `pins` has the pin that it has wired to each chip, by address."""

    def __init__(self, bench: Bench, follows: bool) -> None:
        self.pins: dict[int, str] = {}
        self._bench, self._follows = bench, follows
        self._is_in_a_call = False
        self._given: str | None = None
        self._raised: str | None = None
        self._offered: list[str] = []

    def begin(self, pin: str | None) -> None:
        """Take the start of a call that is given a pin, or with None something else."""
        self._is_in_a_call, self._given, self._raised = self._follows, pin, None
        if pin and self._follows:
            self._offered.append(pin)

    def end(self) -> None:
        """Take the end of that call."""
        self._is_in_a_call = False

    def drive(self, pin: str, level: bool | None) -> None:
        """Hear of an output: a number, or the user's own wrapper, shows its pin by raising it."""
        if level:
            self._raised = pin

    def transfer(self, address: int) -> None:
        """Hear of a transfer before it is made."""
        bench, chip = self._bench, self._bench.bus.chips.get(address)
        if not (chip and self._is_in_a_call):
            return
        self._is_in_a_call, pin, end = False, self._given or self._raised, chip.ENABLE_PIN
        if bench.is_connected(chip, end):
            return
        if not pin:
            bench.notes.append(f"enable= drove no pin of the board, so {end} is taken to be high")
            return
        self.pins[address] = pin
        bench.wire(pin, end, chip)
        bench.notes.append(f"pin {pin} is taken to drive {end}")
        if not chip.pins[end]:
            bench.notes.append(f"pin {pin} does not drive {end} high: make it an output")

    def doubts(self) -> Iterator[str]:
        """Yield a note for each pin whose call talked to no chip, if a chip is still unwired."""
        bench = self._bench
        if not all(bench.is_connected(chip, chip.ENABLE_PIN) for chip in bench.bus.chips.values()):
            for pin in self._offered:
                if not bench.ends(pin):
                    wire = f"--wire {pin}={bench.chip.ENABLE_PIN}"
                    yield f"pin {pin} was given as enable=, but leads to no chip without {wire}"
