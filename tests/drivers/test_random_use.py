"""A seeded state machine for each chip drives the public API against the simulator.

TI_LMU_LONG selects the long run.
"""

from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, Phase, note, seed, settings
from hypothesis import strategies as st
from hypothesis.internal.conjecture import providers
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from shipped import SEQUENCES, play
from support import BUSES, CHIPS, FLASH_CHIPS, Rig
from ti_lmu.status import Status, code, steady
from watch import (
    FEW_CODES,
    LONG,
    SILICON,
    SLACK,
    SLOW_HOST,
    Change,
    Sight,
    Watch,
    is_crisp,
    is_nearest,
    picture,
    serve,
    take_over,
    top_code,
)

OPERATIONS = 100_000 if LONG else 1500
CONFLICTS = "overlaps|conflict|no bank|cannot be one light|cannot light without|claim the same"

flags = st.booleans()
picks = st.integers(0, 11)
shares = st.sampled_from([0, 1]) | st.floats(0, 1)
limits = st.floats(5, 25)
mappings = st.sampled_from(["exponential"] * 3 + ["linear"])
ramps = st.sampled_from([0, 0, 0.26, 1, 4])
readings = st.sampled_from(list(SILICON.values())) | st.sets(st.sampled_from(SILICON["all"]))
host_times = st.sampled_from([0, SLOW_HOST])
LONGEST = 40  # s: no ramp here lasts as long, even on a slow clock


class Glitch(NamedTuple):
    """`count` transfers fail after `after` good ones. The program may then `repeat` the call."""

    after: int
    way: str
    count: int
    repeat: bool

    def arm(self, bus):
        if self.way in ("register refused", "value refused"):
            bus.refuse(self.after, acknowledged=self.way == "value refused", count=self.count)
        else:
            error = {"interrupted": Interrupted(), "no memory": MemoryError()}.get(self.way)
            bus.fail(self.after, arrived=self.way == "arrived", error=error, count=self.count)


class Interrupted(BaseException):
    """Like Ctrl-C, which pytest would take for its own."""


FAILURES = OSError, MemoryError, Interrupted
ways = st.sampled_from(
    ["lost", "arrived", "register refused", "value refused", "interrupted", "no memory"]
)
counts = st.sampled_from([1, 1, 2, 5, 1000])
glitches = st.sampled_from([None] * 3) | st.builds(Glitch, st.integers(0, 12), ways, counts, flags)
DEAD = Glitch(0, "lost", 1000, False)
# The chip takes these only while its strings, or its pump, are off.
STATIC = {
    "lm3633": {
        "ovp",
        "frequency",
        "auto_frequency",
        "charge_pump",
        "pwm_polarity",
        "pwm_zero_detect",
    },
    "lm3533": {"charge_pump"},
    "lm3639a": {"ovp", "frequency", "pwm_polarity"},
}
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

    @initialize(
        bus=st.sampled_from(BUSES),
        with_pin=flags,
        noise=st.integers(0, 99),
        start=picks,
        readings=readings,
        host_time=host_times,
    )
    def power_on(self, bus, with_pin, noise, start, readings, host_time):
        """Reset the chip; or attach to a fresh one, or to what another driver has left."""
        options = {"seed": noise, "readings": readings, "host_time": host_time}
        self.rig = Rig(self.name, bus, **options).__enter__()
        self.virtual = self.rig.chip
        self.pin = self.rig.pin(self.virtual.ENABLE_PIN) if with_pin else None
        self.cut_off = False
        self.hurried = set()  # pins that may have taken a fade's time, which ends with that fade
        self.outage = 0  # calls for which the bus stays dead
        self.unknown_until = 0  # ramps may run until then of which the driver cannot know
        self.forget()
        cases = [case for case in SEQUENCES if case.startswith(self.name)]
        if start < 6:
            self.chip = self.rig.start(enable=self.pin)
            return
        if with_pin:
            self.pin.on()
        self.rig.sleep(0.01)
        if start > 7:
            play(self.rig, cases[noise % len(cases)])
            self.tolerated |= {"tx_interrupt"}  # LG leaves the TX settings as they power up
            self.rig.sleep(2)
        self.attach_anew()

    def teardown(self):
        if hasattr(self, "rig"):
            self.rig.sleep(1)
            self.rig.__exit__()
            self.check_rules()

    def check_rules(self):
        """No datasheet rule is broken, except that a call may be cut off between LSB and MSB."""
        excused = "lsb_first" if self.cut_off else None
        broken = [each for each in self.virtual.violations if each.rule != excused]
        assert not broken, broken

    def forget(self):
        self.lights = {}  # by (kind, outputs)
        self.limits = {}  # by pin name: the mA that were last in force
        self.driven = set()  # pins whose current the sensor has a say in
        self.found = set()  # pins that an earlier program left lit
        self.leftovers = set()  # lit too, but outside the feedback loop
        self.owed = {}  # after a failed call: what each pin showed, or None if the call named it
        self.astray = set()  # pins with a level whose bare write arrived, but raised an error
        self.fades = {}  # by pin name: when its fade ends
        self.moves = {}  # by pin name: from and until when the driver may take it to be moving

    def pins(self, key):
        kind, outputs = key
        names = self.virtual.STRINGS if kind == "backlight" else self.virtual.SINGLES
        return [names[output - 1] for output in outputs]

    def pick(self, number, kind=None):
        keys = [key for key in self.lights if kind in (None, key[0])]
        return keys[number % len(keys)] if keys else None

    def attempt(self, action, glitch):
        """Run an action on a bus that may fail. Return whether it got through."""
        if self.outage and glitch is not False:
            self.outage, glitch = self.outage - 1, DEAD
        try:
            if glitch:
                glitch.arm(self.rig.bus)
            action()
            return True
        except FAILURES:
            assert glitch
            self.lose_track()
        finally:
            self.rig.bus.fail(-1)
        self.rig.sleep(0.003)
        if glitch.repeat:
            action()
        self.cut_off |= not glitch.repeat
        return glitch.repeat

    @property
    def now(self):
        return self.rig.clock.now

    def lose_track(self):
        self.unknown_until = self.now + LONGEST

    def is_tracked(self, time):
        """Tell whether the driver could know of every ramp that ran at a time."""
        return time >= self.unknown_until and not self.owed

    def moving_since(self, pin, time):
        since, until = self.moves.get(pin, (None, 0))
        return since if time < until else None

    def note_move(self, pin, began, seconds):
        """The driver allows an eighth more than a ramp's time, for a slow clock."""
        since = self.moving_since(pin, began)
        until = max(self.now + seconds * 1.13, self.moves.get(pin, (0, 0))[1])
        self.moves[pin] = began if since is None else since, until

    def note_moves(self, watch):
        for pin, led in self.virtual.leds.items():
            motion = led.drive[0]
            if not led.pattern and motion != watch.drives[pin][0]:
                seconds = getattr(motion, "seconds", 0)
                if seconds and "step-takes-share" in self.rig.readings:  # the driver cannot know
                    distance = abs(motion.target - motion.origin) or 1
                    seconds *= top_code(self.virtual, pin) / distance
                self.note_move(pin, watch.began, min(seconds, LONGEST))

    def is_moving(self, pins):
        leds = map(self.virtual.led, pins)
        return any(led.current != led.target and not led.pattern for led in leds)

    def call(
        self, action, *named, glitch=False, limit=None, dips=(), paces=(), fires=0, rails=False
    ):
        """Run one operation and check all that must hold. Return whether it succeeded.

        It may change the `named` lights and pins, briefly darken the pins `dips`, and change the
        pace of the ramps on the pins `paces`.
        """
        type(self).done += 1
        watch, start = Watch(self.virtual), self.rig.mark()
        pins = {pin for key in named for pin in ([key] if key in watch.before else self.pins(key))}
        asleep = self.name == "lm3630a" and self.virtual["sleep_cmd"]
        try:
            succeeded = self.attempt(action, glitch)
        except ValueError as error:
            assert any(word in str(error) for word in CONFLICTS.split("|")), error
            assert self.rig.bus.writes(start) == []
            return False
        finally:
            note(" ".join(f"{at:02X}={value:02X}" for at, value in self.rig.bus.writes(start)))
        ceilings = dict(self.limits)
        for pin in pins if limit is not None else ():
            ceilings[pin] = max(ceilings.get(pin, 0), limit)
            if succeeded:
                self.limits[pin] = limit
            elif pin in self.limits:  # a limit that the driver enforces may hold already
                self.limits[pin] = ceilings[pin]
        if asleep:
            pins |= set(watch.before)  # any level wakes both strings
        self.check_rules()
        assert watch.flashes == fires
        assert rails or self.owed or watch.rail_changes == []
        settled = not any(self.chip._device.dirty)
        for pin in watch.before:
            led = self.virtual.led(pin)
            if pin in self.limits:
                assert watch.stayed_below(pin, max(ceilings[pin], watch.spans[pin][1])), pin
                assert led.target <= self.limits[pin] * SLACK or not settled, pin
            if pin not in pins:
                self.check_bystander(watch, pin, pin in dips, settled)
                if pin not in dips and pin not in paces:
                    self.check_pace(watch, pin)
            if not settled:
                was = None if pin in pins else watch.before[pin]
                self.owed[pin] = was and self.owed.get(pin, was)
        self.note_moves(watch)
        if any(end > watch.began for end in self.fades.values()) or asleep:
            self.hurried |= {pin for pin in pins if self.is_moving([pin])}
        self.fades = {pin: end for pin, end in self.fades.items() if pin not in pins}
        if self.owed or self.is_moving(pins & self.driven | self.found):  # unclaimed, so unfollowed
            self.lose_track()
        if settled:
            self.owed = {}
        self.check_getters()
        return succeeded

    def check_bystander(self, watch, pin, may_dip, settled):
        """What a call did not name does not move. One that was cut off may leave it dark."""
        expected = self.owed.get(pin, watch.before[pin])
        if expected is None or self.moves_by_itself(pin):
            return
        if pin not in self.limits:
            assert self.has_no_dark_bank(pin) or watch.never_rose(pin), pin
            return
        ceiling = max(watch.spans[pin][1], expected[0] + 1e-6)
        if self.owed and self.moving_since(pin, watch.began):  # its supply may have been left off
            ceiling = max(ceiling, self.virtual.led(pin).peak(watch.began - LONGEST, watch.began))
        assert watch.stayed_below(pin, ceiling) or (may_dip and self.was_put_back(watch, pin)), pin
        assert may_dip or self.owed or watch.never_dipped(pin), pin
        assert not settled or picture(self.virtual)[pin] == expected, pin

    def was_put_back(self, watch, pin):
        """A light that was paused on its way comes back at about where it was."""
        since, led = self.moving_since(pin, watch.began), self.virtual.led(pin)
        if since is None:
            return False
        if "step-takes-share" in self.rig.readings:  # a clock cannot tell how far it has got
            return watch.stayed_below(pin, led.peak(since, watch.began))
        return watch.stayed_below(pin, watch.few_codes_above(pin))

    def check_pace(self, watch, pin):
        """A ramp that a call did not name keeps its course."""
        if not watch.ramp_ends(pin):
            self.hurried.discard(pin)
        now = {name: led.pattern for name, led in self.virtual.leds.items()}
        if pin in self.hurried or (self.name == "lm3633" and now != watch.patterns):
            return  # an LM3633's pattern has the last word on its group's ramps
        if watch.ramp_ends(pin) and pin in self.limits and self.is_tracked(watch.began):
            assert self.moves_by_itself(pin) or watch.went_on(pin), f"{pin} changed its pace"

    def moves_by_itself(self, pin):
        return pin.startswith("FLED") or pin in self.driven | self.astray

    def has_no_dark_bank(self, pin):
        return False

    def check_getters(self):
        for key, light in self.lights.items():
            pins = self.pins(key)
            assert self.owed or light.max_current <= self.limits[pins[0]] * SLACK
            for pin in set(pins) - self.driven if not self.owed else ():
                target = self.virtual.led(pin).target
                assert light.current == pytest.approx(target, rel=0.005, abs=0.001), pin

    def claim(self, kind, outputs, limit, mapping, glitch=None):
        key = kind, tuple(sorted(outputs))
        given = {"max_current": limit, "mapping": mapping}
        given = {name: value for name, value in given.items() if value}
        pins = self.pins(key)
        running = [pin for pin in pins if pin in self.found and key not in self.lights]
        watch, kept_as_it_is = Watch(self.virtual), not (given or self.owed)

        def action():
            self.lights[key] = getattr(self.chip, kind)(*outputs, **given)

        if not limit:  # the default, or what a running output has
            kept = [self.limits[pin] for pin in running]
            limit = max(kept) if kept else 20.2 if kind == "backlight" else 5
        if self.driven & set(pins):
            self.driven |= set(pins)
        others = self.virtual.STRINGS if self.name in FLASH_CHIPS else ()  # they share one level
        # Moving an output off a lit bank stops that bank for a moment on some chips.
        dips = self.virtual.leds if any(map(self.has_no_dark_bank, pins)) else self.found
        fades = dict(self.fades)
        succeeded = self.call(action, key, *others, glitch=glitch, limit=limit, dips=dips)
        self.fades = fades  # a claim does not end a fade
        if succeeded:
            self.found -= {*pins, *others}
        in_use = self.found | {pin for each in self.lights for pin in self.pins(each)}
        for pin in set(others) - in_use:
            self.limits.pop(pin, None)
        if succeeded:
            alike = len({watch.before[pin] for pin in pins}) == 1
            if running == pins and alike and kept_as_it_is and not self.driven & set(pins):
                assert all(picture(self.virtual)[pin] == watch.before[pin] for pin in pins)

    @rule(data=st.data(), limit=st.none() | limits, mapping=st.none() | mappings, glitch=glitches)
    def claim_backlight(self, data, limit, mapping, glitch):
        strings = st.sets(st.integers(1, len(self.virtual.STRINGS)), min_size=1)
        self.claim("backlight", data.draw(strings), limit, mapping, glitch)

    def set_light(self, key, how, share):
        light = self.lights[key]
        if how == "level":
            light.level = round(share * light.max_level)
        elif how == "brightness" or (how == "current" and self.owed):  # a limit may be on its way
            light.brightness = share
        elif how == "current":
            light.current = share * light.max_current
        else:
            getattr(light, how)()

    hows = st.sampled_from(["level", "level", "brightness", "current", "on", "off", "toggle"])

    @with_light
    @rule(pick=picks, how=hows, share=shares, glitch=glitches)
    def change_light(self, pick, how, share, glitch):
        key, before = self.pick(pick), picture(self.virtual)
        if not self.call(lambda: self.set_light(key, how, share), key, glitch=glitch):
            if not self.owed and picture(self.virtual) != before:
                self.astray |= set(self.pins(key))
            return
        self.driven -= set(self.pins(key))
        self.astray -= set(self.pins(key))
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
    @rule(pick=picks, share=shares, seconds=ramps, glitch=glitches)
    def fade(self, pick, share, seconds, glitch):
        key = self.pick(pick)
        light, pins, given = self.lights[key], self.pins(key), []
        sight = self.sight(key)
        change = Change(sight, self.moving_since(pins[0], self.now))
        alike = len({self.virtual.led(pin).drive for pin in pins}) == 1
        asleep = self.name == "lm3630a" and self.virtual["sleep_cmd"]
        alone = not any(self.moving_since(pin, self.now) for pin in set(self.moves) - set(pins))
        alone = alone and not self.driven  # the sensor needs the ramps as they are
        unsure = change.may_dip() and not alone  # a neighbour may have the start-up ramp
        if "step-takes-share" in self.rig.readings and not sight.led.target:
            unsure |= light._bank.is_on(light._device.cached)  # left enabled, so it is no start-up

        def action():
            given.append(light.fade(share, seconds))
            goes_on = change.moving and not self.rig.bus.writes(change.mark)  # the same fade again
            if self.is_tracked(change.began) and alike and not (unsure or self.driven & set(pins)):
                change.check_fade(given[0])
                low, high = change.origins()
                goal = sight.height(sight.led.target)
                moves = not low - FEW_CODES <= goal <= high + FEW_CODES
                # The LM3639A's slowest rate is too quick for a small step.
                locked = self.name == "lm3639a" and ((goal and high) or abs(goal - high) < 0.2)
                if seconds >= 1 and moves and alone and not (locked or asleep or goes_on):
                    assert is_nearest(self.name, seconds, given[0]), given

        if self.call(action, key, glitch=glitch):
            if change.pattern:  # at a phase that the driver cannot know
                self.lose_track()
            assert light.brightness == pytest.approx(share, abs=max(0.02, 1 / light.max_level))
            self.fades |= dict.fromkeys(pins, self.now + given[-1])
            self.hurried -= set(pins)
            for pin in pins:
                self.note_move(pin, change.began, given[-1])

    def sight(self, key):
        return Sight(self.rig, self.lights[key], self.virtual.led(self.pins(key)[0]))

    def regain_track(self):
        """Wait out the ramps that a failed call or an earlier program has left."""
        self.outage = 0
        if self.owed:
            self.upset("restore")
        if not self.is_tracked(self.now):
            self.wait(LONGEST)

    @with_light
    @rule(
        first=st.tuples(picks, shares, st.sampled_from([1, 4])),
        after=st.sampled_from([0.01, 0.3, 0.9, 2]),
        other=flags,
        how=st.just("fade") | hows,
        share=shares,
        seconds=ramps,
    )
    def interrupt_fade(self, first, after, other, how, share, seconds):
        """While a fade runs, change the same light or the next one."""
        self.regain_track()
        self.fade(*first, glitch=False)
        self.rig.sleep(after)
        if how == "fade":
            self.fade(first[0] + other, share, seconds, glitch=False)
        else:
            self.change_light(first[0] + other, how, share, glitch=False)

    @with_light
    @rule(
        pick=picks,
        below=st.sampled_from([steady(), steady(0.3), steady(0), code(2)]),
        after=st.sampled_from([0.1, 0.6, 0.9, 3]),
        n=st.integers(1, 4),
        timeout=st.none() | st.floats(1.7, 5),
    )
    def show_code(self, pick, below, after, n, timeout):
        """A code takes over from another look, which has ended by the time that the code does."""
        self.regain_track()
        if self.name in FLASH_CHIPS:
            self.rig.sleep(1.1)  # their backlight waits for a flash to end
        key = self.pick(pick)
        sight, status, start = self.sight(key), Status(self.lights[key]), self.rig.mark()
        status.add("below", 0, below)
        status.add("code", 1, code(n))
        assert self.rig.bus.writes(start) == []

        def switch():
            status.on("code") if timeout is None else status.show("code", timeout)

        def action():
            status.on("below")
            serve(self.rig, status, after)
            began = take_over(self.rig, sight.led, switch)
            status.off("below")
            # Either way there is time for a dark gap, and then for a whole group.
            serve(self.rig, status, 1.6 + 0.5 * n + (timeout + 1.5 if timeout else -0.1))
            groups = sight.led.blinks(began, self.now, gap=1)
            assert groups[:1] == [n] and (timeout is None or set(groups) == {n}), groups
            assert is_crisp(sight.led, began, self.now, sight.led.peak(began))
            assert sight.led.peak(began) == pytest.approx(sight.light.max_current, rel=0.005)
            assert status.showing == (None if timeout else "code")
            status.off("code")

        if self.call(action, key):
            self.driven -= set(self.pins(key))

    def user_timed(self):
        """The pins on which no fade runs."""
        return {pin for pin in self.virtual.leds if self.fades.get(pin, 0) <= self.now}

    @rule(calls=st.integers(1, 4))
    def lose_the_bus(self, calls):
        self.outage = calls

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
        paces = self.user_timed() if name.endswith("_time") else ()
        if self.is_moving(paces):  # it may take the new time, or keep the old
            self.lose_track()
        self.call(lambda: setattr(light, name, value), key, glitch=glitch, paces=paces)

    @rule(setting=picks, value=picks, glitch=glitches)
    def change_chip_setting(self, setting, value, glitch):
        names = [name for name in SETTINGS if hasattr(type(self.chip), name)]
        name = names[setting % len(names)]
        values = SETTINGS[name].get(self.name, [16, 24, 40]) if name == "ovp" else SETTINGS[name]
        value = values[value % len(values)]
        dips = self.virtual.leds if name in STATIC.get(self.name, ()) else ()
        if self.call(lambda: setattr(self.chip, name, value), glitch=glitch, dips=dips):
            assert getattr(self.chip, name) == value

    @rule(seconds=st.sampled_from([0.01, 0.3, 2, 20]))
    def wait(self, seconds):
        self.call(lambda: self.rig.sleep(seconds))

    @rule(glitch=glitches)
    def read_faults(self, glitch):
        self.call(self.assert_no_faults, glitch=glitch)

    def assert_no_faults(self):
        assert self.chip.faults() <= self.tolerated

    @rule(what=st.sampled_from(["restore", "brown_out", "attach", "anew", "self_test", "reset"]))
    def upset(self, what):
        everything = self.virtual.leds
        if what == "restore":
            self.call(self.chip.restore, dips=everything, rails=True)
        elif what == "brown_out":
            upset = self.virtual.brown_out, self.chip.restore
            self.call(lambda: [each() for each in upset], dips=everything, rails=True)
        elif what == "self_test" and hasattr(self.chip, "self_test") and not self.owed:
            before = picture(self.virtual)
            self.call(self.assert_healthy, *everything)
            for pin, now in picture(self.virtual).items():
                assert now == before[pin] or self.moves_by_itself(pin), pin
        elif what == "attach" and not self.owed:
            self.attach()
        elif what == "anew":
            self.attach_anew()
        elif what == "reset":
            self.forget()
            self.call(self.chip.reset, rails=True)
            if self.is_moving(everything):
                self.lose_track()

    @rule(seconds=st.sampled_from([0.01, 2]), glitch=glitches, waking=glitches)
    def nap(self, seconds, glitch, waking):
        """Sleep is dark, whatever the bus does on the way, and waking brings everything back."""
        self.regain_track()
        self.rig.sleep(1.1)  # for a flash to end
        before, rails = picture(self.virtual), dict(getattr(self.virtual, "rails", {}))
        was_asleep = self.chip.asleep

        def action():
            self.attempt(self.chip.sleep, glitch and glitch._replace(repeat=True))
            self.rig.sleep(seconds)
            assert self.chip.asleep
            assert not any(led.current for led in self.virtual.leds.values())
            assert not any(getattr(self.virtual, "rails", {}).values())
            if not was_asleep:
                self.attempt(self.chip.wake, waking and waking._replace(repeat=True))

        self.call(action, *self.virtual.leds, rails=True)
        assert getattr(self.virtual, "rails", {}) == rails
        for pin, now in picture(self.virtual).items():
            assert now == before[pin] or self.moves_by_itself(pin), pin

    def assert_healthy(self):
        pumped = getattr(self.chip, "charge_pump", None) not in ("1x", "off")
        # After attaching, a lit output outside the feedback loop may have a supply of its own.
        unfed = {pin for pin in self.virtual.leds if not self.is_fitted(pin)}
        unseen = {pin for pin in unfed if self.is_running(pin)}
        for pin, state in self.chip.self_test().items():
            expected = "ok" if pumped or pin.startswith("HV") else "untested"
            assert state == expected or (pin in unseen and state in ("ok", "untested")), pin

    def attach_anew(self):
        """A new program attaches, knowing nothing. It may group the outputs as it likes."""
        start, driven = self.rig.mark(), self.driven
        self.chip = self.rig.start(enable=self.pin, reset=False)
        assert self.rig.bus.writes(start) == []
        self.forget()
        self.driven = driven
        if self.is_moving(self.virtual.leds):
            self.lose_track()
        for pin, led in self.virtual.leds.items():
            if (self.is_running(pin) or pin in driven) and self.is_fitted(pin):
                self.found.add(pin)
                self.limits[pin] = self.full_scale(led)
            elif self.is_running(pin):
                self.leftovers.add(pin)
        self.call(lambda: None)

    def is_running(self, pin):
        return self.virtual.led(pin).target

    def is_fitted(self, pin):
        return not pin.startswith("FLED")

    def full_scale(self, led):
        return led.drive[1].scale

    def attach(self):
        """A new program claims what the old one had, and disturbs nothing that is lit."""
        claims = [
            (key, light.max_current, light.mapping, getattr(light, "pwm", None))
            for key, light in self.lights.items()
        ]
        watch, limits = Watch(self.virtual), self.limits
        self.attach_anew()
        for key, limit, mapping, pwm in claims:
            extra = {} if pwm is None else {"pwm": pwm}
            method = getattr(self.chip, key[0])
            self.lights[key] = method(*key[1], max_current=limit, mapping=mapping, **extra)
            self.limits |= {pin: limits[pin] for pin in self.pins(key)}
            self.found -= set(self.pins(key))
        assert picture(self.virtual) == watch.before
        self.call(lambda: None)


class Indicators(Backlights):
    def has_no_dark_bank(self, pin):
        """Tell whether lights in use take every bank that could drive an output."""
        bank_of = self.virtual._bank_of
        taken = {bank_of(self.pins(key)[0]) for key in self.lights}
        taken |= set(map(bank_of, self.found))
        if pin in self.leftovers:  # the earlier program's dark lights keep their banks too
            taken |= {bank_of(each) for each in self.virtual.leds if self.is_fitted(each)}
        return set("ab" if pin.startswith("HV") else self.banks_for(pin)) <= taken

    def is_fitted(self, pin):
        return self.virtual._fed(pin)

    def banks_for(self, pin):
        return ("c", "cd", "ce", "f", "fg", "fh")[int(pin[-1]) - 1]

    @rule(data=st.data(), limit=st.none() | limits, mapping=st.none() | mappings, glitch=glitches)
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

        # An LM3633's pattern takes over the run-time ramps of its group of three.
        group = (key[1][0] - 1) // 3 * 3
        paces = self.virtual.SINGLES[group : group + 3] if self.name == "lm3633" else ()
        # A program that was cut off as it changed the pump's gain leaves the pump off.
        if self.call(action, key, glitch=glitch, paces=paces) and self.chip.charge_pump != "off":
            for pin in self.pins(key):
                assert self.virtual.led(pin).period == pytest.approx(timings[-1].period)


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
        self.call(lambda: self.chip.light_sensor(20_000, 0.14, **settings))
        sensor = self.chip.light_sensor(20_000, 0.14)

        self.driven |= set(self.pins(key))

        def action():
            self.lights[key].follow(sensor, levels, algorithm)

        if self.call(action, key, glitch=glitch) and algorithm == "direct":
            self.rig.sleep(1)
            assert sensor.zone == self.virtual["als_zone"]  # as a program does after an interrupt
            target = self.virtual.led(self.pins(key)[0]).target
            assert self.lights[key].current == pytest.approx(target, rel=0.005, abs=0.001)


class Sleeping(Backlights):
    def is_running(self, pin):
        bank = "a" if pin == "LED1" or self.virtual["led2_on_a"] else "b"
        return self.virtual[f"led_{bank}_en"] and self.virtual[f"brightness_{bank}"]

    @rule(asleep=flags, glitch=glitches)
    def sleep_or_wake(self, asleep, glitch):
        action = self.chip.sleep if asleep else self.chip.wake
        if self.call(action, *self.virtual.leds, glitch=glitch):
            assert not (asleep and self.rig.lit())


class Flashing(Backlights):
    def forget(self):
        super().forget()
        self.flash = None

    def attach(self):
        self.rig.sleep(1.1)
        super().attach()

    def check_getters(self):
        super().check_getters()
        if self.flash and not self.owed:
            assert self.flash.max_current <= self.limits[self.virtual.SINGLES[0]] * SLACK
        if self.flash and not (self.flash.firing or self.owed):
            assert self.flash.torch == self.virtual.led(self.virtual.SINGLES[0]).current

    @rule(limit=st.floats(100, 750), glitch=glitches)
    def claim_flash(self, limit, glitch):
        def action():
            self.flash = self.chip.flash(*range(1, len(leds) + 1), max_current=limit)

        leds = self.virtual.SINGLES
        self.call(action, *leds, glitch=glitch, limit=limit)

    def milliamps(self, share, lowest, highest):
        return lowest + share * (min(highest, self.flash.max_current) - lowest)

    @with_flash
    @rule(on=flags, share=shares, glitch=glitches)
    def torch(self, on, share, glitch):
        current = on and self.milliamps(share, 28.2, 225)
        before = self.flash.torch
        if self.call(lambda: setattr(self.flash, "torch", current or 0), glitch=glitch):
            assert current - 28.2 < self.flash.torch <= current * 1.00001
        else:
            self.call(self.chip.restore, dips=self.virtual.leds, rails=True)
            assert self.flash.torch <= before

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
        if self.call(lambda: self.flash.arm(current, seconds), glitch=glitch):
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
    volts = st.none() | st.sampled_from([5, 5.5]) | st.floats(4, 6)

    def full_scale(self, led):
        return led.target * 1.0002 + 0.0005  # no register holds this chip's limit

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

        watch, before = Watch(self.virtual), dict(self.virtual.rails)
        plain = not (self.owed or self.virtual["ext_en"] or self.virtual["wake_up"])
        if (positive or negative) and self.call(action, glitch=glitch, rails=True):
            wanted = {"VPOS": positive or 0, "VNEG": -(negative or 0)}
            for rail, volts in watch.rail_changes if plain else ():
                unheld = control != "i2c" and not wanted[rail]  # its pin has the say
                assert unheld or volts == 0 or volts == pytest.approx(wanted[rail], abs=0.0251)
                unchanged = before[rail] == pytest.approx(wanted[rail], abs=0.02)
                assert not (unchanged and on and control == "i2c" and not glitch), rail
            if control == "i2c":
                expected = {rail: on * volts for rail, volts in wanted.items()}
                assert self.virtual.rails == pytest.approx(expected, abs=0.0251)

    @rule(pin=st.sampled_from(["LCM_EN1", "LCM_EN2"]), level=flags)
    def drive_bias_pin(self, pin, level):
        self.rig.sleep(0.002)
        self.call(lambda: self.virtual.set_pin(pin, level), rails=True)


MACHINES = dict(zip(CHIPS, (Indicators, Sensing, Sleeping, Biasing, Flashing), strict=True))


@pytest.mark.parametrize("name", CHIPS)
def test_random_use(name, record_property, monkeypatch):
    if hasattr(providers, "_get_local_constants"):  # or each edit of the source is a new seed
        monkeypatch.setattr(providers, "_get_local_constants", providers.Constants)
    machine = type(name.upper(), (MACHINES[name],), {"name": name, "done": 0})
    options = settings(
        max_examples=50 if LONG else 10,  # small batches stop nearer to OPERATIONS
        stateful_step_count=80,
        deadline=None,
        database=None,
        phases=[Phase.generate],  # shrinking takes minutes, and the steps are printed anyway
        suppress_health_check=list(HealthCheck),
    )
    batch = 0
    while machine.done < OPERATIONS:
        run_state_machine_as_test(seed(batch)(machine), settings=options)
        batch += 1
    record_property("cases", machine.done)
