"""Running unmodified firmware files against a virtual chip."""

import codecs
import errno
import importlib.util
import math
import re
import shutil
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from .bench import Bench
from .guest.link import RefusedError
from .process import Guest

File = str | PathLike[str]
PACKAGES = ("ti_lmu", "adafruit_bus_device", "adafruit_register")
CIRCUITPYTHON = re.compile(r"^\s*(from|import)\s[^#\n]*\b(board|busio|digitalio)\b", re.MULTILINE)
PASSES_ENABLE = re.compile(r"^[^#\n]*[(,]\s*enable\s*=(?!\s*None)", re.MULTILINE)
POLL_TIME = 0.0005  # what reading a pin or printing a line takes
BOOT_TIME = 0.1  # from one CircuitPython file to the next, or through a restart


def read_source(path: Path) -> str:
    """Return a file's text, however an editor on Windows has saved it."""
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise ValueError(f"{path} is not Python source")
    return re.sub(r"\r+\n?", "\n", text).rstrip("\x1a")


class Run:
    """Firmware on a `Bench`, from power-on to `duration` seconds.

    Afterwards `chip` and `bus` are the bench's, `output` is what the firmware printed, `error`
    its traceback or None, and `ended` the seconds at which it finished, or None.
    """

    def __init__(
        self,
        bench: Bench,
        duration: float = 10,
        interpreter: File | None = None,
        library: File | None = None,
        on_output: Callable[[str], object] | None = None,
    ) -> None:
        if not 0 < duration < math.inf:
            raise ValueError(f"duration must be a number of seconds above 0, not {duration!r}")
        self._interpreter = shutil.which(str(interpreter)) if interpreter else None
        if interpreter and not self._interpreter:
            raise ValueError(f"the interpreter {interpreter} is not an executable file")
        if library and not Path(library, "ti_lmu").is_dir():
            raise ValueError(f"{library} holds no ti_lmu folder")
        self.bench, self.chip, self.bus = bench, bench.chip, bench.bus
        self.duration = duration
        self.output = ""
        self.error: str | None = None
        self.ended: float | None = None
        self.patience = 5.0  # real seconds of silence that count as a loop doing nothing
        self._library = [str(Path(library).resolve())] if library else []
        self._on_output = on_output
        self._guessing = False
        self._last_high: str | None = None

    @property
    def problems(self) -> list[str]:
        """The firmware's exception and each broken rule, as text."""
        return [*filter(None, [self.error]), *map(str, self.chip.violations)]

    def execute(self, files: Sequence[File], guess_enable: bool = True) -> "Run":
        """Run files in order, as MicroPython or CircuitPython would.

        With `guess_enable`, firmware that passes `enable=` has the last pin that it raised
        before its first transfer wired to the chip's enable pin.
        """
        if not files:
            raise ValueError("give at least one firmware file")
        sources = [(str(file), read_source(Path(file))) for file in files]
        folders = [Path(file).resolve().parent for file in files]
        paths = [str(path) for folder in folders for path in (folder, folder / "lib")]
        job = {"first": self._library + paths, "last": _package_folders()}
        self._guessing = guess_enable and not self.bench.enable_is_wired
        self._guessing &= any(PASSES_ENABLE.search(text) for _, text in sources)
        separate = any(CIRCUITPYTHON.search(text) for _, text in sources)
        stages = [[source] for source in sources] if separate else [sources]
        waiting = list(stages)
        while waiting and self._left() > 0 and not self.error:
            self.ended = None
            outcome = self._serve(job | {"files": waiting.pop(0)})
            if outcome == "restart":
                waiting = list(stages)
            elif outcome == "stopped":
                break
            if separate or outcome == "restart":
                self.bench.release_pins()
            if waiting:
                self._sleep(BOOT_TIME)
        self._sleep(math.inf)
        return self

    def _serve(self, job: Mapping[str, Any]) -> str:
        """Answer one interpreter. Return `"exit"`, `"restart"` or `"stopped"`."""
        with Guest(self._interpreter, self._print) as guest:
            patience = 60.0  # for the interpreter to start
            while self._left() > 0:
                kind, *arguments = guest.request(patience)
                if kind == "start":
                    guest.answer(job)
                    patience = self.patience
                elif kind == "print":
                    self._sleep(POLL_TIME)
                elif kind == "silent":
                    self.bench.notes.append("the firmware loops without bus, pins or sleep")
                    break
                elif kind == "restart":
                    self._sleep(math.inf if arguments[0] is None else arguments[0])
                    return "restart"
                elif kind in ("exit", "gone"):
                    self.error = arguments[0] if arguments else "the interpreter stopped early"
                    return "exit"
                else:
                    try:
                        answer = getattr(self, "_" + kind)(*arguments), 0
                    except RefusedError as error:
                        answer = error.args[1], errno.EIO
                    except OSError as error:
                        answer = None, error.errno or errno.EIO
                    if self._left() > 0:
                        guest.answer(*answer)
        return "stopped"

    def _left(self) -> float:
        return round(self.duration - self.bench.clock.now, 9)

    def _print(self, text: str) -> None:
        self.output += text
        if self._on_output:
            self._on_output(text)

    # One method for each request of guest.link.Pipe

    def _transfer(self, address: int, written: list[int], count: int, stop: bool) -> list[int]:
        if self._guessing and self._last_high:
            pin = self.chip.ENABLE_PIN
            self.bench.wire(self._last_high, pin)
            self.bench.notes.append(f"pin {self._last_high} is taken to drive {pin}")
        self._guessing = False
        return list(self.bench.transfer(address, bytes(written), count, stop))

    def _drive(self, pin: str, level: bool | None) -> None:
        self._last_high = pin if level else self._last_high
        self._sleep(0.00001)
        self.bench.drive(pin, level)

    def _drive_pwm(self, pin: str, duty: float, frequency: float) -> None:
        self._sleep(0.00001)
        self.bench.drive_pwm(pin, duty, frequency)

    def _sense(self, pin: str) -> bool | None:
        self._sleep(POLL_TIME)
        return self.bench.sense(pin)

    def _now(self) -> float:
        return self.bench.clock.now

    def _ended(self) -> None:
        self.ended = self.bench.clock.now

    def _sleep(self, seconds: float, wake_on_pin: bool = False) -> None:
        def levels() -> list[bool]:
            return [self.chip.output(pin) for pin in self.chip.OUTPUTS]

        before = levels()
        seconds = max(min(max(seconds, 0.00001), self._left()), 0)
        self.bench.clock.advance(seconds, (lambda: levels() != before) if wake_on_pin else None)


def _package_folders() -> list[str]:
    """Return where the drivers and their dependencies are installed."""
    specs = [importlib.util.find_spec(name) for name in PACKAGES]
    places = [place for spec in specs if spec for place in spec.submodule_search_locations or ()]
    return list(dict.fromkeys(str(Path(place).parent) for place in places))


def run(
    *files: File,
    chip: str | Bench = "lm3633",
    duration: float = 10,
    interpreter: File | None = None,
    library: File | None = None,
) -> Run:
    """Run firmware for `duration` virtual seconds, on a chip by name or on a prepared `Bench`."""
    bench = Bench(chip) if isinstance(chip, str) else chip
    return Run(bench, duration, interpreter, library).execute(files)
