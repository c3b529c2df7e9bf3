"""The drivers' internals. `core.name` loads that module when it is first used, and it stays."""

import os
import sys

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import attach as attach
    from . import busio_bus as busio_bus
    from . import claims as claims
    from . import codec as codec
    from . import counted as counted
    from . import curves as curves
    from . import describe as describe
    from . import errors as errors
    from . import facts as facts
    from . import fades as fades
    from . import faults as faults
    from . import mappers as mappers
    from . import memory_bus as memory_bus
    from . import numbers as numbers
    from . import pin as pin
    from . import rails as rails
    from . import recovery as recovery
    from . import settings as settings
    from . import sharing as sharing
    from . import table as table
    from . import zones as zones
else:

    def __getattr__(name: str) -> object:
        if name[0] == "_":
            raise AttributeError(name)
        return __import__(__name__ + "." + name, None, None, ("",))

    # A board finds a library in "/" by a relative path, which os.chdir() would break.
    # CPython's paths are lists, and those of frozen modules begin with a dot.
    if isinstance(__path__, str) and __path__[0] not in "/.":
        __path__ = os.getcwd().rstrip("/") + "/" + __path__
        sys.modules["ti_lmu"].__path__ = __path__[: -len("/core")]
