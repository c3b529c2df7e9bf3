# The keywords that the drivers' calls take. Only type checkers and editors read this file.

from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias, TypedDict

Mapping: TypeAlias = Literal["exponential", "linear"]
Polarity: TypeAlias = Literal["high", "low"]
PumpMode: TypeAlias = Literal["auto", "1x", "2x", "off"]
RampSelect: TypeAlias = Literal["shared", "startup", "off"]
Algorithm: TypeAlias = Literal["direct", "up_only", "down_delay"]
Signal: TypeAlias = Literal["analog", "pwm"]
VinMonitor: TypeAlias = Literal["off", "torch", "standby"]
Control: TypeAlias = Literal["i2c", "pins", "wake"]
Discharge: TypeAlias = bool | Literal["positive", "negative"]
Color: TypeAlias = int | Sequence[int]
Boundary: TypeAlias = float | Sequence[float]

# Chips. None means the default.

class ChipSettings(TypedDict, total=False):
    ovp: float | None
    frequency: float | None
    pwm_polarity: Polarity | None
    asleep: bool | None

class LM3533Settings(ChipSettings, total=False):
    charge_pump: PumpMode | None

class LM3633Settings(LM3533Settings, total=False):
    auto_frequency: bool | None
    auto_frequency_threshold: int | None
    auto_headroom: bool | None
    pwm_zero_detect: bool | None

class LM3630ASettings(ChipSettings, total=False):
    current_limit: float | None
    slow_start: bool | None
    pwm_filter: int | None
    pwm_hysteresis: int | None
    pwm_lower_bound: bool | None
    interrupts: Iterable[str] | None

class LM3632ASettings(ChipSettings, total=False):
    ovp_shutdown: bool | None
    pwm_sample_rate: float | None
    pwm_hysteresis: int | None

# Lights

class LightSettings(TypedDict, total=False):
    max_current: float
    mapping: Mapping
    external_supply: bool
    ramp_up_time: float
    ramp_down_time: float
    level: int
    brightness: float
    current: float

class BankSettings(LightSettings, total=False):
    startup_time: float
    shutdown_time: float

class LM3639ABacklightSettings(LightSettings, total=False):
    pwm: bool

class LM3632ABacklightSettings(LM3639ABacklightSettings, total=False):
    transition_time: float

class LM3630ABacklightSettings(BankSettings, total=False):
    pwm: bool

class LM3633BacklightSettings(LM3630ABacklightSettings, total=False):
    ramp: RampSelect
    dither: bool

class LM3533BacklightSettings(LM3630ABacklightSettings, total=False):
    pwm_zones: Iterable[int]

class LM3533IndicatorSettings(LM3533BacklightSettings, total=False):
    scale_pattern: bool

# Patterns

class Levels(TypedDict, total=False):
    brightness: float
    low: float

class PulseOptions(Levels, total=False):
    delay: float
    n: int | None

class ColorPulseOptions(PulseOptions, total=False):
    color: Color | None

class WhiteSettings(TypedDict, total=False):
    warmth: float
    brightness: float
    current: float

# Other parts

class FlashSettings(TypedDict, total=False):
    torch: float
    tx: bool
    frequency: float
    current_limit: float
    vin_monitor: VinMonitor
    vin_threshold: float

class LM3639AFlashSettings(FlashSettings, total=False):
    tied: bool
    strobe_polarity: Polarity
    tx_polarity: Polarity

class BiasSettings(TypedDict, total=False):
    auto_sequence: bool
    discharge: Discharge
    ramp_time: float

class SensorSettings(TypedDict, total=False):
    enabled: bool
    signal: Signal
    down_delay: int
    interrupt: bool
    boundaries: Sequence[Boundary]
    pattern_scale: Sequence[float]
    pattern_algorithm: Algorithm
