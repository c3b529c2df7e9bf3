"""What each pin serves. MicroPython gives it to the last to ask, CircuitPython to the first."""

from . import pico
from .cpu import CPU

INPUT, OUTPUT, OPEN_DRAIN = "an input", "an output", "an open-drain output"
PWM, I2C, ADC = "given to PWM", "given to I2C", "given to ADC"
# The stand-ins that are known to set up their pins: for a peripheral, or as plain outputs
_PERIPHERALS = "machine.UART", "machine.SPI", "machine.I2S", "machine.I2CTarget", "rp2"
_DRIVERS = "machine.SoftSPI", "machine.bitstream", "neopixel", "apa102", "apa106", "dht", "onewire"
_ONLY_READ = "machine.time_pulse_us", "in_base", "jmp_pin"
_DEAF = [PWM, I2C, ADC] + ["given to " + name for name in _PERIPHERALS]


def key(pin: "int | str") -> str:
    """Return one text for all the names of a pin."""
    return str(pico.CIRCUITPYTHON.get(str(pin), pin) if CPU.is_pico else pin)


def is_plain(pin: str) -> bool:
    """Tell whether a pin follows `Pin.value()`, which it does not while a peripheral has it."""
    return CPU.roles.get(pin) not in _DEAF


def take(pin: str, role: str) -> None:
    """Give a pin to something whose signal is not modelled."""
    before, CPU.roles[pin] = CPU.roles.get(pin), role
    if before != role:
        CPU.link.call("lose", pin, role)


def lend(pin: str, borrower: str, keyword: str = "") -> None:
    """Hear that a stand-in was given a pin."""
    if borrower in _ONLY_READ or keyword in _ONLY_READ:
        return
    if borrower in _PERIPHERALS or borrower in _DRIVERS:
        take(pin, "given to " + borrower)
        return
    doubt = "pin %s was given to the stand-in %s, which may take it over" % (pin, borrower)
    CPU.link.call("note", doubt, None if CPU.roles.get(pin) in (I2C, OPEN_DRAIN) else pin)


def route(kind: str, number: object, given: "dict[str, object]") -> "dict[str, str]":
    """Return the pin of each line of a Pico's peripheral: as given, as before, or its default."""
    name = "%s(%s)" % (kind, number)
    lines = CPU.routes.setdefault(name, dict(pico.DEFAULT_PINS.get(name, {})))
    for line in lines:
        if line in given and given[line] is not None:
            lines[line] = key(getattr(given[line], "name", str(given[line])))
    return lines


def claim(pins: "list[str]", peripheral: "str | None" = None) -> "tuple[str, ...]":
    """Keep some of CircuitPython's pins for one object, and return what `unclaim` needs."""
    keys = [key(pin) for pin in pins] + ([peripheral] if peripheral else [])
    busy = CPU.link.call("claim", keys)
    if busy is not None:
        raise ValueError("%s in use" % (pins + ["I2C peripheral"])[keys.index(busy)])
    return tuple(keys)


def unclaim(keys: "tuple[str, ...]") -> None:
    """Free what `claim` has kept."""
    if keys:
        CPU.link.call("unclaim", keys)
