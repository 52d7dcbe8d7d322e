"""Checks the program's output with third-party tools. `BIOSIM` names the program."""

import os
import subprocess
from pathlib import Path

import pandas as pd
import pytest


class Biosim:
    def __init__(self, folder):
        self.folder = folder
        self.program = str(Path(os.environ["BIOSIM"]).resolve())

    def write(self, arguments, name):
        command = [
            self.program,
            "generate",
            *arguments.split(),
            "-o",
            name,
            "--events",
            "events.csv",
        ]
        subprocess.run(command, cwd=self.folder, check=True)
        return self.folder / name

    def tables(self, arguments):
        """The samples and the events."""
        samples = pd.read_csv(self.write(arguments, "samples.csv"))
        return samples, pd.read_csv(self.folder / "events.csv", keep_default_na=False)


@pytest.fixture
def biosim(tmp_path):
    return Biosim(tmp_path)
