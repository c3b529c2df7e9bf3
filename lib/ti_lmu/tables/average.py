"""LM3533: the light sensor's averaging period, in ticks of 17.92 ms."""

# Written by tools/make_tables.py.
TABLE = b"\x00\x01\x00\x02\x00\x04\x00\x08\x00\x10\x00\x20\x00\x40\x00\x80"
