"""Precomputed tables of big-endian 16-bit entries, one a module, loaded when first used."""
