"""`asyncio` on the virtual clock, with no network. A task that dies fails the run."""

from .checks import integer
from .cpu import CPU, FOREVER
from .inert import Inert

TYPE_CHECKING = False
if TYPE_CHECKING:
    from asyncio import AbstractEventLoop, Task
    from collections.abc import Coroutine
    from types import ModuleType

    Work = Coroutine[object, object, object]


def offline(asyncio: "ModuleType") -> "dict[str, object]":
    """Return what replaces asyncio's sockets and streams: nothing ever arrives."""

    class Stream:
        def __init__(self, *_: object) -> None:
            CPU.uses("stand-in asyncio's streams")

        async def read(self, *_: object) -> None:
            while True:
                await asyncio.sleep(3600)

        readline = readinto = readexactly = serve_forever = wait_closed = read

        async def drain(self, *_: object) -> None:
            await asyncio.sleep(0)

        awrite = __aexit__ = drain

        async def __aenter__(self) -> "Stream":
            return self

        write = close = Inert("")

    async def start_server(*_: object, **__: object) -> Stream:
        return Stream()

    async def open_connection(*_: object, **__: object) -> "tuple[Stream, Stream]":
        return Stream(), Stream()

    found: dict[str, object] = {"StreamReader": Stream, "StreamWriter": Stream}
    found.update(start_server=start_server, open_connection=open_connection)
    return found


def on_micropython(asyncio: "ModuleType") -> None:
    """Change MicroPython's own asyncio in place."""
    core = asyncio.core
    # The task queue stamps ready tasks with the real clock, which must lie in our past.
    ahead = __import__("time").ticks_ms() + 36_000_000
    poll = core.IOQueue.wait_io_event  # the class's, since new_event_loop() makes another queue

    def wait(queue: object, milliseconds: int) -> None:
        CPU.sleep(FOREVER if milliseconds < 0 else milliseconds / 1000, lightly=True)
        poll(queue, 0)  # for a ThreadSafeFlag

    log = core.Loop.default_exception_handler

    def handle(loop: object, context: "dict[str, object]") -> None:
        error = context["exception"]
        if context is core._exc_context and isinstance(error, Exception):  # it ended a task
            CPU.fail(error)
        log(loop, context)

    core.ticks = lambda: ahead + int(CPU.uptime() * 1000)
    core.IOQueue.wait_io_event = wait
    core.Loop.default_exception_handler = handle
    for name, member in offline(asyncio).items():
        setattr(asyncio, name, member)


def unheard_error(task: "Task[object]") -> "Exception | None":
    """Return what one of CPython's tasks raised, unless it was awaited or has a handler."""
    unseen = getattr(task, "_log_traceback", False) and not task.get_loop().get_exception_handler()
    error = task.exception() if unseen else None
    return error if isinstance(error, Exception) else None


def on_cpython(asyncio: "ModuleType") -> "dict[str, object]":
    """Return the members that make CPython's asyncio like MicroPython's, which has one loop."""
    loop: AbstractEventLoop = asyncio.new_event_loop()
    asyncio.set_event_loop(loop)

    def check(task: "Task[object]") -> None:
        error = unheard_error(task)
        if error:
            CPU.fail(error)

    def watched(loop: "AbstractEventLoop", work: "Work", **options: object) -> "Task[object]":
        task: Task[object] = asyncio.Task(work, loop=loop, **options)
        task.add_done_callback(lambda _: loop.call_later(0.001, check, task))
        return task

    loop.set_task_factory(watched)  # type: ignore[arg-type]
    return (
        offline(asyncio)
        | additions(asyncio)
        | {
            "run": lambda work, **_: loop.run_until_complete(work),
            "create_task": loop.create_task,
            "get_event_loop": lambda *_, **__: loop,
            "new_event_loop": lambda: loop,
        }
    )


def additions(asyncio: "ModuleType") -> "dict[str, object]":
    """Return what MicroPython's asyncio has, and CPython's lacks."""

    class ThreadSafeFlag(asyncio.Event):  # type: ignore[name-defined,misc]
        async def wait(self) -> None:
            await super().wait()
            self.clear()

    return {
        "sleep_ms": lambda ms: asyncio.sleep(integer(max(0, ms)) / 1000),
        "wait_for_ms": lambda work, ms: asyncio.wait_for(work, integer(ms) / 1000),
        "ThreadSafeFlag": ThreadSafeFlag,
    }
