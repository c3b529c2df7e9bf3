"""The functions of `time`, on the virtual clock."""

from collections import namedtuple

from .cpu import CPU

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

_TICKS = 1 << 30  # ticks wrap here, as on a board
_FIELDS = "tm_year tm_mon tm_mday tm_hour tm_min tm_sec tm_wday tm_yday"
_MicroTime = namedtuple("struct_time", _FIELDS.split())  # type: ignore[misc]
_CircuitTime = namedtuple("struct_time", (_FIELDS + " tm_isdst").split())  # type: ignore[misc]


def calendar() -> float:
    """Return the real-time clock's seconds since 1970."""
    CPU.uses("the clock")
    CPU.poll()
    return float(CPU.link.call("calendar"))


def localtime(seconds: "float | None" = None) -> "tuple[int, ...]":
    """Return a date and time: eight numbers on MicroPython, and nine on CircuitPython."""
    fields = CPU.link.call("date", calendar() if seconds is None else seconds)
    return _CircuitTime(*fields) if "CircuitPython" in CPU.used else _MicroTime(*fields[:8])


def mktime(moment: "Sequence[int]") -> int:
    """Return the seconds since 1970 of a date and time."""
    return int(CPU.link.call("seconds", list(moment)[:6]))


def ticks(per_second: int) -> int:
    """Return the time since the board started, wrapping around."""
    return int(CPU.uptime() * per_second) % _TICKS


FUNCTIONS: "dict[str, Callable[..., object]]" = {
    "sleep": lambda seconds: CPU.sleep(seconds),
    "sleep_ms": lambda milliseconds: CPU.sleep(max(milliseconds, 0) / 1e3),
    "sleep_us": lambda microseconds: CPU.sleep(max(microseconds, 0) / 1e6),
    "monotonic": lambda: CPU.uptime(),
    "monotonic_ns": lambda: int(CPU.uptime() * 1e9),
    "ticks_ms": lambda: ticks(1000),
    "ticks_us": lambda: ticks(1_000_000),
    "ticks_cpu": lambda: ticks(125_000_000),
    "ticks_add": lambda ticks, delta: (ticks + delta) % _TICKS,
    "ticks_diff": lambda end, start: (end - start + _TICKS // 2) % _TICKS - _TICKS // 2,
    "time": calendar,
    "time_ns": lambda: int(calendar() * 1e9),
}
# These differ from CPython's in kind, so only the firmware's own modules get them.
DATES: "dict[str, Callable[..., object]]" = {
    "localtime": localtime,
    "gmtime": localtime,
    "mktime": mktime,
    "struct_time": lambda fields: _CircuitTime(*fields),
}
