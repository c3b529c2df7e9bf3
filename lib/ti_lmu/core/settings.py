"""A part's settings as a whole: keywords, and the list of its fields."""

from micropython import const

from .. import core
from .fields import Field

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Mapping

    from .fields import Part


def apply(part: "Part", settings: "Mapping[str, object]") -> None:
    """Assign keywords to a part, refusing names that are not its settings."""
    # MicroPython does not keep the order of keywords. The limit goes first, as it bounds levels.
    for name in sorted(settings, key=lambda name: (name != "max_current", name)):
        if name[0] == "_" or not isinstance(getattr(type(part), name, None), (Field, property)):
            raise core.errors.no_setting(part, name)
        setattr(part, name, settings[name])


def stage(chip: "Part", settings: "Mapping[str, object]") -> None:
    """Stage a constructor's keywords and write nothing. None means the default."""
    chip._picture.held += 1
    try:
        apply(chip, {name: value for name, value in settings.items() if value is not None})
    finally:
        chip._picture.held -= 1


def fields(kind: type) -> "list[Field[object]]":
    """Return the fields of a class."""
    members = [getattr(kind, name, None) for name in sorted(dir(kind))]
    return [member for member in members if isinstance(member, Field)]
