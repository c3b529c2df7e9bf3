"""LM3633, LM3533: ramps in ticks of 2.048 ms. LM3639A: step times in ticks of 32 us."""

# Written by tools/make_tables.py.
TABLE = (
    1, 128, 256, 512, 1024, 2048, 4096, 8192,
    16384, 20480, 24576, 28672, 32768, 40960, 49152, 57344,
)  # fmt: skip
