import pytest

from support import INTERPRETERS
from ti_lmu_sim import run
from ti_lmu_sim.cli import main


@pytest.fixture(params=INTERPRETERS)
def interpreter(request):
    return request.param


@pytest.fixture
def simulate(capsys, interpreter):
    """Runs the command, and returns its status, output and errors."""

    def call(*arguments):
        options = ["--interpreter", interpreter] if interpreter else []
        return main(["run", *map(str, arguments), *options]), *capsys.readouterr()

    return call


@pytest.fixture
def project(tmp_path):
    """Writes files, by name, into a folder of their own, and returns it."""

    def write(files):
        for name, text in files.items():
            path = tmp_path / "project" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / "project"

    return write


@pytest.fixture
def boot(project, interpreter):
    """Runs one file's source, or some files by name, and checks that nothing went wrong."""

    def call(files, **options):
        folder = project({"main.py": files} if isinstance(files, str) else files)
        result = run(folder, interpreter=interpreter, **options)
        assert result.problems == []
        return result

    return call
