"""Programs that were written against a release keep working."""

import inspect
from operator import attrgetter
from pathlib import Path

import biosim
import pytest

RELEASED = (Path(__file__).parent / "released.txt").read_text().splitlines()[2:]


@pytest.mark.parametrize("line", RELEASED)
def test_no_name_or_argument_has_gone(line):
    name, is_called, arguments = line.rstrip(")").partition("(")
    member = attrgetter(name)(biosim)
    if is_called:
        by_place, _, by_name = (part.split() for part in arguments.partition("*"))
        present = [each for each in inspect.signature(member).parameters if each != "self"]
        assert present[: len(by_place)] == by_place and set(by_name) <= set(present)
