"""The LM3639A's flash driver."""

from micropython import const

from .core.batch import Batch
from .core.codec import choose
from .core.fields import FLAG, Field, Scale
from .flash import Flash

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Mapping

    from .core.keywords import Polarity, VinMonitor
    from .core.picture import Picture
    from .flash import Kind

_FLASH_CONFIG = const(0x07)  # it locks while the flash is enabled
_VIN_MONITOR = const(0x08)
_IO_CONTROL = const(0x09)
_ENABLE = const(0x0A)
_FLED1 = const(0x40)
_BOTH_FLEDS = const(0x60)


class LM3639AFlash(Flash):
    """One or two outputs, each with 28.125 to 225 mA as a torch, 46.875 to 750 mA as a flash."""

    _LEDS = 2
    _TORCH = (28.125, 8)
    _TORCH_MASK = 0x70
    _FLASH = (46.875, 16)

    frequency: "Field[float]" = Field(
        "frequency", _FLASH_CONFIG, 0x80, (2_000_000, 4_000_000), static=True
    )
    """The flash boost's switching frequency in Hz. Changing it disarms."""
    current_limit: "Field[float]" = Field(
        "current_limit", _FLASH_CONFIG, 0x60, (1700, 1900, 2500, 3100), static=True
    )
    """The flash boost switch's current limit in mA. Changing it disarms."""
    strobe_polarity: "Field[Polarity]" = Field(
        "strobe_polarity", _IO_CONTROL, 0x20, ("low", "high"), static=True
    )
    """The STROBE pin's active level. Changing it disarms."""
    tx_polarity: "Field[Polarity]" = Field("tx_polarity", _IO_CONTROL, 0x08, ("low", "high"))
    """The TX pin's active level."""
    vin_monitor: "Field[VinMonitor]" = Field(
        "vin_monitor", _IO_CONTROL, 0x03, ("off", "torch", "off", "standby")
    )
    """What a low input voltage does to a flash: `"off"` (nothing), `"standby"` or `"torch"`."""
    vin_threshold: "Field[float]" = Field(
        "vin_threshold", _VIN_MONITOR, 0x07, Scale("V", 2.5, 0.1, 7)
    )
    """The input voltage monitor's threshold, 2.5 to 3.2 V. The coding is inferred."""

    @classmethod
    def _claim(
        cls: "type[Kind]",
        picture: "Picture",
        leds: "tuple[int, ...]",
        max_current: float,
        settings: "Mapping[str, object]",
    ) -> "Kind":
        rest = dict(settings)
        with Batch(picture):
            if "tied" in rest:  # a fact of the board, so it holds for later calls too
                picture.notes["tied"] = choose("tied", rest.pop("tied"), FLAG)
            if picture.notes.get("tied") and leds in ((), (1,)):
                leds = 1, 2
            return cls._create(picture, leds, max_current, rest)

    @property
    def tied(self) -> bool:
        """Whether one LED is on both outputs, and so gets twice their current. Read-only."""
        return len(self._leds) == 2 and bool(self._picture.notes.get("tied"))

    def _step(self, mode: "tuple[float, int]") -> float:
        return 2 * mode[0] if self.tied else mode[0]

    def _stage_outputs(self) -> None:
        outputs = _FLED1 if len(self._leds) == 1 else _BOTH_FLEDS
        self._picture.stage(_ENABLE, _BOTH_FLEDS, outputs, self._bit)
