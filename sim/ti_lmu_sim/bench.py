"""A virtual chip on a virtual board, for tests that import the driver themselves."""

import threading
import time

from .bus import Bus
from .chips import CHIPS
from .chips.base import VirtualChip
from .clock import Clock
from .guest import busio, digitalio, machine


class Bench:
    """A chip, a bus and a clock. Inside `with`, `time.sleep` passes virtual time.

    `i2c` is a `machine.I2C` and `busio` a `busio.I2C`, on the same wires. The chip's enable pin
    is tied high until it is wired to a pin of the board; then `pull_up` says whether it has one.
    """

    def __init__(
        self,
        chip: str = "lm3633",
        address: int | None = None,
        *,
        pull_up: bool = False,
        seed: int = 0,
        clock: Clock | None = None,
    ) -> None:
        self.clock = clock or Clock()
        self.bus = Bus(self.clock)
        self.pull_up = pull_up
        self.notes: list[str] = []
        self.i2c = machine.I2C(link=self)
        self.busio = busio.I2C(link=self)
        self.chip = self.add(chip, address, seed)
        self._wires: dict[str, str] = {}
        self._levels: dict[str, bool] = {}

    def __enter__(self) -> "Bench":
        real_sleep = self._real_sleep = time.sleep
        owner = threading.get_ident()

        def sleep(seconds: float) -> None:
            (self.sleep if threading.get_ident() == owner else real_sleep)(seconds)

        vars(time)["sleep"] = sleep
        self._had_ticks = hasattr(time, "ticks_ms")
        vars(time)["ticks_ms"] = lambda: int(self.clock.now * 1000)
        return self

    def __exit__(self, *exception: object) -> None:
        time.sleep = self._real_sleep
        if not self._had_ticks:
            del vars(time)["ticks_ms"]

    def add(self, chip: str, address: int | None = None, seed: int = 0) -> VirtualChip:
        """Put another chip on the bus."""
        if chip.lower() not in CHIPS:
            raise ValueError(f"chip must be one of {', '.join(CHIPS)}, not {chip!r}")
        added = CHIPS[chip.lower()](self.clock, address, seed)
        if added.address in self.bus.chips:
            raise ValueError(f"a chip at {added.address:#x} is on the bus already")
        self.bus.chips[added.address] = added
        return added

    def wire(self, board_pin: str | int, chip_pin: str) -> None:
        """Connect a pin of the board, such as 6, `"GP6"` or `"D5"`, to a pin of the chip."""
        known = [*self.chip.pins, *self.chip.OUTPUTS, "PWM"]
        if chip_pin not in known:
            raise ValueError(f"the {self.chip.NAME} has {', '.join(known)}, not {chip_pin!r}")
        self._wires[_plain(board_pin)] = chip_pin
        if chip_pin == self.chip.ENABLE_PIN:
            self.chip.set_pin(chip_pin, self._levels.get(_plain(board_pin), self.pull_up))

    @property
    def enable_is_wired(self) -> bool:
        """Whether a pin of the board drives the chip's enable pin."""
        return self.chip.ENABLE_PIN in self._wires.values()

    def pin(self, chip_pin: str) -> machine.Pin:
        """Return a `machine.Pin` wired to a pin of the chip: an output, low, for its inputs."""
        self.wire(chip_pin, chip_pin)
        mode = machine.Pin.IN if chip_pin in self.chip.OUTPUTS else machine.Pin.OUT
        return machine.Pin(chip_pin, mode, link=self)

    def digital_pin(self, chip_pin: str) -> digitalio.DigitalInOut:
        """Return the same as a `DigitalInOut`."""
        self.wire(chip_pin, chip_pin)
        pin = digitalio.DigitalInOut(chip_pin, link=self)
        if chip_pin not in self.chip.OUTPUTS:
            pin.switch_to_output()
        return pin

    def sleep(self, seconds: float) -> None:
        """Let virtual time pass."""
        self.clock.advance(seconds)

    def release_pins(self) -> None:
        """Stop driving every pin, as CircuitPython does after each file."""
        for pin in list(self._levels):
            self.drive(pin, None)

    # What the mocked hardware calls

    def transfer(self, address: int, written: bytes, count: int, stop: bool = True) -> bytes:
        """Write some bytes to a device, then read `count`."""
        return self.bus.transfer(address, written, count, stop)

    def drive(self, pin: str, level: bool | None) -> None:
        """Drive a pin of the board, or with None let go of it."""
        was = self._levels.pop(_plain(pin), None)
        if level is not None:
            self._levels[_plain(pin)] = level
        wired = self._wires.get(_plain(pin))
        if wired == self.chip.ENABLE_PIN and level is None:
            level = self.pull_up
            if was and not level:
                message = f"{wired} has no pull-up, so the chip reset when pin {pin} was released"
                if "floating" in self.chip.RULES:
                    self.chip.report("floating", message)
                else:  # it has a pull-down of its own
                    self.notes.append(message)
        if wired == "PWM":
            self.chip.set_pwm(bool(level))
        elif wired in self.chip.pins:
            self.chip.set_pin(wired, bool(level))

    def drive_pwm(self, pin: str, duty: float, frequency: float) -> None:
        """Drive a pin of the board with a duty cycle of 0 to 1, at a frequency in Hz."""
        if self._wires.get(_plain(pin)) == "PWM":
            self.chip.set_pwm(duty, frequency if 0 < duty < 1 else None)

    def sense(self, pin: str) -> bool | None:
        """Return the level on a pin of the board, or None if nothing drives it."""
        wired = self._wires.get(_plain(pin))
        if wired in self.chip.OUTPUTS:
            return self.chip.output(wired)
        return self._levels.get(_plain(pin))


def _plain(pin: str | int) -> str:
    """Give `Pin(6)` and `board.GP6` one name."""
    return str(pin).removeprefix("GPIO").removeprefix("GP")
