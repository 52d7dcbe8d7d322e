"""The Python that the manual shows."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[4]


def block(page, language):
    return re.search(f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)[1]


def test_the_detector_example_finds_every_beat(biosim, monkeypatch, capsys):
    *_, arguments = block("guides/beat-detector.md", "sh").partition("biosim generate ")
    arguments, name = arguments.split(" -o ")
    biosim.write(arguments, name.strip())
    monkeypatch.chdir(biosim.folder)
    exec(block("guides/beat-detector.md", "python"), {})
    assert "Sensitivity: 1.0000 (375/375)" in capsys.readouterr().out


def test_the_client_that_is_shown_is_the_one_that_is_tested():
    tested = (ROOT / "crates/biosim-cli/examples/watch.py").read_text()
    assert tested.endswith(block("reference/web-monitor.md", "python"))
