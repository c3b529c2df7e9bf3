"""LM3632A: the transition time, in ticks of 0.25 ms."""

# Written by tools/make_tables.py.
TABLE = (
    0, 2, 3, 4, 8, 20, 40, 80,
    200, 400, 1000, 3200, 4000, 8000, 16000, 32000,
)  # fmt: skip
