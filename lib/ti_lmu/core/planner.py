"""Finding a bank for a new light, and a place for the outputs that it displaces."""

from micropython import const

from .. import core

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .wiring import Wiring


def place(wiring: "Wiring", outputs: "tuple[int, ...]") -> int:
    """Stage some outputs onto a bank of their own, and return it.

    What an earlier program left running on them goes on, and so do the outputs that they leave.
    """
    banks = _candidates(wiring, outputs)
    if len(wiring.banks) == 1:  # the outputs have enable bits instead of routes
        return 0
    sources = running_banks(wiring, outputs)
    free = [bank for bank in banks if not (wiring.running(bank) and _others(wiring, bank, outputs))]
    source = sources[0] if sources else None
    if source in banks and not _companions(wiring, source, outputs):
        bank = source
    elif free:
        bank = free[0]
        if source is not None:
            _copy(wiring, source, bank)
    elif source in banks:
        bank = source
        for output in _companions(wiring, source, outputs):
            _move_out(wiring, output, source)
    else:
        raise core.errors.no_free_bank(wiring.names(outputs), len(wiring.banks))
    if bank != source:
        for output in _others(wiring, bank, outputs):
            _park(wiring, output, bank, outputs)
    for output in outputs:
        wiring.move(output, bank)
    for left in sources:
        if not wiring.on_bank(left):
            wiring.light(left)._stage_level(0)
    return bank


def running_banks(wiring: "Wiring", outputs: "tuple[int, ...]") -> "list[int]":
    """Return the bank of each output that an earlier program left running."""
    banks = [wiring.bank_of(output) for output in outputs]
    return [bank for bank in banks if wiring.running(bank) and not wiring.claimed(bank)]


def _candidates(wiring: "Wiring", outputs: "tuple[int, ...]") -> "list[int]":
    """Return the unclaimed banks that could drive just these outputs."""
    names = wiring.names(outputs)
    if len(wiring.banks) == 1:
        if outputs[0] != 1:
            raise core.errors.needs_first(names, wiring.names((1,)))
        return [0]
    banks = list(wiring.banks)
    for output in outputs:
        banks = [bank for bank in banks if bank in wiring.choices(output)]
    if not banks:
        raise core.errors.no_common_bank(names, "")
    for output in wiring.outputs:
        if output not in outputs and len(wiring.choices(output)) == 1:
            banks = [bank for bank in banks if bank not in wiring.choices(output)]
            if not banks:
                raise core.errors.no_common_bank(names, wiring.names((output,)))
    return [bank for bank in banks if not wiring.claimed(bank)]


def _others(wiring: "Wiring", bank: int, outputs: "tuple[int, ...]") -> "list[int]":
    return [output for output in wiring.on_bank(bank) if output not in outputs]


def _companions(wiring: "Wiring", bank: int, outputs: "tuple[int, ...]") -> "list[int]":
    """Return the other outputs that an earlier program meant to light with a bank.

    One outside the feedback loop is only a leftover if no bank was there to park it on.
    """

    def could_be_parked(output: int) -> bool:
        spares = [each for each in wiring.choices(output) if not wiring.in_use(each)]
        return any(not any(map(wiring.fed, wiring.on_bank(each))) for each in spares)

    others = _others(wiring, bank, outputs)
    return [output for output in others if wiring.fed(output) or could_be_parked(output)]


def _move_out(wiring: "Wiring", output: int, source: int) -> None:
    """Let a lit output go on as it is, on a bank of its own."""
    spares = [bank for bank in wiring.choices(output) if not wiring.in_use(bank)]
    if not spares:
        raise core.errors.no_free_bank(wiring.names((output,)), len(wiring.banks))
    _copy(wiring, source, spares[0])
    wiring.darken(source)
    wiring.move(output, spares[0])


def _park(wiring: "Wiring", output: int, bank: int, leaving: "tuple[int, ...]") -> None:
    """Take an unused output off a bank, to one that stays dark. If there is none, it stays."""
    wiring.unfeed(output)
    for spare in reversed(wiring.choices(output)):
        busy = wiring.running(spare) and _others(wiring, spare, leaving)
        if spare != bank and not wiring.claimed(spare) and not busy:
            wiring.picture.stage(wiring.picture.ENABLE, wiring.kind._BITS[spare], 0)
            wiring.move(output, spare)
            return


def _copy(wiring: "Wiring", source: int, bank: int) -> None:
    """Make a bank do what another does."""
    picture, kind = wiring.picture, wiring.kind
    old, new = wiring.light(source), wiring.light(bank)
    wiring.darken(bank)
    fields = core.settings.fields(kind) + [wiring.facts.mapping] + list(wiring.facts.fades)
    for field in fields:
        theirs, ours = core.codec.Setting(field, old), core.codec.Setting(field, new)  # type: ignore[misc]
        picture.stage(ours.register, ours.mask, theirs.code() * (ours.mask & -ours.mask))
    enable = picture.wanted[picture.ENABLE] | new._bit
    new._stage_level(old._read_code(picture.peek))
    woken = enable ^ picture.wanted[picture.ENABLE]  # a level wakes a chip, but a copy must not
    picture.stage(picture.ENABLE, new._bit | woken, enable)
    if kind._PATTERNS and picture.wanted[kind._PATTERNS] & kind._PATTERN_BITS[source]:
        engine = kind._ENGINE  # type: ignore[attr-defined]
        for offset in range(4):
            code = picture.wanted[engine + 0x10 * source + offset]
            picture.stage(engine + 0x10 * bank + offset, 0xFF, code)
        picture.stage(kind._PATTERNS, kind._PATTERN_BITS[bank], 0xFF)
    core.facts.of_chip(picture).carry_over(old, new)
    for register in core.table.registers(picture):  # nothing gets brighter, so a failure keeps it
        picture.before[register] = picture.wanted[register]
