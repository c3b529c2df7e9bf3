"""MicroPython cannot make a module object, so `modules.py` imports this one again for each."""
