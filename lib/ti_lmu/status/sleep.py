"""A status light on a sleeping chip: what may wake it, and what `wake()` is to bring back."""

from micropython import const

from ..core.transaction import assign

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import Status
    from .player import State


def sleep_on(status: "Status", top: "State | None", new: "State | None", now: int) -> bool:
    """Tell whether the chip stays asleep. Only a `new` state at the top, and a lit one, wakes it.

    If so, the register cache gets the `top` state; or dark, if that may be out of date by then.
    """
    device = status._light._device
    if top and top is new and status._scale and any(each.is_lit() for each in top.look.steps):
        assign(device, status, "_may_wake", True)
        assign(device, status, "_stale", True)
        return False
    if top and not _keeps(status, top, now):
        top = None
    outdated = status._stale or status._player or status._scale != status._shown_scale
    if outdated or top is not status._showing:
        control = device.cached(device.ENABLE)

        def stay_asleep() -> None:
            if device.sleep:
                assign(device, device.sleep, "asleep", True)
            else:  # a sleep mode of the chip's own is beside its enable bits
                device.stage(device.ENABLE, 0xFF ^ device.BANKS, control)

        status._begin(top, now, stay_asleep)
    return True


def _keeps(status: "Status", state: "State", now: int) -> bool:
    """Tell whether `wake()` can bring a state back as it is, however late that comes."""
    if state.ends is not None:
        return False
    return status._suits_chip(state, now) if state.look.repeats else state.is_still(now)
