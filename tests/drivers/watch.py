"""Judges what a virtual chip's outputs did at every instant of one call."""

SLACK = 1.00001


def span(led):
    """The least and the most mA that an LED passes through if nothing disturbs it."""
    motion, curve = led.drive
    if led.pattern:
        return curve.current(motion.low), curve.current(motion.high)
    return min(led.current, led.target), max(led.current, led.target)


def picture(chip):
    """Each output's mA, and the times and levels of its pattern."""
    return {
        name: (round(led.target, 6), led.pattern and led.pattern[1:])
        for name, led in chip.leds.items()
    }


class Watch:
    """Made before a call, and asked after it."""

    def __init__(self, chip):
        self.chip, self.began = chip, chip.clock.now
        self.before = picture(chip)
        self.spans = {name: span(led) for name, led in chip.leds.items()}
        self.patterns = {name: led.pattern for name, led in chip.leds.items()}
        self._flashes = len(getattr(chip, "flashes", ()))
        self._switches = len(getattr(chip, "rail_log", ()))

    @property
    def flashes(self):
        return len(getattr(self.chip, "flashes", ())) - self._flashes

    @property
    def rail_changes(self):
        return [entry[1:] for entry in getattr(self.chip, "rail_log", ())[self._switches :]]

    def stayed_below(self, pin, milliamps):
        return self.chip.led(pin).peak(self.began) <= milliamps * SLACK

    def never_rose(self, pin):
        return self.stayed_below(pin, self.spans[pin][1])

    def never_dipped(self, pin):
        led = self.chip.led(pin)
        restarted = led.pattern != self.patterns[pin]
        return not restarted and led.extremes(self.began)[0] * SLACK >= self.spans[pin][0]
