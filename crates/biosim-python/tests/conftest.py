"""Tests of the installed module. `BIOSIM` names the program that it is compared with."""

import os
import subprocess
from pathlib import Path

import pytest

PROGRAM = Path(os.environ["BIOSIM"]).resolve()


@pytest.fixture
def program(tmp_path, monkeypatch):
    """Runs the program in the test's own folder, and returns what it printed."""
    monkeypatch.chdir(tmp_path)
    return lambda line, *more: subprocess.check_output([PROGRAM, *line.split(), *more], text=True)
