"""Status lights as a person sees them: codes can be counted, and nothing lights unasked."""

import asyncio

import pytest

from support import ROOT
from ti_lmu.status import Status, blink, code, pulse, steady
from watch import (
    INDICATORS,
    QUICK,
    SILICON,
    SLOW_HOST,
    Scene,
    Watch,
    everywhere,
    is_crisp,
    is_nearest,
    serve,
    take_over,
)

ROUND = 2.7  # the seconds of code(3): three blinks of 0.2, two gaps of 0.3 and a pause of 1.5
PAUSE = 1.5
SHARING = [("lm3533", "indicator", "backlight")]
SHARING += [(name, "backlight", "backlight") for name in ("lm3633", "lm3533", "lm3630a")]
SHARING += [(name, "indicator", "indicator") for name, _ in INDICATORS]


def status_of(light, **looks):
    """A status with `code(3)` as "error", above the other looks."""
    status = Status(light)
    status.add("error", 9, code(3))
    for priority, (name, look) in enumerate(looks.items()):
        status.add(name, priority, look)
    return status


def check_two_groups(scene, sight, status):
    """Show the code for two groups, which must be crisp and at full brightness."""
    began = take_over(scene.rig, sight.led, lambda: status.on("error"))
    serve(scene.rig, status, 0.1)
    while not sight.led.current and scene.now < began + PAUSE + 0.2:
        serve(scene.rig, status, 0.1)
    serve(scene.rig, status, ROUND + 2)
    assert sight.led.blinks(began, scene.now) == [3, 3]
    assert is_crisp(sight.led, began, scene.now, sight.light.max_current)
    status.off("error")


@everywhere()
def test_adding_a_state_writes_nothing(case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    status = status_of(sight.light, idle=steady(0.2))
    status.on("idle")
    scene.rig.sleep(1)
    mark, before = scene.rig.mark(), sight.led.current
    looks = [steady(1), steady(0), code(2)] + [blink(), pulse()] * (scene.kinds == ["indicator"])
    for number, look in enumerate(looks):
        status.add(f"state {number}", 5, look)
    status.update()
    assert (scene.rig.bus.writes(mark), sight.led.target) == ([], before)


@everywhere()
def test_a_code_that_takes_over_reads_right_from_its_first_group(case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    looks = {"steady": steady(), "two": code(2)}
    moments = [("steady", 1), ("two", 0.6), ("two", 0.9)]  # lit, lit, and dark but not for long
    if scene.kinds == ["indicator"]:
        looks["blink"] = blink(0.2, 0.3)
        moments += [("blink", 0.9)]
    status = status_of(sight.light, **looks)
    for name, wait in moments:
        scene.rig.sleep(2)
        status.on(name)
        serve(scene.rig, status, wait)
        status.on("error")
        status.off(name)
        began = scene.now + QUICK
        serve(scene.rig, status, PAUSE + 1.6, every=0.005 if name == "steady" else 1)
        assert sight.led.peak(began, began + 1.2) == 0, name
        assert sight.led.blinks(began, scene.now) == [3], name
        status.off("error")


@everywhere()
def test_a_code_begins_at_once_after_long_darkness(case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    status = status_of(sight.light, idle=steady())
    status.on("idle")
    status.off("idle")
    serve(scene.rig, status, PAUSE + 0.1)
    status.on("error")
    assert sight.led.current_at(scene.now + QUICK) == pytest.approx(sight.light.max_current, 0.01)


@everywhere()
def test_a_timeout_ends_a_code_only_after_a_whole_group(case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    status = status_of(sight.light)
    for seconds, groups in (6, [3, 3, 3]), (0.1, [3]), (2, [3]):
        serve(scene.rig, status, 2)
        began = scene.now
        status.show("error", seconds)
        serve(scene.rig, status, seconds + ROUND + 0.5)
        assert sight.led.blinks(began, scene.now) == groups
        assert (status.showing, status.update(), sight.led.current) == (None, None, 0)


@everywhere()
def test_blinks_are_crisp_on_slow_ramps_which_come_back(case, make_rig):
    scene = Scene(make_rig, case)
    names = ["ramp_up_time", "ramp_down_time"]
    names += ["startup_time", "shutdown_time"] * (scene.name not in ("lm3632a", "lm3639a"))
    sight = scene.claim(**dict.fromkeys(names, 1))
    scene.rest(sight, 1)
    status = status_of(sight.light, idle=steady())
    check_two_groups(scene, sight, status)
    assert all(is_nearest(scene.name, 1, getattr(sight.light, name)) for name in names)
    scene.rig.sleep(2)
    sight.light.on()
    assert 0.4 < sight.at(scene.now + 0.5) < 0.6
    assert sight.led.current_at(scene.now + 1.1) == sight.led.target


@everywhere(SHARING)
@pytest.mark.parametrize("wait", [0.1, 20], ids=["during", "after"])
def test_blinks_are_crisp_beside_a_fade(wait, case, make_rig):
    scene = Scene(make_rig, case)
    sight, screen = scene.claim(1), scene.claim(2)
    status = status_of(sight.light)
    screen.light.fade(1, 8)
    scene.rig.sleep(wait)
    watch = Watch(scene.rig.chip)
    check_two_groups(scene, sight, status)
    assert watch.went_on(screen.led.name)


@everywhere([("lm3633", "indicator")])
def test_a_look_that_is_uncovered_beside_other_fades_is_run_by_the_board(case, make_rig):
    scene = Scene(make_rig, case)
    first, second = scene.claim(1), scene.claim(2)
    below = status_of(second.light, busy=blink(0.5, 0.5), done=steady())
    above = status_of(first.light, idle=pulse())
    below.show("done", 1)
    below.on("busy")
    above.on("idle")
    pattern = first.led.pattern
    serve(scene.rig, below, 4.75, every=0.005)
    assert (below.showing, first.led.pattern) == ("busy", pattern)
    assert second.led.blinks(scene.now - 3) == [3]
    assert is_crisp(second.led, scene.now - 3, scene.now, 5)


@everywhere()
def test_with_no_state_active_a_light_that_was_found_lit_goes_dark(case, make_rig):
    scene = Scene(make_rig, case)
    scene.rest(scene.claim(), 1)
    scene.chip = scene.rig.start(reset=False)
    sight = scene.claim()
    assert Status(sight.light).update() is None
    assert sight.led.current_at(scene.now + QUICK) == 0


def run_task(status, script):
    """Run `status.run()` beside a coroutine, then cancel it. Tell whether it had gone on."""

    async def main():
        task = asyncio.create_task(status.run())
        await script
        alive = task.cancel()
        await asyncio.gather(task, return_exceptions=True)
        return alive

    return asyncio.run(main())


@everywhere()
def test_run_outlives_a_bus_error_and_leaves_a_code_dark_when_cancelled(case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    status = Status(sight.light)
    status.add("error", 9, code(2, 0.1, 0.1, 0.3))

    async def until(lit):
        for _ in range(50):
            if bool(sight.led.current) == lit:
                return
            await asyncio.sleep(0.02)
        pytest.fail("the code has stopped")

    async def script():
        status.on("error")
        await until(lit=True)
        scene.rig.bus.fail()
        await until(lit=False)
        await until(lit=True)

    assert run_task(status, script())
    assert any(transfer.failed for transfer in scene.rig.bus.log)
    assert sight.led.current_at(scene.now + QUICK) == 0


@everywhere(INDICATORS)
def test_a_look_that_the_chip_runs_outlives_run(case, make_rig):
    scene = Scene(make_rig, case)
    sight = scene.claim()
    status = status_of(sight.light, idle=blink())
    status.on("idle")
    pattern = sight.led.pattern
    assert run_task(status, asyncio.sleep(0.1))
    assert pattern and sight.led.pattern == pattern


@pytest.mark.parametrize("silicon", SILICON)
def test_the_device_status_example_shows_each_state(silicon, make_rig):
    rig = make_rig("lm3633", readings=SILICON[silicon], host_time=SLOW_HOST)
    rig.do((ROOT / "examples" / "device_status.py").read_text())
    rig.sleep(2)
    red, green, blue = (rig.chip.indicator(led) for led in (1, 2, 3))
    for led in red, green, blue:  # booting
        assert led.extremes(0.3, 0.9) == pytest.approx((5, 5))
    assert (red.peak(1.3, 8.9), green.peak(1.3, 3.9)) == (0, 0)  # connecting
    assert blue.blinks(1.3, 3.9) in ([6], [7]) and is_crisp(blue, 1.3, 3.9, 5)
    assert green.extremes(4.3, 8.9) == pytest.approx((0, 5)) and blue.peak(4.3, 24) == 0  # idle

    # Low battery is amber, so the error has the light for as long as green stays dark.
    amber = [at / 50 for at in range(475, 1200) if green.current_at(at / 50)]
    began, ended = max(at for at in amber if at < 13), min(at for at in amber if at > 13)
    assert red.blinks(began + 0.03, ended - 0.03) == [3, 3]
    assert is_crisp(red, began + 0.03, ended - 0.03, 5)
    assert red.peak(began + 0.03, began + 1.2) == red.peak(ended - 1.2, ended - 0.03) == 0
    assert red.period == green.period == pytest.approx(1, abs=0.02)
