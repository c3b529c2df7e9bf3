"""The exponential mappings, one a module, as big-endian 16-bit `bytes`."""
