"""What all five chips share."""

from micropython import const

from . import core
from .core.picture import RELEASED

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import TypeVar

    import busio
    import digitalio
    import machine

    from .core.picture import Bus, Picture
    from .light import Light
    from .port import RegisterPort
    from .together import Together

    I2C = machine.I2C | busio.I2C
    Pin = machine.Pin | digitalio.DigitalInOut
    Self = TypeVar("Self", bound="Chip")
    Kind = TypeVar("Kind", bound=Light)


class Chip:
    """A chip on an I2C bus.

    `enable` is an output wired to HWEN or EN. `reset=True` leaves everything dark and known;
    `reset=False` attaches to a running chip and writes nothing. Any setting of the chip can be
    given as a keyword, such as `ovp` in V or `frequency` in Hz.
    """

    _ADDRESSES: "tuple[int, ...]"  # the default comes first
    _PICTURE: "type[Picture]"
    _bank = _bit = 0

    def __init__(
        self,
        i2c: "I2C",
        address: "int | None" = None,
        *,
        enable: "Pin | None" = None,
        reset: bool = True,
        **settings: object,
    ) -> None:
        if address is None:
            address = self._ADDRESSES[0]
        elif type(address) is not int or address not in self._ADDRESSES:
            raise core.errors.wrong_address(address, self._ADDRESSES)
        if hasattr(i2c, "try_lock"):
            bus: Bus = core.busio_bus.BusioBus(i2c, address)  # type: ignore[arg-type]
        elif hasattr(i2c, "writeto") and hasattr(i2c, "readfrom_into"):
            bus = i2c
        else:
            bus = core.memory_bus.MemoryBus(i2c)
        self._picture = self._PICTURE(bus, address)
        self._pin = None if enable is None else core.pin.EnablePin(enable, self._picture)
        self._settings = settings
        if reset is True or core.codec.choose("reset", reset, (False, True)):
            self.reset()
        else:
            core.attach.attach(self, settings, self._pin)

    def __repr__(self) -> str:
        return core.describe.chip(self)

    def together(self) -> "Together":
        """Return a `with` block whose lights and patterns begin on one register write."""
        from .together import Together

        return Together(self._picture)

    def faults(self) -> "set[str]":
        """Return the names of the faults seen since the last call."""
        return core.faults.hand_over(self._picture)

    def was_reset(self) -> bool:
        """Tell, with one read, whether the chip has lost its settings."""
        return self._picture.was_reset()

    def restore(self) -> None:
        """Put back everything that was set, OVP first. Patterns restart in phase."""
        self._picture.doubt_all(True)
        self._picture.commit()

    def reset(self) -> None:
        """Go dark and return to the constructor's settings. Ask for the lights again afterwards."""
        picture = self._picture
        if picture.held:
            raise core.errors.cannot_wait("reset()")
        picture.blank()
        if self._settings:  # a bad one fails here, before the chip or the pin is touched
            core.settings.stage(self, self._settings)
        if self._pin:
            self._pin.reset()
        picture.probe()
        picture.wipe()
        picture.commit()

    def deinit(self) -> None:
        """Turn everything off and give up the chip. If the bus fails, `enable` still goes low."""
        picture = self._picture
        if picture is RELEASED:
            return
        if picture.held:
            raise core.errors.cannot_wait("deinit()")
        picture.blank()
        if self._pin:
            self._pin.shut_down()
        else:
            picture.wipe(True)
        self._picture = RELEASED

    def __enter__(self: "Self") -> "Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    @property
    def i2c_device(self) -> "RegisterPort":
        """Raw access for adafruit_register, on either kind of bus. Read-only."""
        from .port import RegisterPort

        return RegisterPort(self)

    def _claim(
        self, kind: "type[Kind]", outputs: "tuple[int, ...]", settings: "Mapping[str, object]"
    ) -> "Kind":
        """Return a light. One that can stay where a reset put it needs no planner."""
        picture = self._picture
        plain = picture.plain and outputs in kind._PLAIN
        for output in outputs:
            plain = plain and type(output) is int and (kind, output) not in picture.parts
        if not plain or len(settings) > ("max_current" in settings):
            return core.claims.claim(picture, kind, outputs, settings)
        light = kind(picture, outputs[0] - 1, outputs)
        picture.plain = False  # until the chip has all of it
        if settings:  # else the limit is the default, which the register table starts with
            core.settings.apply(light, settings)
        light._feed(True)
        picture.commit()
        picture.plain = True
        for output in outputs:
            picture.parts[kind, output] = light
        return light
