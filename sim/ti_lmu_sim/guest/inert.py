"""One stand-in for all hardware that is not modelled. It accepts anything and does nothing."""

from . import roles
from .checks import AnyPin
from .cpu import CPU, FOREVER
from .heap import close_heap, heapless, open_heap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Container, Iterable, Iterator, Sized

MICROPYTHON = """
aioble aioespnow apa102 apa106 bluetooth btree camera dht ds18x20 esp espnow framebuf lwip mip
neopixel network ntptime onewire pyb requests rp2 socket ssl stm tls ubluetooth umqtt
umqtt.robust umqtt.simple upip urequests usocket ussl vfs webrepl
"""
CIRCUITPYTHON = """
_bleio adafruit_pixelbuf analogbufio audiobusio audiocore audioio audiomixer audiomp3 audiopwmio
bitmaptools busdisplay canio countio cyw43 displayio dualbank epaperdisplay espcamera espidf espulp
fontio fourwire framebufferio frequencyio gifio i2cdisplaybus i2ctarget ipaddress jpegio mdns
memorymap neopixel_write onewireio paralleldisplaybus picodvi ps2io pulseio rgbmatrix
rotaryio rp2pio sdcardio sdioio sharpdisplay socketpool storage synthio terminalio touchio usb
usb.core usb_cdc usb_hid usb_host usb_midi usb_video vectorio wifi
"""
LINUX = "RPi RPi.GPIO adafruit_blinka gpiod gpiozero lgpio pigpio serial smbus smbus2 spidev"
NAMES = (MICROPYTHON + CIRCUITPYTHON + LINUX).split()
_ADDRESS = "192.0.2.1"  # reserved for examples
_VALUE_TYPES = bool, int, float, str, bytes, bytearray, list, tuple, dict
_BASES = "FrameBuffer", "Group", "PixelBuf"  # MicroPython can inherit only from a real class
_CLOSERS = "deinit", "close", "exit"
_DISPLAYS = "displayio fourwire i2cdisplaybus paralleldisplaybus picodvi rgbmatrix sharpdisplay"


def _release_displays() -> None:
    while CPU.displays:
        CPU.displays.pop()()


def _silence(*_: object) -> None:
    CPU.halt()


def _receive(*_: object) -> None:
    CPU.sleep(1)
    raise OSError(110, "ETIMEDOUT")


def _handles(services: "Iterable[tuple[object, Sized]]") -> "list[Iterable[int]]":
    return [range(len(characteristics)) for _, characteristics in services]


# Where a zero would keep most programs from getting on: the network is up, but nobody calls.
# A name with a dot holds for that module alone.
_VALUES: "dict[str, object]" = {
    "connected": True,
    "ipv4_address": _ADDRESS,
    "STAT_GOT_IP": 3,
    "status_code": 200,
    "requests.text": "",
}
_RESULTS: "dict[str, object]" = {
    "isconnected": True,
    "active": True,
    "status": 3,
    "ifconfig": (_ADDRESS, "255.255.255.0", _ADDRESS, _ADDRESS),
    "getaddrinfo": [(2, 1, 0, "", (_ADDRESS, 80))],
    "config": bytes(6),
    "bluetooth.config": (0, bytes(6)),
    "readline": None,
    "temperature": 0,
    "humidity": 0,
}
_ACTIONS: "dict[str, Callable[..., object]]" = {
    "accept": _silence,
    "release_displays": _release_displays,
    "wait_msg": _silence,
    "recv": _receive,
    "recvfrom": _receive,
    "socket.read": _receive,
    "gatts_register_services": _handles,
}


def _key(table: "Container[str]", module: str, name: str) -> "str | None":
    for key in module.lstrip("u") + "." + name, name:  # usocket is socket
        if key in table:
            return key
    return None


class Inert:
    """Any attribute, item or result is another one. As a value it is zero, false and empty."""

    _origin = _name = ""
    _claimed: "tuple[str, ...]" = ()  # CircuitPython's pins that it was made with

    def __init__(self, origin: str, name: str = "", used: bool = True) -> None:
        self._origin, self._name = origin, name
        if origin and used:
            CPU.uses("stand-in " + origin)

    def __getattr__(self, name: str) -> object:
        locked = open_heap()
        try:
            if name.startswith("__"):
                raise AttributeError(name)
            if name in _BASES:
                return _Base
            if name in _CLOSERS and self._claimed:
                return self._free
            key = _key(_VALUES, self._origin, name)
            return _VALUES[key] if key else (_Frugal if locked else Inert)(self._origin, name)
        finally:
            close_heap(locked)

    def __call__(self, *arguments: object, **options: object) -> object:
        """Spend a little time, and return a stand-in for the result."""
        CPU.poll()
        key = _key(_ACTIONS, self._origin, self._name)
        if key:
            return _ACTIONS[key](*arguments)
        key = _key(_RESULTS, self._origin, self._name)
        if key:
            return _RESULTS[key]
        made = Inert(self._origin)
        made._claimed = self._borrow(arguments, options)
        if made._claimed and self._origin in _DISPLAYS.split():
            CPU.displays.append(made._free)
        return made

    def _borrow(
        self, arguments: "tuple[object, ...]", options: "dict[str, object]"
    ) -> "tuple[str, ...]":
        """Take the pins that a call is given, and return those that it has claimed."""
        is_class = (self._name or self._origin.rpartition(".")[2])[:1].isupper()
        if CPU.is_pico and not self._name and self._origin in ("machine.UART", "machine.SPI"):
            number = arguments[0] if arguments else options.get("id")
            for pin in roles.route(self._origin, number, options).values():
                roles.lend(pin, self._origin)
        names = []
        for keyword, value in [("", each) for each in arguments] + list(options.items()):
            for each in value if is_class and isinstance(value, (list, tuple)) else (value,):
                name = each._lend(self._origin, keyword) if isinstance(each, AnyPin) else None
                names += [name] if name else []
        return roles.claim(names) if names and is_class else ()

    def _free(self) -> None:
        roles.unclaim(self._claimed)
        self._claimed = ()

    def __mro_entries__(self, bases: object) -> "tuple[type]":
        return (_Base,)

    @heapless
    def __getitem__(self, key: object) -> "Inert":
        return Inert(self._origin)

    def __setitem__(self, key: object, value: object) -> None:
        pass

    def __enter__(self) -> "Inert":
        return self

    def __exit__(self, *exception: object) -> None:
        self._free()

    def __iter__(self) -> "Iterator[object]":
        return iter(())

    __await__ = __iter__

    def __len__(self) -> int:
        return 0

    def __bool__(self) -> bool:
        return False

    def __int__(self) -> int:
        return 0

    __index__ = __abs__ = __neg__ = __pos__ = __hash__ = __int__

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Inert):
            return not isinstance(other, _Base)
        return isinstance(other, _VALUE_TYPES) and not other

    def __round__(self, digits: int = 0) -> int:
        return 0

    def __float__(self) -> float:
        return 0.0

    def __format__(self, spec: str) -> str:
        return format(0, spec)

    def __repr__(self) -> str:
        return "0"


class _Frugal(Inert):
    """A method that a hard interrupt calls. Taking `*arguments` would allocate."""

    def __call__(  # type: ignore[override]
        self, first: object = None, second: object = None, third: object = None
    ) -> object:
        locked = open_heap()
        try:
            return Inert.__call__(self, first)
        finally:
            close_heap(locked)


class _Base(Inert):
    """What firmware inherits from."""

    def __init__(self, *_: object, **__: object) -> None:
        pass

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)


def _as_zero(operation: "Callable[[int, float], object]") -> "Callable[[Inert, float], object]":
    return lambda self, other: operation(0, 0 if isinstance(other, Inert) else other)


_OPERATIONS: "dict[str, Callable[[int, float], object]]" = {
    "add radd or ror xor rxor rsub": lambda zero, other: other,
    "pow mul rmul truediv floordiv mod and rand lshift rshift": lambda zero, other: zero,
    "sub": lambda zero, other: -other,
    "lt": lambda zero, other: zero < other,
    "le": lambda zero, other: zero <= other,
    "gt": lambda zero, other: zero > other,
    "ge": lambda zero, other: zero >= other,
}
for _names, _operation in _OPERATIONS.items():
    for _each in _names.split():
        setattr(Inert, "__%s__" % _each, _as_zero(_operation))


class Poll:
    """`select.poll`, for streams on which nothing arrives."""

    def register(self, *_: object) -> None:
        """Take a stream."""

    unregister = modify = register

    def poll(self, milliseconds: "int | None" = -1, *_: object) -> "list[object]":
        """Wait out the time."""
        CPU.sleep(FOREVER if milliseconds is None or milliseconds < 0 else milliseconds / 1000)
        return []

    ipoll = poll


def select(*streams: "float | None") -> "tuple[list[object], ...]":
    """Wait out the seconds after three lists of streams: `select.select`."""
    seconds = streams[3] if streams[3:] else None
    CPU.sleep(FOREVER if seconds is None else seconds)
    return [], [], []
