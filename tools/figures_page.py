"""Prints the tables of docs/performance.md, and puts them in that page."""

import re
from collections.abc import Sequence

from make_packages import ROOT

PAGE = ROOT / "docs" / "performance.md"
Row = Sequence[object]


def line(cells: Row) -> str:
    """Return one row in Markdown. Whole numbers get their commas."""
    texts = [f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in cells]
    return "| " + " | ".join(texts) + " |\n"


def show(head: Row, rows: Sequence[Row], write: bool = False) -> None:
    """Print a table. With `write`, it replaces the page's table that has the same first cell."""
    table = line(head) + "|---" * len(head) + "|\n" + "".join(map(line, rows))
    print(table, flush=True)
    if write:
        old = rf"(?m)^\| {re.escape(str(head[0]))} \|.*\n(?:\|.*\n)*"
        text, count = re.subn(old, lambda _: table, PAGE.read_text("utf-8"))
        if count != 1:
            raise LookupError(f"{PAGE.name} needs one table that begins with {head[0]!r}")
        PAGE.write_text(text, "utf-8")
