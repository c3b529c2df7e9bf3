"""Imports for code that runs seldom and need not stay in RAM."""

import sys


class Borrowed:
    """On a board, lets go of the `ti_lmu` modules that were first imported inside the block.

    A module that was imported before, by the program or by the driver, stays.
    """

    def __enter__(self) -> None:
        self._before = list(sys.modules)

    def __exit__(self, *exception: object) -> None:
        if sys.implementation.name != "cpython":
            for name in sorted(sys.modules, reverse=True):  # a module before its package
                if name not in self._before and name.startswith("ti_lmu."):
                    package, module = name.rsplit(".", 1)
                    setattr(sys.modules[package], module, None)
                    del sys.modules[name]
