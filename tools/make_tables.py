"""Write the modules of lib/ti_lmu/tables from the datasheets' formulas and time tables."""

import math
from collections.abc import Callable, Iterable
from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent / "lib" / "ti_lmu" / "tables"
UNITY = 64000  # full-scale current; leaves room for the entry just past it
PER_LINE = 11


def curve(fraction: Callable[[int], float]) -> list[int]:
    """Sample a mapping at 257 points, rounding up so that no current is understated."""
    return [math.ceil(fraction(entry) * UNITY - 0.01) for entry in range(257)]


def ticks(times: Iterable[float], tick: float) -> list[int]:
    """Express times in whole ticks."""
    return [round(time / tick) for time in times]


DOUBLINGS = [1] + [128 << shift for shift in range(7)]
LM3630A_MS = [261, 522, 1045, 2091, 4182, 8364, 16730]
LM3632A_MS = [0, 0.5, 0.75, 1, 2, 5, 10, 20, 50, 100, 250, 800, 1000, 2000, 4000, 8000]

TABLES = {
    "exponential44": (
        "LM3633, LM3630A, LM3639A: 0.85 ** (44 - (code + 1) / 5.8181818), in 64000ths",
        curve(lambda code: 0.85 ** (44 - (code + 1) / 5.8181818)),
    ),
    "exponential40": (
        "LM3533: 0.85 ** (40 - (code + 1) / 6.4), in 64000ths",
        curve(lambda code: 0.85 ** (40 - (code + 1) / 6.4)),
    ),
    "exponential500": (
        "LM3632A: 50 uA * 1.003040572 ** code at every eighth code, in 64000ths of 25 mA",
        curve(lambda entry: 0.05 / 25 * 1.003040572 ** (8 * entry)),
    ),
    "ramp": (
        "LM3633, LM3533: ramps in ticks of 2.048 ms. LM3639A: step times in ticks of 32 us",
        DOUBLINGS + [4096 * multiple for multiple in (4, 5, 6, 7, 8, 10, 12, 14)],
    ),
    "average": (
        "LM3533: the light sensor's averaging period, in ticks of 17.92 ms",
        [1 << code for code in range(8)],
    ),
    "lm3630a_startup": (
        "LM3630A: the start-up ramp, in ticks of 0.5 ms",
        ticks([4, *LM3630A_MS], 0.5),
    ),
    "lm3630a_ramp": (
        "LM3630A: the other ramps, in ticks of 0.5 ms",
        ticks([0.5, *LM3630A_MS], 0.5),
    ),
    "lm3632a_ramp": (
        "LM3632A: the transition time, in ticks of 0.25 ms",
        ticks(LM3632A_MS, 0.25),
    ),
}


def render(name: str) -> str:
    """Return the source of one table's module."""
    title, entries = TABLES[name]
    head = f'"""{title}."""\n\n# Written by tools/make_tables.py.\nTABLE = '
    if len(entries) <= 16:
        rows = [entries[at : at + 8] for at in range(0, len(entries), 8)]
        numbers = ",\n    ".join(", ".join(map(str, row)) for row in rows)
        return f"{head}(\n    {numbers},\n)  # fmt: skip\n"
    words = [f"\\x{entry >> 8:02x}\\x{entry & 0xFF:02x}" for entry in entries]
    rows = ["".join(words[at : at + PER_LINE]) for at in range(0, len(words), PER_LINE)]
    body = "".join(f'    b"{row}"\n' for row in rows)
    return f"{head}(\n{body})\n"


if __name__ == "__main__":
    for table in TABLES:
        (FOLDER / f"{table}.py").write_text(render(table), encoding="utf-8")
