"""Putting outputs on a bank and handing out its light. Borrowed: it does not stay in RAM."""

from micropython import const

from .settings import apply, encode, sharers
from .together import Together
from .units import check, choose

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


class Wiring:
    """Which bank drives each output of one kind of light, in the chip's picture."""

    def __init__(self, chip: "Any", kind: "Any") -> None:
        self.chip = chip
        self.kind = kind
        self.outputs = range(1, len(kind._ROUTES) // 4 + 1)

    def names(self, outputs: "Any") -> str:
        """Return outputs as they are named on the pins."""
        return "+".join(self.kind._PIN + str(output) for output in outputs)

    def lights(self) -> "list[Any]":
        """Return the lights of this kind that are claimed."""
        return [part for part in self.chip._claims.values() if type(part) is self.kind]

    def choices(self, output: int) -> "tuple[int, ...]":
        """Return the banks that can drive an output, in code order."""
        _, mask, first, second = self.kind._ROUTES[4 * output - 4 : 4 * output]
        if not mask:
            return (first,)
        return (0, 1, 2, 3) if mask & mask >> 1 else (first, second)

    def bank_of(self, output: int) -> int:
        """Return the bank that drives an output."""
        register, mask = self.kind._ROUTES[4 * output - 4 : 4 * output - 2]
        code = mask and (self.chip._wanted[register] & mask) // (mask & -mask)
        return self.choices(output)[code]

    def on_bank(self, bank: int) -> "list[int]":
        """Return the outputs that a bank drives."""
        return [output for output in self.outputs if self.bank_of(output) == bank]

    def enabled(self, bank: int) -> bool:
        """Tell whether a bank is on."""
        return bool(self.chip._wanted[self.chip._ENABLE] & self.kind._BITS[bank])

    def disable(self, bank: int) -> None:
        """Stage turning a bank off."""
        self.chip._stage(self.chip._ENABLE, self.kind._BITS[bank], 0)

    def move(self, output: int, bank: int) -> None:
        """Stage an output's move to a bank."""
        register, mask = self.kind._ROUTES[4 * output - 4 : 4 * output - 2]
        banks = self.kind._BITS[bank] | self.kind._BITS[self.bank_of(output)]
        self.chip._stage(register, mask, self.choices(output).index(bank) * (mask & -mask), banks)

    def fed(self, output: int) -> bool:
        """Tell whether an output is in the feedback loop of the boost or the pump."""
        register, bit = self.kind._FEEDBACK
        return bool(self.chip._wanted[register] & bit << output - 1)

    def feed(self, output: int, fed: bool) -> None:
        """Stage an output's feedback bit."""
        register, bit = self.kind._FEEDBACK
        bank = self.kind._BITS[self.bank_of(output)]
        self.chip._stage(register, bit << output - 1, 0xFF if fed else 0, bank)


def claim(
    chip: "Any", kind: "Any", outputs: "Any", max_current: float, mapping: str, settings: "Any"
) -> "Any":
    """Return the light of class `kind` for some outputs, with its settings applied."""
    wiring = Wiring(chip, kind)
    outputs = _check_outputs(wiring, outputs)
    external = settings.pop("external_supply", False)
    choose("external_supply", external, (False, True))
    with Together(chip):
        key = kind, outputs
        if key not in chip._claims:
            chip._claims[key] = kind(chip, _choose_bank(wiring, outputs), outputs)
        light = chip._claims[key]
        level = light._get_level(lambda register: chip._wanted[register])
        remapped = _set_mapping(wiring, light, mapping)
        _connect(wiring, light, external)
        # max_current first: where it has no register, it sets max_level for the others.
        light.max_current = max_current
        if remapped and level:
            light._stage_code(min(level, light._top))
        apply(light, settings.items())
    return light


def _check_outputs(wiring: Wiring, outputs: "Any") -> "tuple[int, ...]":
    name = wiring.kind._PIN + " number"
    if not outputs:
        raise ValueError("give at least one %s, 1 to %d" % (name, len(wiring.outputs)))
    for output in outputs:
        check(name, output, 1, len(wiring.outputs))
        if outputs.count(output) > 1:
            raise ValueError("%s is given twice" % wiring.names((output,)))
    outputs = tuple(sorted(outputs))
    for light in wiring.lights():
        if light._outputs != outputs and any(output in outputs for output in light._outputs):
            raise ValueError(
                "%s overlaps the light %s: claim the same outputs, or reset() first"
                % (wiring.names(outputs), wiring.names(light._outputs))
            )
    return outputs


def _choose_bank(wiring: Wiring, outputs: "tuple[int, ...]") -> int:
    names = wiring.names(outputs)
    if len(wiring.kind._BITS) == 1:  # the outputs have enable bits instead of banks
        if outputs[0] != 1:
            raise ValueError("%s cannot light without %s" % (names, wiring.names((1,))))
        return 0
    banks = [
        bank
        for bank in range(len(wiring.kind._BITS))
        if all(bank in wiring.choices(output) for output in outputs)
    ]
    if not banks:
        raise ValueError("%s cannot be one light: no bank reaches them all" % names)
    for output in wiring.outputs:
        choices = wiring.choices(output)
        if output not in outputs and len(choices) == 1 and choices[0] in banks:
            banks.remove(choices[0])
            if not banks:
                raise ValueError(
                    "%s cannot be one light without %s, which is fixed to their only common bank"
                    % (names, wiring.names((output,)))
                )
    claimed = [light._bank for light in wiring.lights()]
    banks = [bank for bank in banks if bank not in claimed]
    for bank in banks:  # after attaching, take over a running bank as it is
        if wiring.enabled(bank) and wiring.bank_of(outputs[0]) == bank:
            return bank
    for bank in banks:
        if not _busy(wiring, bank, outputs):
            wiring.disable(bank)
            return bank
    raise ValueError(
        "no bank is free for %s: all %d are in use, so make it part of another light"
        % (names, len(wiring.kind._BITS))
    )


def _busy(wiring: Wiring, bank: int, outputs: "tuple[int, ...]") -> bool:
    """Tell whether a bank lights outputs, other than these, for an earlier program."""
    return wiring.enabled(bank) and any(each not in outputs for each in wiring.on_bank(bank))


def _connect(wiring: Wiring, light: "Any", external: bool) -> None:
    """Put a light's outputs on its bank, and park all others on a bank that stays dark."""
    outputs, bank = light._outputs, light._bank
    if len(wiring.kind._BITS) == 1:
        if external:
            raise ValueError("external_supply must be False: this chip has no feedback enables")
        if light._sinks != outputs:
            light._sinks = outputs
        return
    for output in outputs:
        wiring.move(output, bank)
        wiring.feed(output, not external)
    claimed = [each._bank for each in wiring.lights()]
    for output in wiring.on_bank(bank):
        # A running light is not disturbed for the sake of an output that was parked on it.
        if output in outputs or (wiring.enabled(bank) and not wiring.fed(output)):
            continue
        wiring.feed(output, False)
        for spare in reversed(wiring.choices(output)):
            if spare not in claimed and not _busy(wiring, spare, ()):
                wiring.disable(spare)
                wiring.move(output, spare)
                break


def _set_mapping(wiring: Wiring, light: "Any", mapping: str) -> bool:
    """Stage a light's mapping, unless another light depends on it. Tell whether it changed."""
    field, chip = wiring.kind._mapping, wiring.chip
    change = encode(field, light, mapping)
    if light._mapping == mapping:
        return False
    claimed = [each._bank for each in wiring.lights()]
    for bank, bit in enumerate(light._BITS):
        in_use = bank in claimed or _busy(wiring, bank, light._outputs)
        if in_use and bank != light._bank and sharers(field, light) & bit:
            raise ValueError(
                "mapping %r conflicts with %s, which is %s: the chip has one mapping for both"
                % (mapping, wiring.names(wiring.on_bank(bank)), light._mapping)
            )
    chip._stage(*change)
    return True
