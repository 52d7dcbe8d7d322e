"""Changes, and calls that Ctrl-C stops."""

import signal
from pathlib import Path

import biosim
import numpy as np
import pytest

TABLE = (Path(__file__).parents[2] / "biosim-core/tests/changes.txt").read_text().splitlines()[1:]


@pytest.mark.parametrize("line", TABLE)
def test_the_table_of_changes_gives_the_programs_samples(program, line):
    names, words = line.split(": ")
    program(f"generate {names} -d 6 --rate 500 -o a.npy", "--at", f"2:{words}")
    record = biosim.generate(*names.split(), duration=6, rate=500, at={2: words})
    live = biosim.Live(*names.split(), rate=500)
    before = live.read(1000)
    live.set(words)
    assert np.array_equal(record.samples, np.load("a.npy"))
    columns = [record.channels.index(name) for name in live.channels]
    assert np.array_equal(record.samples[:, columns], np.concatenate([before, live.read(2000)]))


def test_a_data_set_takes_changes_and_steps():
    record = biosim.Dataset("ecg", 2, conditions="normal", at={(3, 7): "VF"})[1]
    assert 3 <= next(event.time_s for event in record.events if event.label == "vfib") < 8.5
    raw = biosim.Dataset("emg", 1, duration=4, steps=[(2, 0), (2, 70)])[0].channel(0)
    assert raw[6000:].std() > 7 * raw[2000:4000].std()


def test_values_are_taken_as_python_gives_them():
    assert np.array_equal(
        biosim.generate("ecg", findings={"lvh": np.True_}).samples,
        biosim.generate("ecg", findings="lvh").samples,
    )
    record = biosim.generate(scenario="pea", duration=2)
    assert np.array_equal(record.channel(4), record.channel("abp"))
    with pytest.raises(IndexError, match="no channel 7 among II"):
        record.channel(7)
    with pytest.raises(KeyError, match="no channel 'V5', only II"):
        record.channel("V5")
    with pytest.raises(ValueError, match="labels"):
        biosim.score([record, record], [[0.4], [0.4]], labels=[["N"]])


def test_an_error_names_a_keyword_and_not_a_flag(tmp_path):
    (tmp_path / "bare.csv").write_text("0.1\n0.2\n0.3\n")
    with pytest.raises(ValueError, match=r"give one \(rate=\)$"):
        biosim.read(tmp_path / "bare.csv")
    with pytest.raises(ValueError, match=r"add leads=12$"):
        biosim.generate("ecg", swap="la-ra")


@pytest.fixture
def ctrl_c():
    """Raises KeyboardInterrupt when the process has worked for a moment."""
    earlier = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    yield lambda: signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    signal.signal(signal.SIGVTALRM, earlier)


def test_ctrl_c_stops_a_live_read_and_loses_no_frame(ctrl_c):
    live = biosim.Live("emg", "high")
    first = live.read(100)
    with pytest.raises(KeyboardInterrupt):
        ctrl_c()
        live.read(50_000_000)
    expected = biosim.generate("emg", "high", duration=1).samples
    assert np.array_equal(np.concatenate([first, live.read(1900)]), expected)


def test_ctrl_c_stops_a_save_and_keeps_the_earlier_file(ctrl_c, tmp_path):
    (tmp_path / "a.csv").write_text("earlier")
    record = biosim.generate("emg", duration=3600)
    with pytest.raises(KeyboardInterrupt):
        ctrl_c()
        record.save(tmp_path / "a.csv")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]
