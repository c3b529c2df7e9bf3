"""The datasheets' open and short tests. A chip's `self_test()` loads its own."""
