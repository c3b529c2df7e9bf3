"""Register descriptors. They only hold a row of a register table; `codec` does the work."""

from micropython import const

from .. import core

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Generic as Generic
    from typing import Protocol, TypeVar, overload

    from .picture import Picture

    T = TypeVar("T")
    Number = TypeVar("Number", int, float)
    Read = Callable[[int], int]  # gives a register's value

    class Part(Protocol):
        """Something with settings: a chip, a light, a flash, the rails or the sensor."""

        _picture: Picture
        _bank: int  # its place in a field that has a register or a mask for each bank
        _bit: int  # the enable bits that are off while one of its static fields changes

else:  # boards have no typing module: this makes Generic[T] plain object
    T = 0
    Generic = (object,)

FLAG = (False, True)


def check(name: str, value: "Number", low: float, high: float, unit: str = "") -> "Number":
    """Return `value` if it is a number from `low` to `high`. With no unit, it must be whole."""
    if (type(value) is int or (unit and type(value) is float)) and low <= value <= high:
        return value
    return core.numbers.salvage(name, value, low, high, unit)  # type: ignore[return-value]


class Scale:
    """Codes 0 to `top`, which stand for `first + step * n`.

    `n` is the code, or its entry in the named module of `ti_lmu.tables`.
    """

    def __init__(self, unit: str, first: float, step: float, top: int, table: str = "") -> None:
        self.unit = unit
        self.first = first
        self.step = step
        self.top = top
        self.table = table


class Field(Generic[T]):
    """A setting that lives in some bits of a register.

    `register` and `mask` may list one value for each bank. `values` is a `Scale`, or the choices
    in code order. A `static` field changes only while its bank is off. The name is repeated
    because `__set_name__` is missing on older boards.
    """

    def __init__(
        self,
        name: str,
        register: "int | Sequence[int]",
        mask: "int | Sequence[int]",
        values: "Scale | Sequence[object]",
        static: bool = False,
    ) -> None:
        self.name = name
        self.register = register
        self.mask = mask
        self.values = values
        self.static = static

    if TYPE_CHECKING:

        @overload
        def __get__(self, part: None, owner: type | None = None) -> "Field[T]": ...
        @overload
        def __get__(self, part: Part, owner: type | None = None) -> T: ...

    def __get__(self, part: "Part | None", owner: "type | None" = None) -> "T | Field[T]":
        if part is None:
            return self
        return core.codec.Setting(self, part).get()

    def __set__(self, part: "Part", value: "T") -> None:
        core.codec.Setting(self, part).set(value)
