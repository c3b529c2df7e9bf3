"""Register descriptors. They only hold a row of a register table; `settings` does the work."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

FLAG = (False, True)


class Scale:
    """`Scale(unit, first, step, top, table="")`: codes 0 to `top` stand for `first + step * n`.

    `n` is the code, or its entry in the named module of `ti_lmu.tables`. A value becomes the
    nearest code, except that currents round down. With no unit, only integers are accepted.
    """

    def __init__(self, *spec: "Any") -> None:
        self.spec = spec


class Field:
    """`Field(name, register, mask, values, static=False)`: a setting of a chip or of a part.

    `register` and `mask` may list one value for each bank. `values` is a `Scale`, or a tuple of
    choices in code order. A `static` field changes only while the banks that use it are off.
    The name is repeated because `__set_name__` is missing on older boards.
    """

    def __init__(self, *spec: "Any") -> None:
        self.spec = spec

    def __get__(self, part: "Any", owner: "Any" = None) -> "Any":
        from .settings import decode

        return self if part is None else decode(self, part, part._chip._fetch)

    def __set__(self, part: "Any", value: "Any") -> None:
        from .settings import encode

        part._chip._stage(*encode(self, part, value))
        part._chip._commit()
