"""Each chip's routes, curves and flags. They load only for the calls that need them."""
