"""Handing out a light in every case but the simplest: groups, settings, and after attaching."""

from micropython import const

from .. import core
from . import curves, facts, planner, sharing, table
from .batch import Handout
from .codec import Setting, choose
from .fields import FLAG, check
from .settings import apply, fields
from .wiring import Wiring

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import TypeVar

    from ..light import Light
    from .fields import Field, T
    from .picture import Picture

    Kind = TypeVar("Kind", bound=Light)


def claim(
    picture: "Picture",
    kind: "type[Kind]",
    outputs: "tuple[int, ...]",
    given: "Mapping[str, object]",
) -> "Kind":
    """Return the light of class `kind` for some outputs, with the `given` settings applied."""
    wiring = Wiring(picture, kind)
    outputs = _check_outputs(wiring, outputs)
    with Handout(picture):
        picture.plain = False
        settings: dict[str, object] = {"mapping": "exponential", "external_supply": False}
        settings["max_current"] = wiring.facts.current
        if not kind._PATTERNS:
            settings["pwm"] = False  # an indicator's is an ordinary setting, which stays
        if (kind, outputs[0]) not in picture.parts:
            _create(wiring, outputs, settings)
        light: Kind = picture.parts[kind, outputs[0]]  # type: ignore[assignment]
        settings.update(given)
        _configure(wiring, light, settings)
    return light


def _check_outputs(wiring: Wiring, outputs: "tuple[int, ...]") -> "tuple[int, ...]":
    pin, count = wiring.kind._PIN, len(wiring.outputs)
    if not outputs:
        raise core.errors.no_outputs(pin, count)
    outputs = tuple(sorted([check(pin + " number", output, 1, count) for output in outputs]))
    for output in outputs:
        if outputs.count(output) > 1:
            raise core.errors.given_twice(wiring.names((output,)))
        theirs = getattr(wiring.picture.parts.get((wiring.kind, output)), "_outputs", outputs)
        if theirs != outputs:
            raise core.errors.overlap(wiring.names(outputs), wiring.names(theirs))
    return outputs


def _create(wiring: Wiring, outputs: "tuple[int, ...]", defaults: "dict[str, object]") -> None:
    """Make a light. After attaching, what is running replaces the `defaults`."""
    picture, kind = wiring.picture, wiring.kind
    sources = planner.running_banks(wiring, outputs) if picture.found else []
    if picture.found:
        defaults["max_current"] = min([_found_limit(wiring, each, sources) for each in outputs])
    # The dark channels of a colour LED take after one that is running.
    siblings = [each for each in wiring.outputs if picture.notes.get("siblings", 0) >> each & 1]
    models = [bank for bank in map(wiring.bank_of, siblings) if wiring.running(bank)]
    if models and not sources:
        model, own = wiring.light(models[0]), wiring.light(wiring.bank_of(outputs[0]))
        defaults["mapping"] = curves.mapping(model).value()
        defaults["max_current"] = min(curves.full_scale(model), curves.full_scale(own))
    light = kind(picture, planner.place(wiring, outputs), outputs)
    if sources:
        del defaults["mapping"]
        defaults.pop("pwm", None)
        if len(sources) == len(outputs) and kind._FEEDBACK:
            del defaults["external_supply"]
    elif picture.found:
        _tidy(wiring, light)
        if _is_shared(wiring, light, wiring.facts.mapping):
            del defaults["mapping"]
    for output in outputs:
        picture.parts[kind, output] = light


def _found_limit(wiring: Wiring, output: int, sources: "list[int]") -> float:
    """Return the mA that a running output may take; for a dark one, the default at most."""
    picture, bank = wiring.picture, wiring.bank_of(output)
    if bank in sources:
        light, read = wiring.light(bank), picture.peek
        # Where no register holds the limit, the present current is all that is known to be safe.
        if wiring.facts.span[1]:
            return curves.current(light, light._read_code(read), read)
        return curves.full_scale(light, read)
    return min(wiring.found_limit(output), wiring.facts.current)


def _is_shared(wiring: Wiring, light: "Light", field: "Field[T]") -> bool:
    banks = sharing.sharers(field, light)
    return any(wiring.in_use(bank) for bank in banks if bank != light._bank)


def _tidy(wiring: Wiring, light: "Light") -> None:
    """Give a dark light, on a chip that someone else set up, what a reset would have given it."""
    picture = wiring.picture
    if picture.steady_banks() & light._bit:  # enabled at level 0, as Linux leaves all banks
        picture.stage(picture.ENABLE, light._bit, 0)
    for field in fields(wiring.kind):
        if field.name != "max_current" and not _is_shared(wiring, light, field):
            own = Setting(field, light)
            table.stage_start(picture, own.register, own.mask, field.static and light._bit)
    if light._FEEDBACK:
        register, bit = light._FEEDBACK
        mask = ((1 << len(wiring.outputs)) - 1) * bit
        untouched = table.entry(picture, register, table.RESET) & mask
        if (picture.found or b"")[register] & mask == untouched:
            for output in wiring.outputs:
                if output not in light._outputs and not wiring.in_use(wiring.bank_of(output)):
                    wiring.unfeed(output)
    facts.of_chip(picture).enable_flags(picture)


def _configure(wiring: Wiring, light: "Light", settings: "dict[str, object]") -> None:
    picture = wiring.picture
    code = light._read_code(picture.peek)
    if "mapping" in settings and _set_mapping(wiring, light, settings.pop("mapping")):
        light._stage_code(min(code, light._top))
        if wiring.facts.stepped:  # each mapping has its own register, so the level has moved
            picture.before[light._message[0]] = code
    if "external_supply" in settings:
        external = choose("external_supply", settings.pop("external_supply"), FLAG)
        if external and not light._FEEDBACK:
            raise core.errors.no_feedback()
        light._feed(not external)
    apply(light, settings)


def _set_mapping(wiring: Wiring, light: "Light", mapping: object) -> bool:
    """Stage a light's mapping, unless another light depends on it. Tell whether it changed."""
    field, setting = wiring.facts.mapping, curves.mapping(light)
    code = setting.encode(mapping)  # type: ignore[arg-type]

    def refusal(bank: int, theirs: int) -> Exception:
        names = wiring.names(wiring.on_bank(bank))
        return core.errors.mapping_conflict(names, "linear" if theirs else "exponential")

    sharing.ask(field, light, code, wiring.in_use, refusal)
    changed = code != setting.code()
    if changed:
        for bank in sharing.sharers(field, light):
            wiring.darken(bank)
        setting.stage(code)
    return changed
