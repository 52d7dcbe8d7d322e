"""The declared keywords are those that the calls take, and a type checker knows them."""

import inspect
from contextlib import suppress

import biosim
import mypy.api
import pytest

CALLS = [
    (biosim.generate, ["ecg"]),
    (biosim.Live, ["ecg"]),
    (biosim.Timeline, ["ecg"]),
    (biosim.Dataset, ["ecg", 1]),
    (biosim.Live("ecg").set, []),
]


@pytest.mark.parametrize(("call", "arguments"), CALLS)
def test_each_declared_keyword_is_known_and_each_setting_is_declared(call, arguments):
    parameters = inspect.signature(call).parameters.values()
    declared = {each.name for each in parameters if each.kind is each.KEYWORD_ONLY}
    for name in declared:
        with suppress(ValueError, OSError):
            call(*arguments, **{name: "nonsense"})
    with pytest.raises(TypeError):
        call(*arguments, undeclared="nonsense")
    conditions = [condition for signal in biosim.catalogue().values() for condition in signal]
    assert {name.replace("-", "_") for each in conditions for name in each["settings"]} < declared


def test_a_type_checker_finds_a_wrong_keyword_and_a_wrong_type():
    program = """import biosim, numpy
biosim.generate("ecg", hr=numpy.float32(70), pi=2, findings={"lvh": 80}, at={5: "vt"})
biosim.Dataset("ecg", 9, hr=(60, 100), conditions={"normal": 3, "afib": 1}, noise=[0, 1.5])
biosim.Live("bedside", subject=7, reflexes=True).set("vt", lvh=False, over=10)
biosim.generate("ecg", heart_rate=70)
biosim.Timeline("ecg", hr=[70])
"""
    report, _, _ = mypy.api.run(["-c", program])
    assert [line.split(":")[1] for line in report.splitlines() if ": error" in line] == ["5", "6"]
