"""Precomputed tables, one a module. Times are tuples; curves are big-endian 16-bit `bytes`."""
