"""What a runtime's native code refuses, and Python code would let through."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    Readable = bytes | bytearray | memoryview
    Writable = bytearray | memoryview

_NO_BUFFER = "object with buffer protocol required"


def integer(value: object) -> int:
    """Return a whole number. A float is a `TypeError`, even one such as 250.0."""
    if isinstance(value, int) or hasattr(value, "__index__"):
        return int(value)
    raise TypeError("can't convert %s to int" % type(value).__name__)


def readable(buffer: "Readable | str") -> bytes:
    """Return the bytes of a buffer. A list or a number is none."""
    if isinstance(buffer, str):
        return buffer.encode()
    try:
        return bytes(memoryview(buffer))
    except TypeError:
        pass
    raise TypeError(_NO_BUFFER)


def writable(buffer: "Writable") -> int:
    """Return the length of a buffer that can be filled."""
    if isinstance(buffer, (bytes, str)):
        raise TypeError(_NO_BUFFER)
    return len(readable(buffer))


def keywords(given: "Iterable[str]", known: str) -> None:
    """Refuse any keyword but the `known` words."""
    for name in given:
        if name not in known.split():
            raise TypeError("unexpected keyword argument '%s'" % name)


class Native:
    """An object of a runtime's own, on which `pin.value = 1` or a misspelt property is an error.

    It is `sealed` only for firmware, so that a test can still patch its methods.
    """

    sealed = False

    def __setattr__(self, name: str, value: object) -> None:
        kind = type(self)
        is_ours = Native.sealed and kind.__module__.startswith("guest.")  # not a subclass
        if is_ours and name[0] != "_" and not isinstance(getattr(kind, name, None), property):
            raise AttributeError("'%s' object has no attribute '%s'" % (kind.__name__, name))
        object.__setattr__(self, name, value)


class AnyPin(Native):
    """A pin of either runtime."""

    def _lend(self, borrower: str, keyword: str) -> "str | None":
        """Hear that a stand-in is given this pin. Return its name if it has to be claimed."""
        raise NotImplementedError
