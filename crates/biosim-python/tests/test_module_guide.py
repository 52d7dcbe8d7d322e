"""Runs each piece of Python in the guide as a script of its own."""

import re
import subprocess
import sys
from pathlib import Path

import biosim
import pytest

GUIDE = (Path(__file__).parents[3] / "docs/guides/python.md").read_text()
DETECTOR, *OTHERS, DASK = re.findall("```python\n(.*?)```", GUIDE, re.S)


def run(code):
    Path("script.py").write_text(code)
    return subprocess.check_output([sys.executable, "script.py"], text=True)


def test_the_detector_scores_what_the_guide_says(program):
    figures = re.search(r"\nQRS +\d+ +\d+ +\d+ +([\d.]+) % +([\d.]+) %", run(DETECTOR)).groups()
    stated = re.search(r"about ([\d.]+) % of the beats, and about ([\d.]+) %", GUIDE).groups()
    assert list(map(float, figures)) == pytest.approx(list(map(float, stated)), abs=0.5)
    assert Path("misses.png").stat().st_size > 10_000


@pytest.mark.parametrize("code", OTHERS, ids=range(len(OTHERS)))
def test_an_example_prints_something(program, code):
    assert run(code).strip()


def test_a_dask_cluster_makes_the_same_data_set(program):
    data = biosim.Dataset("ecg", 400, conditions=["normal", "afib"], environment="clinic")
    assert int(run(DASK)) == sum(len(record.beats) for record in data)
    data.write("alone")
    for file in Path("alone").iterdir():
        assert file.read_bytes() == Path("shards", file.name).read_bytes(), file


def check_what_it_prints(page):
    guide = (Path(__file__).parents[3] / "docs" / page).read_text()
    printed = run(*re.findall("```python\n(.*?)```", guide, re.S))
    assert f"```text\n{printed}```" in guide


def test_the_af_detector_scores_what_its_guide_says(program):
    check_what_it_prints("guides/af-detector.md")
    assert Path("week.png").stat().st_size > 10_000


def test_the_estimators_on_a_run_score_what_their_guide_says(program):
    check_what_it_prints("guides/heart-rate-on-a-run.md")


def test_the_classifier_of_gestures_scores_what_its_guide_says(program):
    check_what_it_prints("guides/gestures.md")
