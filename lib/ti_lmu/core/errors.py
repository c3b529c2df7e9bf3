"""The wording of every error. It loads when the first one is raised."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .picture import Picture

_EIO = const(5)
_EBUSY = const(16)


def must_be(name: str, what: str, value: object) -> ValueError:
    """A value of the wrong form."""
    return ValueError("%s must be %s, not %r" % (name, what, value))


def out_of_range(
    name: str, value: object, low: float, high: float, unit: str, is_number: bool
) -> Exception:
    """A number outside its range, or no number at all."""
    text = "%s must be %g to %g %s, not %r" % (name, low, high, unit or "(an integer)", value)
    return ValueError(text) if is_number else TypeError(text)


def not_a_choice(name: str, value: object, choices: "Sequence[object]") -> ValueError:
    """A value that is none of a setting's choices."""
    listed = [repr(each) for at, each in enumerate(choices) if choices.index(each) == at]
    return must_be(name, "one of " + ", ".join(listed), value)


def no_setting(part: object, name: str) -> TypeError:
    """A misspelt keyword."""
    return TypeError("%s has no setting %r" % (type(part).__name__, name))


def wrong_type(name: str, what: str, value: object) -> TypeError:
    """An object of the wrong kind."""
    return TypeError(str(must_be(name, what, value)))


# The chip and its bus


def no_bus(i2c: object) -> TypeError:
    """Something that is no I2C bus."""
    return wrong_type("i2c", "a machine.I2C or a busio.I2C", i2c)


def no_pin(pin: object) -> TypeError:
    """Something that is no pin."""
    return TypeError("enable must be an output Pin or DigitalInOut, not %r" % (pin,))


def wrong_address(address: object, addresses: "Sequence[int]") -> ValueError:
    """An address that the chip cannot have."""
    legal = " or ".join([hex(each) for each in addresses])
    given = hex(address) if type(address) is int else repr(address)
    return ValueError("address must be %s (7 bits, without R/W), not %s" % (legal, given))


def bus_locked() -> OSError:
    """A bus that other code does not let go of."""
    return OSError(_EBUSY, "the I2C bus is locked: call i2c.unlock() after i2c.try_lock()")


def no_chip(picture: "Picture", error: OSError) -> OSError:
    """The first transfer failed."""
    errno = error.args[0] if error.args and isinstance(error.args[0], int) else _EIO
    if errno == _EBUSY:
        return bus_locked()
    return OSError(
        errno,
        "no %s answers at 0x%02x: check its supply, that its enable pin is high, "
        "and SDA, SCL and their pull-ups" % (picture.NAME, picture.address),
    )


def other_chip(revision: int) -> RuntimeError:
    """Another vendor's chip at the LM3632A's address."""
    return RuntimeError("the chip at 0x11 is no LM3632A: revision 0x%02x" % revision)


def released() -> ValueError:
    """An object whose chip has moved on."""
    return ValueError("used after deinit(), reset() or a failed together(): create it again")


def cannot_wait(action: str) -> RuntimeError:
    """An action that cannot wait for the end of a block."""
    return RuntimeError(action + " cannot be used inside together()")


def other_task() -> RuntimeError:
    """Two tasks whose blocks would mix."""
    return RuntimeError("another task is inside together(): do not await inside the block")


# Outputs and banks


def no_outputs(pin: str, count: int) -> ValueError:
    """A light of no outputs."""
    return ValueError("give at least one %s number, 1 to %d" % (pin, count))


def given_twice(name: str) -> ValueError:
    """An output that is named twice."""
    return ValueError(name + " is given twice")


def overlap(names: str, others: str) -> ValueError:
    """An output that belongs to another light."""
    return ValueError(
        "%s overlaps the light %s: ask for the same outputs, or reset() first" % (names, others)
    )


def needs_first(names: str, first: str) -> ValueError:
    """An output that has no enable of its own."""
    return ValueError("%s cannot light without %s" % (names, first))


def no_common_bank(names: str, fixed: str) -> ValueError:
    """Outputs that share no bank, or only one that another output is `fixed` to."""
    if fixed:
        return ValueError(
            "%s cannot be one light without %s, which is fixed to their only common bank"
            % (names, fixed)
        )
    return ValueError(names + " cannot be one light: no bank reaches them all")


def no_free_bank(names: str, count: int) -> ValueError:
    """One light too many."""
    return ValueError(
        "no bank is free for %s: all %d are in use, so make it part of another light"
        % (names, count)
    )


def no_feedback() -> ValueError:
    """An external supply on a chip that cannot have one."""
    return ValueError("external_supply must be False: this chip has no feedback enables")


# Settings that several lights share


def mapping_conflict(others: str, theirs: str) -> ValueError:
    """Two mappings where the chip has one."""
    return ValueError(
        "mapping %r conflicts with %s, which is %s: the chip has one mapping for both"
        % ("linear" if theirs == "exponential" else "exponential", others, theirs)
    )


def fade_conflict(name: str, sharers: str) -> ValueError:
    """Two fade times where the chip has one."""
    return ValueError(
        "%s conflicts with a running pattern: %s share one rise and one fall time" % (name, sharers)
    )


def mapper_conflict() -> ValueError:
    """Three sets of levels where the chip has two."""
    return ValueError(
        "levels conflict with another light's: the second backlight and the indicators have "
        "two mappers between them, so give the same levels and algorithm as that light"
    )


# Patterns, flash, rails and status lights


def low_too_high(low: float, brightness: float) -> ValueError:
    """A pattern that is upside down."""
    return ValueError("low must be 0 to brightness (%g), not %g" % (brightness, low))


def pattern_ended() -> ValueError:
    """A change to a pattern that runs no more."""
    return ValueError("the pattern has ended: start another with blink() or pulse()")


def above_limit(name: str, lowest: float) -> ValueError:
    """A flash LED that is too weak for the chip's lowest step."""
    return ValueError("%s starts at %g mA, above max_current" % (name, lowest))


def boundaries_overlap(boundaries: object) -> ValueError:
    """Light zones that are out of order."""
    return ValueError("boundaries must rise from 0 to 2 V without overlap, not %r" % (boundaries,))


def no_rails() -> ValueError:
    """A bias supply with neither rail."""
    return ValueError("give positive (4 to 6 V), negative (-6 to -4 V) or both")


def cannot_show(state: str, light: object, reason: object) -> ValueError:
    """A look that is beyond a light."""
    return ValueError("%s cannot show the state %r: %s" % (type(light).__name__, state, reason))
