"""The fixtures and the Hypothesis settings that the package's tests share."""

import subprocess
import sys
import textwrap

import pytest
from hypothesis import HealthCheck, settings
from keyless import _pieces

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=[3, _pieces.PIECE_LENGTH], ids=["many pieces", "one piece"])
def any_pieces(request, monkeypatch):
    monkeypatch.setattr(_pieces, "PIECE_LENGTH", request.param)


@pytest.fixture
def run_program(tmp_path):
    """Runs Python source in a process of its own, which must end well. Gives its lines."""

    def run(source, *arguments):
        (tmp_path / "program.py").write_text(textwrap.dedent(source))
        command = [sys.executable, "-B", "program.py", *arguments]
        done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()

    return run
