"""Lending a test's own process the board's modules and its clock."""

import asyncio
import importlib.abc
import importlib.machinery
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from .board import Board
from .guest import inert, modules, tasks, virtual_time
from .guest.cpu import CPU, Processor
from .guest.cpython import SHORT_NAMES, Patch, clock_patches

if TYPE_CHECKING:
    from .bench import Bench

_MISSING = object()
# These are libraries of the PC as well, which a test may need.
_LEFT_ALONE = {"requests", "serial", "usb", "adafruit_blinka", "adafruit_pixelbuf"}
_LEFT_ALONE |= sys.stdlib_module_names
_of_the_pc: set[str] = set()  # loaded modules that are known not to be firmware


@cache
def _board_modules(is_pico: bool = False) -> dict[str, ModuleType]:
    found = modules.inert_modules(inert.NAMES) | modules.modelled(is_pico)
    for name in SHORT_NAMES.split():
        found.setdefault("u" + name, importlib.import_module(name))
    found["utime"] = modules.overlay(sys.modules["time"], virtual_time.DATES)
    return {name: each for name, each in found.items() if name.split(".")[0] not in _LEFT_ALONE}


@cache
def _is_installed(file: str | None) -> bool:
    """Tell whether a file is a package's, such as Blinka's, and not a mock of the user's."""
    return bool(file and {"site-packages", "dist-packages"} & set(Path(file).parts))


class _Finder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Gives the board's modules, except for those of which the user has their own."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        if name not in _board_modules() and not _is_within_a_stand_in(name):
            return None
        theirs = importlib.machinery.PathFinder.find_spec(name, path)
        if theirs and theirs.origin and not _is_installed(theirs.origin):
            return None
        return importlib.machinery.ModuleSpec(name, self)

    def exec_module(self, module: ModuleType) -> None:
        name, known = module.__name__, _board_modules(CPU.is_pico)
        if name not in known:
            known[name] = modules.stand_in(name)
        sys.modules[name] = known[name]


def _is_within_a_stand_in(name: str) -> bool:
    package = name.partition(".")[0]
    return package in inert.NAMES and sys.modules.get(package) is _board_modules(CPU.is_pico).get(
        package, _MISSING
    )


def _firmware_namespaces() -> Iterator[dict[str, object]]:
    """Yield the names of each module that could run on a board: the user's, or Adafruit's."""
    for name in sys.modules.keys() - _of_the_pc:
        names, package = getattr(sys.modules.get(name), "__dict__", {}), name.partition(".")[0]
        is_a_tool = _is_installed(names.get("__file__")) and not package.startswith("adafruit_")
        if is_a_tool or package == __package__ or package in sys.stdlib_module_names:
            _of_the_pc.add(name)
        elif names.get("__file__"):
            yield names


def _rebind(swaps: Iterable[tuple[object, object]]) -> None:
    """Swap functions that the firmware's modules hold, as after `from time import sleep`."""
    by_identity = {id(old): new for old, new in swaps}
    for names in _firmware_namespaces():
        if not by_identity.keys().isdisjoint(map(id, names.values())):
            names.update({k: by_identity[id(v)] for k, v in names.items() if id(v) in by_identity})


@cache
def _asyncio_patches() -> list[Patch]:
    return [(asyncio, name, member) for name, member in tasks.additions(asyncio).items()]


def _task_patch(made: list[asyncio.Task[object]]) -> Patch:
    """Return what keeps each task that any event loop makes."""
    real: Callable[..., asyncio.Task[object]] = asyncio.BaseEventLoop.create_task

    def create_task(*arguments: object, **options: object) -> asyncio.Task[object]:
        made.append(real(*arguments, **options))
        return made[-1]

    return asyncio.BaseEventLoop, "create_task", create_task


def _check_tasks(made: Iterable[asyncio.Task[object]]) -> None:
    """Raise if a task has died and nothing has heard of it."""
    for task in made:
        if error := tasks.unheard_error(task):
            raise RuntimeError(f"a task raised {error!r}") from error


@contextmanager
def hosting(bench: "Bench") -> Iterator[Callable[[float], None]]:
    """Put a bench's board in place. Yield a function that sleeps with its handlers running."""
    state, finder = dict(vars(CPU)), _Finder()
    made: list[asyncio.Task[object]] = []
    patches = [*clock_patches(), *_asyncio_patches(), _task_patch(made)]
    before = [(owner, name, vars(owner).get(name, _MISSING)) for owner, name, _ in patches]
    loaded = {name: sys.modules[name] for name in _board_modules() if name in sys.modules}
    hidden = {
        name for name, each in loaded.items() if _is_installed(getattr(each, "__file__", None))
    }
    for name in hidden:
        del sys.modules[name]
    for owner, name, value in patches:
        setattr(owner, name, value)
    swaps = [
        (old, new)
        for (owner, _, old), (_, _, new) in zip(before, patches, strict=True)
        if owner is time and old is not _MISSING
    ]
    _rebind(swaps)
    sys.meta_path.insert(0, finder)
    vars(CPU).update(vars(Processor(Board(bench), bench.board)))

    def sleep(seconds: float) -> None:
        (CPU.sleep if seconds and CPU.link.now == bench.clock.now else bench.clock.advance)(seconds)

    try:
        yield sleep
        _check_tasks(made)
    finally:
        vars(CPU).update(state)
        sys.meta_path.remove(finder)
        _rebind((new, old) for old, new in swaps)
        for owner, name, value in before:
            delattr(owner, name) if value is _MISSING else setattr(owner, name, value)
        for name, ours in _board_modules(bench.board == "pico").items():
            if sys.modules.get(name) is ours:
                del sys.modules[name]
        sys.modules.update(loaded)
