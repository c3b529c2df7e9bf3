"""The frame of every self-test: reset, test, reset, restore."""

from micropython import const

from ..core import curves, facts, table
from ..core.batch import Snapshot, refuse_if_held
from ..core.wiring import Wiring

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..core.picture import Picture
    from ..light import Light

_TEST_CURRENT = 20.2  # mA, as in the datasheets' procedures
_RANKS = ("ok", "untested", "unequal", "short", "open")  # a later one outranks an earlier


class Trial:
    """Lends the chip to a test, and gives it back as it was, whatever happens.

    `boost` lists the registers and bits that the test must keep, such as the OVP.
    """

    def __init__(self, picture: "Picture", *boost: "tuple[int, int]") -> None:
        refuse_if_held(picture, "self_test()")
        self._picture = picture
        self._results: dict[str, str] = {}
        picture.commit()
        facts.of_chip(picture).collect_flags(picture)  # a reset would clear them
        for register in table.registers(picture):  # pick up what others wrote behind our back
            if register in facts.of_chip(picture).flags:
                picture.wanted[register] = picture.read(register) & 0x01
            elif register not in picture.BLIND:
                picture.wanted[register] = picture.read(register)
        self._boost = [(register, mask, picture.wanted[register]) for register, mask in boost]

    def __enter__(self) -> "Trial":
        self._snapshot, self._flags = Snapshot(self._picture), self._picture.flags
        self._picture.parts = {}  # so that the user's parts are not released
        return self

    def __exit__(self, *exception: object) -> None:
        self._snapshot.go_back()
        self._picture.flags = self._flags
        try:
            self._give_back()
        except BaseException:  # only a reset ends a test mode, so do not give up at once
            self._give_back()
            raise

    def _give_back(self) -> None:
        self._picture.doubt_all(True)
        self._picture.wipe()
        self._picture.commit()

    def survey(self, kind: "type[Light]") -> "tuple[float, list[int]]":
        """Return the mA to test one kind of output at, and those on an external supply.

        The current is the datasheet's, or the lowest limit that this program or an earlier one set.
        Call it before the trial is entered.
        """
        picture = self._picture
        wiring = Wiring(picture, kind)
        limits, external = [_TEST_CURRENT], []
        for output in wiring.outputs:
            bank = wiring.bank_of(output)
            claimed = (kind, output) in picture.parts
            if claimed:
                limits.append(curves.full_scale(wiring.light(bank)))
            elif picture.found:
                limits.append(wiring.found_limit(output))
            in_use = claimed or (wiring.running(bank) and not wiring.claimed(bank))
            if kind._FEEDBACK and in_use and not wiring.fed(output):
                external.append(output)
        return min(limits), external

    def start_over(self) -> None:
        """Reset the chip to its boost settings and nothing else, with no output in use."""
        picture = self._picture
        picture.blank()
        for register, mask, bits in self._boost:
            picture.stage(register, mask, bits)
        picture.wipe()
        picture.commit()

    def record(self, name: str, state: str) -> None:
        """Note what a test found for an output. A fault outranks a pass."""
        self._results[name] = max(self._results.get(name, "ok"), state, key=_RANKS.index)

    def report(self) -> "dict[str, str]":
        """Return the results, and keep the faults among them for `faults()`."""
        bad = [(name, state) for name, state in self._results.items() if state in _RANKS[2:]]
        self._picture.findings = tuple([("%s_%s" % each).lower() for each in bad])
        return self._results
