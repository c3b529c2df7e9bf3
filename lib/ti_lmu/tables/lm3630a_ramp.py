"""LM3630A: the other ramps, in ticks of 0.5 ms."""

# Written by tools/make_tables.py.
TABLE = (
    1, 522, 1044, 2090, 4182, 8364, 16728, 33460,
)  # fmt: skip
