"""LM3630A: the start-up ramp, in ticks of 0.5 ms."""

# Written by tools/make_tables.py.
TABLE = b"\x00\x08\x02\x0a\x04\x14\x08\x2a\x10\x56\x20\xac\x41\x58\x82\xb4"
