"""The firmware's side of the simulator. It runs on CPython and on MicroPython alike."""
