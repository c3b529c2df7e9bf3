"""The generated tables, and currents against the datasheets' formulas."""

import pytest

import make_tables

# Chip, kind of light, full scale in mA, top code, and the exponential formula's share or mA.
FORMULAS = [
    ("lm3633", "backlight", 29.8, 2047, lambda c: 29.8 * 0.85 ** (44 - (c / 8 + 1) / 5.8181818)),
    ("lm3633", "indicator", 29.8, 255, lambda c: 29.8 * 0.85 ** (44 - (c + 1) / 5.8181818)),
    ("lm3533", "backlight", 29.8, 255, lambda c: 29.8 * 0.85 ** (40 - (c + 1) / 6.4)),
    ("lm3533", "indicator", 29.8, 255, lambda c: 29.8 * 0.85 ** (40 - (c + 1) / 6.4)),
    ("lm3630a", "backlight", 28.25, 255, lambda c: 28.25 * 0.85 ** (44 - (c + 1) / 5.8181818)),
    ("lm3632a", "backlight", 25, 2047, lambda c: 0.05 * 1.003040572**c),
    ("lm3639a", "backlight", 29.5, 127, lambda c: 29.5 * 0.85 ** (44 - (c + 1) / 2.91)),
]


def test_the_tables_are_not_stale():
    on_disk = {file.stem: file.read_text() for file in make_tables.FOLDER.glob("[!_]*.py")}
    assert on_disk == {name: make_tables.render(name) for name in make_tables.TABLES}


@pytest.mark.parametrize("mapping", ["exponential", "linear"])
@pytest.mark.parametrize(("name", "kind", "full", "top", "formula"), FORMULAS)
def test_current_is_within_half_a_percent_or_1_ua_at_every_code(
    name, kind, full, top, formula, mapping, make_rig
):
    rig = make_rig(name)
    light = getattr(rig.start(), kind)(1, max_current=full, mapping=mapping)
    led = rig.string(1) if kind == "backlight" else rig.chip.indicator(1)
    # The LM3633's 11-bit formula passes full scale at 2040.
    assert light.max_level == (
        2040 if (name, top, mapping) == ("lm3633", 2047, "exponential") else top
    )
    for code in range(1, light.max_level + 1):
        expected = formula(code) if mapping == "exponential" else full * code / top
        if (name, mapping) == ("lm3632a", "linear"):
            expected = 0.0378055 + 0.0121945 * code
        light.level = code
        assert light.current == pytest.approx(expected, rel=0.005, abs=0.001)
        assert led.target == pytest.approx(expected, rel=1e-6)
