"""A user's own environment: pip install from a wheel or from git, then a five-line test."""

import os
import shutil
import subprocess
import sys

import pytest

from support import ROOT, blocks


def call(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYT")}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_the_documented_test_passes_in_a_clean_environment(route, tmp_path):
    source, work = tmp_path / "source", tmp_path / "firmware"
    for folder in "lib", "sim":
        shutil.copytree(
            ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    for file in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / file, source)
    if route == "wheel":
        call(sys.executable, "-m", "build", "--wheel", cwd=source)
        (package,) = source.glob("dist/circuitpython_ti_lmu-*.whl")
    else:
        call("git", "init", cwd=source)
        call("git", "add", ".", cwd=source)
        call(
            "git",
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@invalid",
            "commit",
            "-m.",
            cwd=source,
        )
        package = "git+" + source.as_uri()
    call(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    tools = tmp_path / "env" / "bin"
    call(tools / "pip", "install", "--no-compile", package, "pytest", cwd=tmp_path)
    shutil.rmtree(source)

    work.mkdir()
    shutil.copy(ROOT / "examples" / "boot.py", work)
    manual = ROOT / "docs" / "simulator.md"
    tests = [each for each in blocks(manual, "python") if "def test_" in each]
    assert len([line for line in tests[0].splitlines() if line]) <= 5
    (work / "test_boot.py").write_text("\n".join(tests))
    assert f"{len(tests)} passed" in call(tools / "pytest", cwd=work)
    assert "period 2.150 s" in call(tools / "ti-lmu-sim", "run", "boot.py", cwd=work)
    assert len(list((tmp_path / "env").glob("lib/*/site-packages/ti_lmu*/py.typed"))) == 2

    (work / "boot.py").write_text((work / "boot.py").read_text() + "chip.ovp = 41\n")
    with pytest.raises(AssertionError, match="ovp must be one of"):
        call(tools / "pytest", cwd=work)
