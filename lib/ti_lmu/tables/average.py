"""LM3533: the light sensor's averaging period, in ticks of 17.92 ms."""

# Written by tools/make_tables.py.
TABLE = (
    1, 2, 4, 8, 16, 32, 64, 128,
)  # fmt: skip
