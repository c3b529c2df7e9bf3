"""Write the modules of lib/ti_lmu/tables from the datasheets' formulas."""

import math
from collections.abc import Callable
from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent / "lib" / "ti_lmu" / "tables"
UNITY = 64000  # full-scale current; leaves room for the entry just past it
PER_LINE = 11


def curve(fraction: Callable[[int], float]) -> list[int]:
    """Sample a mapping at 257 points, rounding up so that no current is understated."""
    return [math.ceil(fraction(entry) * UNITY - 0.01) for entry in range(257)]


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
}


def render(name: str) -> str:
    """Return the source of one table's module."""
    title, entries = TABLES[name]
    head = f'"""{title}."""\n\n# Written by tools/make_tables.py.\nTABLE = '
    words = [f"\\x{entry >> 8:02x}\\x{entry & 0xFF:02x}" for entry in entries]
    rows = ["".join(words[at : at + PER_LINE]) for at in range(0, len(words), PER_LINE)]
    body = "".join(f'    b"{row}"\n' for row in rows)
    return f"{head}(\n{body})\n"


if __name__ == "__main__":
    for table in TABLES:
        (FOLDER / f"{table}.py").write_text(render(table), encoding="utf-8")
