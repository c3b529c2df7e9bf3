"""Build a ready-to-copy lib/ folder and its zip, for MicroPython or CircuitPython."""

import argparse
import importlib.util
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from make_packages import CHIPS, LIBRARY, ROOT, files, version

MAGIC = {"micropython": b"M", "circuitpython": b"C"}
MPY_CROSS = "mpy-cross==1.29.0.post2"


class BuildError(Exception):
    """The build cannot go on."""


def compile_file(compiler: list[str], source: Path, name: Path, folder: Path) -> Path:
    """Compile a source to `name`, with the ending .mpy, in a folder."""
    target = folder / name.with_suffix(".mpy")
    target.parent.mkdir(parents=True, exist_ok=True)
    # A board keeps the source's name for tracebacks. The module's name it has already.
    module = ".".join(name.with_suffix("").parts).removesuffix(".__init__")
    command = [*compiler, "-s", module, "-o", str(target), str(source)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode or not target.exists():
        raise BuildError(f"{compiler[0]} failed on {name}: {(done.stderr or done.stdout)[-500:]}")
    return target


def add_file(compiler: list[str] | None, source: Path, name: Path, folder: Path) -> Path:
    """Put a source in a folder as `name`: compiled, or with no compiler as it is."""
    if compiler:
        return compile_file(compiler, source, name, folder)
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    return Path(shutil.copy(source, folder / name))


def micropython_compiler() -> list[str]:
    """Return the command for MicroPython's compiler, installing it into .tools if need be."""
    if importlib.util.find_spec("mpy_cross"):
        return [importlib.import_module("mpy_cross").mpy_cross]
    if found := shutil.which("mpy-cross"):
        return [found]
    folder = ROOT / ".tools" / "mpy-cross"
    if not (folder / "bin" / "mpy-cross").exists():
        print(f"Installing {MPY_CROSS} into {folder}")
        venv.create(folder, with_pip=True)
        if subprocess.run([folder / "bin" / "pip", "install", "-q", MPY_CROSS]).returncode:
            raise BuildError("mpy-cross could not be installed: give one with --mpy-cross")
    return [str(folder / "bin" / "mpy-cross")]


def circuitpython_compiler(release: str) -> list[str] | None:
    """Return the command that circuitpython-build-tools offers, if it can fetch the compiler."""
    name = "circuitpython-mpy-cross"
    found = shutil.which(name) or shutil.which(name, path=Path(sys.executable).parent)
    if not found:
        return None
    command = [found, "--circuitpython-version", release, "--"]
    works = not subprocess.run([*command, "--version"], capture_output=True).returncode
    return command if works else None


def build(target: str, chips: list[str], compiler: list[str] | None, out: Path) -> None:
    """Build in a scratch folder, and replace an earlier build only when all went well."""
    name = "-".join(["ti-lmu", *chips, target])
    with tempfile.TemporaryDirectory() as scratch:
        library = Path(scratch, name, "lib")
        total = 0
        for file in files(*chips):
            made = add_file(compiler, LIBRARY / file, Path("ti_lmu", file), library)
            magic = made.read_bytes()[:1]
            if compiler and magic != MAGIC[target]:
                raise BuildError(
                    f"{compiler[0]} is not the compiler for {target}: "
                    f"its files begin with {magic!r}, not {MAGIC[target]!r}"
                )
            total += made.stat().st_size
            print(f"{made.stat().st_size:7}  {made.relative_to(library).as_posix()}")
        shutil.copy(ROOT / "LICENSE", library.parent)
        shutil.rmtree(out / name, ignore_errors=True)
        shutil.copytree(library.parent, out / name)
    archive = Path(shutil.make_archive(str(out / f"{name}-{version()}"), "zip", out, name))
    print(f"{total:7}  bytes in {out / name / 'lib'}")
    print(f"{archive.stat().st_size:7}  bytes in {archive}")


def main() -> None:
    """Read the command line and build."""
    parser = argparse.ArgumentParser(prog="mpy-cross-build.sh", description=__doc__)
    add = parser.add_argument
    add("chips", nargs="*", type=str.lower, metavar="CHIP", help=f"{', '.join(CHIPS)}; default all")
    add("--circuitpython", action="store_true", help="build for CircuitPython")
    add("--release", default="10.x", help="the CircuitPython compiler to fetch: 9.x or 10.x")
    add("--mpy-cross", metavar="PATH", help="the compiler to use")
    add("--out", type=Path, default=ROOT / "dist", metavar="DIR", help="default: dist")
    options = parser.parse_args()
    if unknown := set(options.chips) - set(CHIPS):
        parser.error(f"no such chip: {', '.join(sorted(unknown))}; choose from {', '.join(CHIPS)}")
    try:
        if options.mpy_cross:
            if not shutil.which(options.mpy_cross):
                raise BuildError(f"{options.mpy_cross} is not an executable file")
            compiler = [options.mpy_cross]
        elif options.circuitpython:
            compiler = circuitpython_compiler(options.release)
        else:
            compiler = micropython_compiler()
        target = "circuitpython" if options.circuitpython else "micropython"
        build(target, sorted(set(options.chips)), compiler, options.out.resolve())
    except (BuildError, OSError) as error:
        sys.exit(f"mpy-cross-build.sh: {error}")
    if not compiler:
        print(
            "No CircuitPython compiler could be found or fetched, so this build ships .py files.\n"
            "For .mpy, give --mpy-cross PATH, or pip install circuitpython-build-tools."
        )


if __name__ == "__main__":
    main()
