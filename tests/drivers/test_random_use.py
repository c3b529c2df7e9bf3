"""A seeded state machine for each chip drives the public API against the simulator.

TI_LMU_LONG selects the long run.
"""

import os

import pytest
from hypothesis import HealthCheck, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from support import BUSES, CHIPS, Rig

OPERATIONS = 100_000 if os.environ.get("TI_LMU_LONG") else 1500
CONFLICTS = "overlaps|conflict|no bank|cannot be one light|cannot light without|claim the same"

flags = st.booleans()
picks = st.integers(0, 11)
shares = st.sampled_from([0, 1]) | st.floats(0, 1)
limits = st.floats(5, 25)
mappings = st.sampled_from(["exponential"] * 3 + ["linear"])
ramps = st.sampled_from([0, 0, 0.26, 1, 4])
# Most calls succeed; some meet a bus error first, and are repeated.
glitches = st.sampled_from([None] * 3) | st.tuples(st.integers(0, 12), flags)
SETTINGS = {
    "ovp": {"lm3632a": [18, 22, 29]},
    "frequency": [500_000, 1_000_000],
    "pwm_polarity": ["low", "high"],
    "auto_frequency": [False, True],
    "pwm_zero_detect": [False, True],
    "charge_pump": ["auto", "1x", "2x"],
    "slow_start": [False, True],
    "ovp_shutdown": [False, True],
}
LIGHT_SETTINGS = dict.fromkeys(
    ["startup_time", "shutdown_time", "ramp_up_time", "ramp_down_time"], (0, 0.26, 1, 4)
) | {"pwm": (False, True), "dither": (False, True), "ramp": ("shared", "startup", "off")}

with_light = precondition(lambda self: self.lights)
with_indicator = precondition(lambda self: self.pick(0, "indicator"))
with_flash = precondition(lambda self: self.flash)


class Backlights(RuleBasedStateMachine):
    """What all five chips have."""

    name: str
    done = 0
    tolerated = frozenset()

    @initialize(bus=st.sampled_from(BUSES), with_pin=flags, noise=st.integers(0, 99))
    def power_on(self, bus, with_pin, noise):
        self.rig = Rig(self.name, bus, seed=noise).__enter__()
        self.virtual = self.rig.chip
        self.pin = self.rig.pin(self.virtual.ENABLE_PIN) if with_pin else None
        self.chip = self.rig.start(enable=self.pin)
        self.forget()

    def teardown(self):
        if hasattr(self, "rig"):
            self.rig.sleep(1)
            self.rig.__exit__()
            assert self.virtual.violations == []

    def forget(self):
        self.lights = {}  # by (kind, outputs)
        self.limits = {}  # by pin name
        self.driven = set()  # lights whose current the sensor has a say in
        self.attached_with = set()

    def pins(self, key):
        kind, outputs = key
        names = self.virtual.STRINGS if kind == "backlight" else self.virtual.SINGLES
        return [names[output - 1] for output in outputs]

    def pick(self, number, kind=None):
        keys = [key for key in self.lights if kind in (None, key[0])]
        return keys[number % len(keys)] if keys else None

    def picture(self):
        return {
            name: (round(led.target, 6), led.pattern and led.pattern[1:])
            for name, led in self.virtual.leds.items()
        }

    def call(self, action, *addressed, glitch=None, limit=None, fires=0, everything=False):
        """Run one operation and check all that must hold. Return whether it was accepted."""
        type(self).done += 1
        rig, before, began, start = self.rig, self.picture(), self.rig.clock.now, self.rig.mark()
        flashes = len(getattr(self.virtual, "flashes", ()))
        asleep = self.name == "lm3630a" and self.virtual["sleep_cmd"]
        pins = [pin for key in addressed for pin in ([key] if key in before else self.pins(key))]
        if glitch:
            rig.bus.fail(glitch[0], arrived=glitch[1])
        try:
            try:
                action()
            except OSError:
                rig.sleep(0.003)
                action()
        except ValueError as error:
            assert any(word in str(error) for word in CONFLICTS.split("|")), error
            assert rig.bus.writes(start) == []
            return False
        finally:
            rig.bus.fail(-1)
        ceilings = dict(self.limits)
        if limit is not None:
            self.limits |= dict.fromkeys(pins, limit)
        assert self.virtual.violations == []
        assert len(getattr(self.virtual, "flashes", ())) == flashes + fires
        for pin, now in self.picture().items():
            led = self.virtual.led(pin)
            if pin in self.limits:
                assert led.target <= self.limits[pin] * 1.00001, pin
                highest = max(self.limits[pin], ceilings.get(pin, 25), led.current_at(began))
                assert everything or led.peak(began) <= highest * 1.00001, pin
                if not (everything or asleep or pin in pins or self.moves_by_itself(pin)):
                    assert now == before[pin], pin
            elif not self.has_no_dark_bank(pin) and pin not in self.attached_with:
                assert led.target == 0, pin
        self.check_getters()
        return True

    def moves_by_itself(self, pin):
        return pin.startswith("FLED") or any(pin in self.pins(key) for key in self.driven)

    def has_no_dark_bank(self, pin):
        return False

    def check_getters(self):
        for key, light in self.lights.items():
            assert light.max_current <= self.limits[self.pins(key)[0]] * 1.00001
            if key not in self.driven:
                for pin in self.pins(key):
                    target = self.virtual.led(pin).target
                    assert light.current == pytest.approx(target, rel=0.005, abs=0.001), pin

    def claim(self, kind, outputs, limit, mapping, glitch=None):
        key = kind, tuple(sorted(outputs))

        def action():
            method = getattr(self.chip, kind)
            self.lights[key] = method(*outputs, max_current=limit, mapping=mapping)

        self.call(action, key, glitch=glitch, limit=limit)

    @rule(data=st.data(), limit=limits, mapping=mappings, glitch=glitches)
    def claim_backlight(self, data, limit, mapping, glitch):
        strings = st.sets(st.integers(1, len(self.virtual.STRINGS)), min_size=1)
        self.claim("backlight", data.draw(strings), limit, mapping, glitch)

    def set_light(self, key, how, share):
        light = self.lights[key]
        if how == "level":
            light.level = round(share * light.max_level)
        elif how == "brightness":
            light.brightness = share
        elif how == "current":
            light.current = share * light.max_current
        else:
            getattr(light, how)()
        self.driven.discard(key)

    hows = st.sampled_from(["level", "level", "brightness", "current", "on", "off"])

    @with_light
    @rule(pick=picks, how=hows, share=shares, glitch=glitches)
    def change_light(self, pick, how, share, glitch):
        key = self.pick(pick)
        self.call(lambda: self.set_light(key, how, share), key, glitch=glitch)
        light = self.lights[key]
        if how == "level":
            assert light.level == round(share * light.max_level)
        assert not any(self.virtual.led(pin).pattern for pin in self.pins(key))

    @with_light
    @rule(changes=st.lists(st.tuples(picks, hows, shares), min_size=1, max_size=3), glitch=glitches)
    def change_together(self, changes, glitch):
        def action():
            with self.chip.together():
                for pick, how, share in changes:
                    self.set_light(self.pick(pick), how, share)

        self.call(action, *[self.pick(change[0]) for change in changes], glitch=glitch)

    @with_light
    @rule(pick=picks, limit=limits, glitch=glitches)
    def change_limit(self, pick, limit, glitch):
        key = self.pick(pick)
        light = self.lights[key]
        self.call(lambda: setattr(light, "max_current", limit), key, glitch=glitch, limit=limit)

    @with_light
    @rule(pick=picks, setting=picks, value=picks, glitch=glitches)
    def change_light_setting(self, pick, setting, value, glitch):
        key = self.pick(pick)
        light = self.lights[key]
        names = [name for name in LIGHT_SETTINGS if hasattr(type(light), name)]
        name = names[setting % len(names)]
        value = LIGHT_SETTINGS[name][value % len(LIGHT_SETTINGS[name])]
        self.call(lambda: setattr(light, name, value), key, glitch=glitch)

    @rule(setting=picks, value=picks, glitch=glitches)
    def change_chip_setting(self, setting, value, glitch):
        names = [name for name in SETTINGS if hasattr(type(self.chip), name)]
        name = names[setting % len(names)]
        values = SETTINGS[name].get(self.name, [16, 24, 40]) if name == "ovp" else SETTINGS[name]
        value = values[value % len(values)]
        self.call(lambda: setattr(self.chip, name, value), glitch=glitch)
        assert getattr(self.chip, name) == value

    @rule(seconds=st.sampled_from([0.01, 0.3, 2, 20]))
    def wait(self, seconds):
        self.call(lambda: self.rig.sleep(seconds))

    @rule(glitch=glitches)
    def read_faults(self, glitch):
        self.call(self.assert_no_faults, glitch=glitch)

    def assert_no_faults(self):
        assert self.chip.faults() <= self.tolerated

    @rule(what=st.sampled_from(["restore", "brown_out", "attach", "self_test", "reset"]))
    def upset(self, what):
        if what == "restore":
            self.call(self.chip.restore)
        elif what == "brown_out":
            self.call(lambda: (self.virtual.brown_out(), self.chip.restore()))
        elif what == "self_test" and hasattr(self.chip, "self_test"):
            before = self.picture()
            self.call(self.assert_healthy, everything=True)
            for pin, now in self.picture().items():
                assert now == before[pin] or self.moves_by_itself(pin), pin
        elif what == "attach":
            self.attach()
        elif what == "reset":
            self.forget()
            self.call(self.chip.reset)

    def assert_healthy(self):
        assert set(self.chip.self_test().values()) == {"ok"}

    def attach(self):
        """A new program claims what the old one had, and disturbs nothing that is lit."""
        claims = [
            (key, light.max_current, light.mapping, getattr(light, "pwm", None))
            for key, light in self.lights.items()
        ]
        start, before = self.rig.mark(), self.picture()
        self.chip = self.rig.start(enable=self.pin, reset=False)
        assert self.rig.bus.writes(start) == []
        for key, limit, mapping, pwm in claims:
            extra = {} if pwm is None else {"pwm": pwm}
            method = getattr(self.chip, key[0])
            self.lights[key] = method(*key[1], max_current=limit, mapping=mapping, **extra)
        assert self.picture() == before
        self.call(lambda: None)


class Indicators(Backlights):
    def has_no_dark_bank(self, pin):
        """Tell whether claimed lights take every bank that could drive an output."""
        bank_of = self.virtual._bank_of
        taken = {bank_of(self.pins(key)[0]) for key in self.lights}
        return set("ab" if pin.startswith("HV") else self.banks_for(pin)) <= taken

    def banks_for(self, pin):
        return ("c", "cd", "ce", "f", "fg", "fh")[int(pin[-1]) - 1]

    @rule(data=st.data(), limit=limits, mapping=mappings, glitch=glitches)
    def claim_indicator(self, data, limit, mapping, glitch):
        numbers = st.integers(1, len(self.virtual.SINGLES))
        leds = data.draw(st.sets(numbers, min_size=1, max_size=1) | st.sets(numbers, min_size=1))
        self.claim("indicator", leds, limit, mapping, glitch)

    times = st.tuples(st.floats(0, 9.7), st.floats(0, 76), ramps, ramps)

    @with_indicator
    @rule(pick=picks, times=times, high=st.floats(0.01, 1), low=shares, glitch=glitches)
    def blink(self, pick, times, high, low, glitch):
        key = self.pick(pick, "indicator")
        timings = []

        def action():
            timings.append(self.lights[key].blink(*times, brightness=high, low=low * high))
            self.driven.discard(key)

        if self.call(action, key, glitch=glitch):
            for pin in self.pins(key):
                assert self.virtual.led(pin).period == pytest.approx(timings[0].period)


class Sensing(Indicators):
    def banks_for(self, pin):
        return "cdef"

    @rule(volts=st.floats(0, 2))
    def change_the_light(self, volts):
        self.call(lambda: self.virtual.set_light(volts))

    @with_light
    @rule(
        pick=picks,
        levels=st.sampled_from([(0, 60, 120, 180, 255), (255, 9, 0, 0, 0), (7, 7, 7, 7, 7)]),
        algorithm=st.sampled_from(["direct", "up_only", "down_delay"]),
        settings=st.sampled_from([{}, {"interrupt": True}, {"interrupt": False}]),
        glitch=glitches,
    )
    def follow(self, pick, levels, algorithm, settings, glitch):
        key = self.pick(pick)
        sensor = self.chip.light_sensor(20_000, 0.14, **settings)

        def action():
            self.lights[key].follow(sensor, levels, algorithm)
            self.driven.add(key)

        if self.call(action, key, glitch=glitch) and algorithm == "direct":
            self.rig.sleep(1)
            assert sensor.zone == self.virtual["als_zone"]  # as a program does after an interrupt
            target = self.virtual.led(self.pins(key)[0]).target
            assert self.lights[key].current == pytest.approx(target, rel=0.005, abs=0.001)


class Sleeping(Backlights):
    @rule(asleep=flags, glitch=glitches)
    def sleep_or_wake(self, asleep, glitch):
        self.call(self.chip.sleep if asleep else self.chip.wake, glitch=glitch, everything=True)
        assert not (asleep and self.rig.lit())


class Flashing(Backlights):
    def forget(self):
        super().forget()
        self.flash = None

    def attach(self):
        self.rig.sleep(1.1)
        self.attached_with |= set(self.virtual.SINGLES)
        self.flash = None
        super().attach()

    def check_getters(self):
        super().check_getters()
        if self.flash and not self.flash.firing:
            assert self.flash.torch == self.virtual.led(self.virtual.SINGLES[0]).current

    @rule(limit=st.floats(100, 750), glitch=glitches)
    def claim_flash(self, limit, glitch):
        def action():
            self.flash = self.chip.flash(*range(1, len(leds) + 1), max_current=limit)

        leds = self.virtual.SINGLES
        self.call(action, *leds, glitch=glitch, limit=limit)

    def milliamps(self, share, lowest, highest):
        return lowest + share * (min(highest, self.limits[self.virtual.SINGLES[0]]) - lowest)

    @with_flash
    @rule(on=flags, share=shares, glitch=glitches)
    def torch(self, on, share, glitch):
        current = on and self.milliamps(share, 28.2, 225)
        self.call(lambda: setattr(self.flash, "torch", current or 0), glitch=glitch)
        assert current - 28.2 < self.flash.torch <= current * 1.00001

    @with_flash
    @rule(share=shares, seconds=st.floats(0.032, 1.024))
    def fire(self, share, seconds):
        current = self.milliamps(share, 100, 750)
        self.call(lambda: self.flash.fire(current, seconds), fires=1)
        assert current - 100 < self.virtual.flashes[-1].current <= current * 1.00001

    @with_flash
    @rule(share=shares, seconds=st.floats(0.032, 1.024), glitch=glitches)
    def arm(self, share, seconds, glitch):
        current = self.milliamps(share, 100, 750)
        self.call(lambda: self.flash.arm(current, seconds), glitch=glitch)
        assert self.flash.armed

    @rule()
    def pulse_strobe(self):
        def action():
            self.virtual.set_pin("STROBE", True)
            self.rig.sleep(0.01)
            self.virtual.set_pin("STROBE", False)

        self.call(action, fires=self.virtual["flash_en"] and self.virtual["strobe_en"])

    @with_flash
    @rule(setting=st.sampled_from([("tx", True), ("current_limit", 1900), ("vin_threshold", 3)]))
    def change_flash_setting(self, setting):
        self.call(lambda: setattr(self.flash, *setting))


class Biasing(Flashing):
    tolerated = frozenset({"vneg_ovp"})  # when a pin starts VNEG, the driver cannot discount it
    volts = st.none() | st.floats(4, 6)

    @rule(
        positive=volts,
        negative=volts,
        control=st.sampled_from(["i2c", "pins", "wake"]),
        on=flags,
        glitch=glitches,
    )
    def bias(self, positive, negative, control, on, glitch):
        def action():
            rails = self.chip.bias(positive, negative and -negative, control=control)
            rails.on() if on else rails.off()

        if positive or negative:
            self.call(action, glitch=glitch)
            if control == "i2c":
                expected = {"VPOS": on * (positive or 0), "VNEG": on * -(negative or 0)}
                assert self.virtual.rails == pytest.approx(expected, abs=0.0251)

    @rule(pin=st.sampled_from(["LCM_EN1", "LCM_EN2"]), level=flags)
    def drive_bias_pin(self, pin, level):
        self.rig.sleep(0.002)
        self.call(lambda: self.virtual.set_pin(pin, level))


MACHINES = dict(zip(CHIPS, (Indicators, Sensing, Sleeping, Biasing, Flashing), strict=True))


@pytest.mark.parametrize("name", CHIPS)
def test_random_use(name, record_property):
    machine = type(name.upper(), (MACHINES[name],), {"name": name, "done": 0})
    options = settings(
        max_examples=50,
        stateful_step_count=80,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    batch = 0
    while machine.done < OPERATIONS:
        run_state_machine_as_test(seed(batch)(machine), settings=options)
        batch += 1
    record_property("cases", machine.done)
