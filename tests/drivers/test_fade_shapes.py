"""What a person sees of a fade and after it, under each reading and on a slow host."""

import pytest

from support import INDICATOR_CHIPS, ROOT, blocks
from watch import (
    FEW_CODES,
    INDICATORS,
    LIGHTS,
    QUICK,
    SILICON,
    SLOW_HOST,
    Change,
    Scene,
    Sight,
    Watch,
    between,
    everywhere,
    is_nearest,
)

# A chip, and the kinds of two lights that share ramps on it
PAIRS = [(name, "backlight", "backlight") for name in ("lm3633", "lm3533", "lm3630a")]
PAIRS += [(name, "indicator", "indicator") for name in INDICATOR_CHIPS]
PAIRS += [("lm3533", "backlight", "indicator")]
# From dark, up, down and to dark: each has a ramp of its own on most chips.
WAYS = (0, 1), (0.2, 1), (1, 0.2), (1, 0)
RAMPS = "startup_time", "ramp_up_time", "ramp_down_time", "shutdown_time"


def fade(sight, brightness, time, since=None):
    """Start a fade and judge its course. Return its seconds, or None if its rate is locked."""
    rig, change = sight.rig, Change(sight, since)
    seconds = sight.light.fade(brightness, time)
    transfers = rig.mark() - change.mark
    assert rig.clock.now - change.began < 0.016 + transfers * (rig.host_time + 0.0001)
    top = sight.height(sight.light.max_current)
    assert sight.height(sight.led.target) == pytest.approx(brightness * top, abs=0.015)
    change.check_fade(seconds)
    locked = rig.name == "lm3639a" and brightness and change.origins()[1]
    return None if locked else seconds


def fade_in_time(sight, brightness, time, since=None):
    """The same, for a fade that nothing keeps from taking the chip's nearest time."""
    seconds = fade(sight, brightness, time, since)
    assert seconds is None or is_nearest(sight.rig.name, time, seconds), seconds


def at_once(sight, brightness):
    change = Change(sight)
    if brightness in (0, 1):
        sight.light.on() if brightness else sight.light.off()
    else:
        sight.light.brightness = brightness
    assert bool(sight.led.target) == bool(brightness)
    assert sight.rig.clock.now - change.began < 0.05
    change.check_quick()


def ramps_of(light):
    return [name for name in RAMPS if hasattr(type(light), name)]


@everywhere()
def test_a_fade_goes_evenly_from_rest_to_its_goal(case, make_rig):
    scene = Scene(make_rig, case)
    for mapping in "exponential", "linear":
        sight = scene.claim(mapping=mapping)
        scene.rest(sight, 1)
        for brightness, time in (0, 2), (0.8, 2), (0.9, 1), (0.3, 4), (0, 1):
            fade_in_time(sight, brightness, time)
            scene.rig.sleep(40)


@everywhere(INDICATORS)
def test_a_colours_three_leds_fade_as_one(case, make_rig):
    scene = Scene(make_rig, case)
    rgb = scene.chip.rgb(1, 2, 3)
    sights = [Sight(scene.rig, rgb, scene.rig.chip.indicator(led)) for led in (1, 2, 3)]
    rgb.on()
    scene.rig.sleep(1)
    for brightness, time, wait in (0, 2, 3), (1, 2, 3), (0.3, 1, 3), (0, 4, 1), (1, 2, 3):
        changes = [Change(sight) for sight in sights]
        seconds = rgb.fade(brightness, time)
        assert is_nearest(scene.name, time, seconds)
        for change in changes:
            change.check_fade(seconds)
        for moment in between(scene.now + QUICK, scene.now + seconds):
            heights = [sight.at(moment) for sight in sights]
            assert max(heights) - min(heights) < 0.01
        scene.rig.sleep(wait)


@everywhere(INDICATORS)
@pytest.mark.parametrize("look", ["blink", "pulse"])
def test_a_fade_takes_over_from_a_pattern(look, case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    for brightness in 0.5, 0:
        for phase in 0.7, 1.5:
            getattr(sight.light, look)(1, 1)
            scene.rig.sleep(phase)
            fade_in_time(sight, brightness, 2)
            assert sight.led.pattern is None
            scene.rig.sleep(3)
            scene.rest(sight, 0)


# The brightness at rest; the first fade; the seconds until the second; the second
INTERRUPTIONS = {
    "turned down": [(0, (1, 8), 2, (0, 1)), (0.2, (1, 8), 2, (0.1, 1))],
    "turned up": [(1, (0, 4), 0.5, (1, 2)), (1, (0.1, 8), 3, (0.9, 1))],
    "same goal": [(0, (1, 8), 1, (1, 1)), (1, (0, 8), 1, (0, 1))],
}


@everywhere()
@pytest.mark.parametrize("how", INTERRUPTIONS)
def test_an_interrupted_fade_goes_on_from_where_it_is(how, case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    for start, first, wait, second in INTERRUPTIONS[how]:
        scene.rest(sight, start)
        since = scene.now if (start and first[0]) or scene.name == "lm3632a" else None
        sight.light.fade(*first)
        scene.rig.sleep(wait)
        fade_in_time(sight, *second, since)
        scene.rig.sleep(40)


@everywhere()
@pytest.mark.parametrize("waits_for", ["the time returned", "the time asked"])
def test_fades_in_a_row_each_take_their_time(waits_for, case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    for brightness in 1, 0, 1, 0, 1:
        change = Change(sight)
        seconds = sight.light.fade(brightness, 2)
        assert is_nearest(scene.name, 2, seconds)
        change.check_fade(seconds)
        scene.rig.sleep(seconds if waits_for == "the time returned" else 2)


@everywhere()
def test_the_same_fade_a_second_later_ends_when_the_first_was_to(case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    end = sight.light.fade(1, 8) + scene.now
    scene.rig.sleep(1)
    change = Change(sight, scene.now - 1)
    seconds = sight.light.fade(1, 8)
    assert scene.now + seconds == pytest.approx(end, abs=0.02)
    change.check_fade(seconds)


@everywhere()
@pytest.mark.parametrize(("start", "goal"), WAYS)
def test_a_fade_that_a_loop_repeats_goes_on_as_it_is(start, goal, case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim(ramp_up_time=1, ramp_down_time=1)  # or the LM3639A would jump
    scene.rest(sight, start)
    scene.rig.sleep(2)
    left = fade(sight, goal, 1) or sight.light.fade(goal, 1)
    end, mark = scene.now + left, scene.rig.mark()
    while scene.now < end - 0.03:
        assert sight.light.fade(goal, 1) == pytest.approx(end - scene.now, abs=0.015)
        scene.rig.sleep(0.01)
    assert scene.rig.bus.writes(mark) == []


@everywhere([light for light in LIGHTS if light[0] in INDICATOR_CHIPS])
def test_a_loop_may_repeat_the_fade_of_a_colour_or_a_white_light(case, make_rig):
    scene = Scene(make_rig, case)
    light = scene.chip.rgb(1, 2, 3) if scene.kinds == ["indicator"] else scene.chip.white(1, 2)
    light.on()
    for goal in 0, 0.3, 1:
        end = scene.now + light.fade(goal, 1) + 0.02
        while scene.now < end:
            light.fade(goal, 1)
            scene.rig.sleep(0.01)
        leds = scene.rig.chip.leds.values()
        assert [led.current for led in leds] == [led.target for led in leds]
        assert bool(scene.rig.lit()) == bool(goal)


@everywhere()
@pytest.mark.parametrize("pause", [0.002, 0.02])
def test_the_driver_keeps_track_of_a_light_that_follows_a_knob(pause, case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim(ramp_down_time=2)
    scene.rest(sight, 1)
    began = scene.now
    while scene.now < began + 1.5:
        sight.light.fade(1 - (scene.now - began) / 2, 1)
        scene.rig.sleep(pause)
    fade(sight, 0, 8, began)
    scene.rig.sleep(0.1)
    fade(sight, 0, 1, began)  # this puts the light back where the driver takes it to be


@everywhere([("lm3639a", "backlight")])
@pytest.mark.parametrize(("start", "goal", "wait"), [(1, 0, 0.5), (0, 0.8, 1), (0, 0.8, 9)])
def test_a_locked_rate_leaves_no_gap_before_a_plain_change(start, goal, wait, case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim(ramp_up_time=1, ramp_down_time=1)
    scene.rest(sight, start)
    scene.rig.sleep(2)
    sight.light.fade(goal, 4)
    scene.rig.sleep(wait)
    before, began = sight.at(scene.now), scene.now
    sight.light.on()
    assert scene.now - began < 0.02
    assert sight.extremes(scene.now + QUICK, scene.now + 2)[0] >= before
    assert sight.led.current_at(scene.now + 1.05) == pytest.approx(19, rel=0.01)


@everywhere()
def test_a_slow_way_down_starts_from_a_level_that_was_just_set(case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    setattr(sight.light, ramps_of(sight.light)[-1], 2)
    scene.rest(sight, 1)
    scene.rest(sight, 0)
    scene.rig.sleep(3)
    sight.light.on()
    sight.light.off()
    scene.rig.sleep(0.01)
    assert scene.name == "lm3632a" or sight.at(scene.now) > 0.95  # its way up is as slow
    fade(sight, 0, 1, scene.now - 0.01)


@everywhere()
def test_a_plain_change_ends_a_fade_at_once(case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    for start, goal, then in (0, 1, 0), (0, 1, 1), (1, 0, 1), (1, 0, 0), (0.2, 1, 0.5):
        scene.rest(sight, start)
        sight.light.fade(goal, 8)
        scene.rig.sleep(2)
        at_once(sight, then)


@everywhere([("lm3533", "backlight"), ("lm3533", "indicator")])
def test_a_fade_takes_over_from_the_sensor(case, make_rig):
    scene = Scene(make_rig, case)
    sight, sensor = scene.claim(), scene.chip.light_sensor(20_000, 0.14)
    for level, brightness in (0, 1), (100, 1), (200, 0):
        sight.light.follow(sensor, (level,) * 5)
        scene.rig.sleep(2)
        fade_in_time(sight, brightness, 4)
        scene.rig.sleep(5)


@everywhere([("lm3630a", "backlight")])
def test_a_light_that_pwm_dims_wakes_without_a_flash(case, make_rig):
    scene = Scene(make_rig, case)
    scene.rig.chip.set_pwm(0.25, 20_000)
    sight = scene.claim(pwm=True)
    for wake in sight.light.on, scene.chip.wake:
        wake()
        scene.rig.sleep(1)
        assert sight.led.peak() == sight.led.current == pytest.approx(20 * 0.25)
        scene.chip.sleep()
        scene.rig.sleep(1)


def shares_a_ramp(scene, start, goal):
    """The LM3633's lights have their own start-up and shutdown times, which backlights borrow."""
    return scene.name != "lm3633" or bool(start and goal and scene.kinds[0] == "indicator")


@everywhere(PAIRS)
def test_two_fades_in_one_block_give_their_true_times(case, make_rig):
    scene = Scene(make_rig, case)
    sights = scene.claim(1), scene.claim(2)
    for start, goal in WAYS:
        for sight in sights:
            scene.rest(sight, start)
        changes = [Change(sight) for sight in sights]
        with scene.chip.together():
            times = sights[0].light.fade(goal, 1), sights[1].light.fade(goal, 8)
        for change, seconds in zip(changes, times, strict=True):
            change.check_fade(seconds)
        assert is_nearest(scene.name, 1, times[0])
        assert is_nearest(scene.name, 1 if shares_a_ramp(scene, start, goal) else 8, times[1])
        scene.rig.sleep(10)


@everywhere(PAIRS)
def test_a_second_fade_leaves_the_first_its_pace(case, make_rig):
    scene = Scene(make_rig, case)
    first, second = scene.claim(1), scene.claim(2)
    for start, goal in WAYS:
        scene.rest(first, start)
        scene.rest(second, start)
        first.light.fade(goal, 8)
        scene.rig.sleep(1)
        watch = Watch(scene.rig.chip)
        seconds = fade(second, goal, 1)
        assert watch.went_on(first.led.name)
        assert is_nearest(scene.name, 8 if shares_a_ramp(scene, start, goal) else 1, seconds)
        scene.rig.sleep(10)


@everywhere(PAIRS)
def test_a_fade_goes_on_while_its_neighbour_is_switched(case, make_rig):
    scene = Scene(make_rig, case)
    fading, switched = scene.claim(1), scene.claim(2)
    for start, goal in WAYS:
        scene.rest(fading, start)
        scene.rest(switched, start)
        fading.light.fade(goal, 8)
        switched.light.fade(goal, 8)
        scene.rig.sleep(1)
        watch = Watch(scene.rig.chip)
        for brightness in 0, 1, 0, 0.5:
            at_once(switched, brightness)
            scene.rig.sleep(0.2)
        switched.light.on()  # between lit levels, so it may take the fade's time
        assert watch.went_on(fading.led.name)
        scene.rig.sleep(10)
        assert switched.led.current == pytest.approx(switched.light.max_current, rel=0.005)


@everywhere()
def test_the_users_ramps_are_read_during_a_fade_and_apply_after_it(case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    light, names = sight.light, ramps_of(sight.light)
    for name in names:
        setattr(light, name, 1)
    for brightness in 1, 0:
        light.fade(brightness, 4)
        scene.rig.sleep(1)
        assert all(is_nearest(scene.name, 1, getattr(light, name)) for name in names)
        assert light.brightness == pytest.approx(brightness)  # the goal
        scene.rig.sleep(5)
    for switch in light.on, light.off:
        change = Change(sight)
        switch()
        change.check_fade(light.ramp_up_time)
        scene.rig.sleep(2)


def upsets(scene, light):
    """Calls that may pause a light, by name."""
    chip = scene.chip
    calls = {"restore": chip.restore}
    if scene.name != "lm3632a":
        calls["self_test"] = chip.self_test
    calls["max_current"] = lambda: setattr(light, "max_current", 15)
    return calls


@everywhere()
def test_after_a_fade_a_paused_light_is_back_at_once(case, make_rig):
    scene = Scene(make_rig, case)
    sight, chip = scene.claim(), scene.chip
    calls = upsets(scene, sight.light)
    calls["brown-out"] = lambda: (scene.rig.chip.brown_out(), chip.restore())
    if scene.name == "lm3630a":
        calls["sleep"] = lambda: (chip.sleep(), scene.rig.sleep(1), chip.wake())
    for name, call in calls.items():
        scene.rest(sight, 0)
        for brightness in 0.5, 1:
            sight.light.fade(brightness, 8)
            scene.rig.sleep(20)
        call()
        milliamps = sight.led.current_at(scene.now + 2 * QUICK)
        assert milliamps == pytest.approx(sight.light.max_current, rel=0.005), name


@everywhere([light for light in LIGHTS if light[0] != "lm3639a"])  # its rates lock
def test_during_a_fade_a_paused_light_is_put_back_where_it_was(case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    for name, call in upsets(scene, sight.light).items():
        scene.rest(sight, 0)
        sight.light.fade(1, 8)
        scene.rig.sleep(4)
        change = Change(sight)
        call()
        low, high = change.origins()
        height = Sight(scene.rig, sight.light, sight.led).at(scene.now + QUICK)
        assert low - FEW_CODES <= height <= high + FEW_CODES, name
        scene.rig.sleep(9)
        assert sight.led.current == pytest.approx(sight.light.max_current, rel=0.005), name


@everywhere(PAIRS)
def test_an_ended_fade_slows_neither_its_neighbour_nor_deinit(case, make_rig):
    scene = Scene(make_rig, case)
    faded, other = scene.claim(1), scene.claim(2)
    for start, goal in WAYS:
        scene.rest(faded, start)
        scene.rest(other, start)
        scene.rig.sleep(faded.light.fade(goal, 8) * 1.13)
        at_once(other, goal)
    scene.rest(faded, 1)
    scene.rest(other, 1)
    scene.rig.sleep(faded.light.fade(0, 8) * 1.13)
    began = scene.now
    scene.chip.deinit()
    assert scene.now - began < 0.2
    assert other.led.current_at(scene.now + QUICK) == 0


@everywhere(PAIRS)
def test_a_claim_after_attaching_keeps_the_ramps_of_a_lit_neighbour(case, make_rig):
    scene = Scene(make_rig, case)
    scene.rest(scene.claim(1, **dict.fromkeys(RAMPS, 2)), 0.2)
    scene.chip = scene.rig.start(reset=False)
    scene.claim(2)
    sight = scene.claim(1)
    for name in RAMPS:
        assert is_nearest(scene.name, 2, getattr(sight.light, name)), name
    change = Change(sight)
    sight.light.on()
    change.check_fade(sight.light.ramp_up_time)


@everywhere(INDICATORS)
@pytest.mark.parametrize("n", [1, None])
def test_a_patterns_fades_end_with_it(n, case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    sight.light.pulse(2, 2, n=n)
    scene.rig.sleep(1)
    for brightness in 0.04, 1, 0.5:
        at_once(sight, brightness)
        scene.rig.sleep(0.1)


@pytest.mark.parametrize("silicon", SILICON)
def test_the_first_recipe_fades_in(silicon, make_rig):
    rig = make_rig("lm3630a", readings=SILICON[silicon], host_time=SLOW_HOST)
    rig.do(blocks(ROOT / "docs" / "recipes.md", "python")[0])
    rig.sleep(3)
    for led in rig.chip.leds.values():
        change = led.change(0, 3)
        assert (change.smooth, change.one_way, change.first) == (True, True, 0)
        assert change.seconds == pytest.approx(1.045, abs=0.05)
        assert led.peak() == change.last == pytest.approx(14.75 * 0.85 ** (44 * 0.2), rel=0.03)
