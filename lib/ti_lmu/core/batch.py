"""Several changes as one: all of them reach the chip, or none."""

from micropython import const

from .. import core
from .lowering import lower_first
from .picture import RELEASED

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .picture import Picture

_VALUES = "paused", "steady", "plain", "found", "lost"
_CONTAINERS = "parts", "notes", "preludes", "wishes", "loans"


class Snapshot:
    """A picture's state, to go back to."""

    def __init__(self, picture: "Picture") -> None:
        self._picture = picture
        self._state = {name: getattr(picture, name) for name in _VALUES}
        for name in "wanted", "dirty", "before", "chain":
            self._state[name] = bytearray(getattr(picture, name))
        for name in _CONTAINERS:
            container = getattr(picture, name, None)
            self._state[name] = None if container is None else container.copy()

    def go_back(self) -> None:
        """Undo all that was staged since, and release the parts that were made."""
        picture = self._picture
        made = picture.parts
        for name, value in self._state.items():
            setattr(picture, name, value)
        known = list(picture.parts.values())
        for part in made.values():
            if part not in known:
                part._picture = RELEASED

    def retract(self) -> None:
        """Go back after a commit that failed. The next one undoes what reached the chip."""
        picture = self._picture
        dirty, paused, preludes = picture.dirty, picture.paused, picture.preludes
        lost = picture.lost
        self.go_back()
        for register, mask in enumerate(dirty):
            if mask:
                picture.doubt(register, mask)
        picture.paused |= paused
        picture.preludes.update(preludes)
        picture.lost, picture.plain = lost, False
        picture.find_witness()


def refuse_if_held(picture: "Picture", action: str) -> None:
    """Raise inside together(), for an action that cannot wait for the block's end."""
    if picture.held:
        raise core.errors.cannot_wait(action)


class Batch:
    """Holds writes back until the outermost block ends. An exception discards the block.

    Only the end state must be possible, so checks between lights wait in `picture.wishes`.
    """

    def __init__(self, picture: "Picture") -> None:
        self._picture = picture

    def __enter__(self) -> None:
        picture = self._picture
        if not picture.held:
            picture.wishes = {}
        self._snapshot = Snapshot(picture)
        picture.steady = 0
        picture.held += 1

    def __exit__(self, error: "type | None", *details: object) -> None:
        picture = self._picture
        try:
            if picture.held == 1 and not error:
                for check in list(picture.wishes.values()):
                    check()
                picture.preludes["lowering"] = lambda: lower_first(picture)
        except BaseException:
            self._snapshot.go_back()
            raise
        finally:
            picture.held -= 1
        if error:
            self._snapshot.go_back()
        else:
            picture.commit()


class Handout(Batch):
    """A batch that may make lights. If it fails, the caller never gets them, so it is undone."""

    def __enter__(self) -> None:
        self._known = len(self._picture.parts)
        super().__enter__()

    def __exit__(self, error: "type | None", *details: object) -> None:
        try:
            super().__exit__(error)
        except BaseException:
            if len(self._picture.parts) > self._known:
                self._snapshot.retract()
            raise
