"""The same wishes in another order give the same result, or the same refusal."""

import random

import pytest

from support import CHIPS, Rig
from watch import picture

TABLES = (0, 60, 120, 180, 255), (255, 9, 0, 0, 0)


def wishes(name, chance):
    """Source for some lights on outputs of their own, each with settings and something to do."""
    strings = [1, 2, 3] if name == "lm3633" else [1, 2]
    leds = {"lm3633": [1, 2, 3, 4, 5, 6], "lm3533": [1, 2, 3, 4, 5]}.get(name, [])
    found = [f"chip.ovp = {29 if name == 'lm3632a' else chance.choice([24, 40])}"]
    for kind, outputs in ("backlight", strings), ("indicator", leds):
        chance.shuffle(outputs)
        while outputs and chance.random() < 0.85:
            group = [outputs.pop() for _ in range(min(chance.choice([1, 1, 1, 2]), len(outputs)))]
            mapping = chance.choice(["exponential"] * 7 + ["linear"])
            light = f"chip.{kind}(*{group}, max_current={chance.randint(5, 25)}, {mapping=})"
            actions = [f".level = {chance.randint(4, 127)}", ".off()"]
            if kind == "indicator":
                actions += [".blink(0.2, 1)", f".pulse({chance.choice([1, 1, 2])})"]
            if name == "lm3533":
                actions += [f".follow(chip.light_sensor(), {chance.choice(TABLES)})"]
            found.append(light + chance.choice(actions))
    if name in ("lm3632a", "lm3639a"):
        found.append(f"chip.flash(1, max_current=300).torch = {chance.choice([0, 120])}")
    if name == "lm3632a":
        found.append(f"chip.bias({chance.uniform(4, 6):.2f}, -5).on()")
    return found


def outcome(name, lines):
    """What the outputs that are in the feedback loop, and so fitted, do; or None if refused."""
    with Rig(name) as rig:
        rig.names["chip"] = rig.start()
        try:
            rig.do("\n".join(lines))
        except ValueError:
            return None
        rig.sleep(5)
    assert rig.chip.violations == []
    fitted = getattr(rig.chip, "_fed", lambda pin: True)
    shown = {pin: state for pin, state in picture(rig.chip).items() if fitted(pin)}
    return shown, getattr(rig.chip, "rails", None)


@pytest.mark.parametrize("name", CHIPS)
def test_the_order_of_wishes_does_not_matter(name):
    granted = 0
    for seed in range(150):
        chance = random.Random(seed)
        lines = wishes(name, chance)
        first = outcome(name, lines)
        granted += first is not None
        for _ in range(3):
            other = chance.sample(lines, len(lines))
            assert outcome(name, other) == first, "\n".join([*lines, "", *other])
    assert granted > 30
