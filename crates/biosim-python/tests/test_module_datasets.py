import multiprocessing
import pickle
import signal
import subprocess
import sys
import time
from operator import attrgetter
from pathlib import Path

import biosim
import numpy as np
import pandas as pd
import pytest
import wfdb

FLAGS = (
    "ecg --count 30 --leads 12 --conditions normal:3,afib,vt --findings none,infarct,rbbb+lafb"
    " --hr clinical --noise 0..2 --environment clinic,ambulatory --swap none:3,all --duration 3"
)
DATA = biosim.Dataset(
    "ecg",
    30,
    leads=12,
    conditions={"normal": 3, "afib": 1, "vt": 1},
    findings=["none", "infarct", "rbbb+lafb"],
    hr="clinical",
    noise=(0, 2),
    environment=("clinic", "ambulatory"),
    swap={"none": 3, "all": 1},
    duration=3,
)


def contents(folder):
    return {file.name: file.read_bytes() for file in Path(folder).iterdir()}


def test_it_is_the_programs_data_set_and_each_row_makes_its_record_again(program):
    program(f"dataset {FLAGS} --format npy -o theirs")
    assert DATA.write("ours", "npy")["made"] == 30 and contents("ours") == contents("theirs")
    manifest = pd.read_csv("theirs/manifest.csv")
    for record, row in zip(DATA, manifest.itertuples(), strict=True):
        assert np.array_equal(record.samples, np.load(f"theirs/{row.record}.npy"))
        assert record.info == DATA.info(row.Index)
        assert (record.info["condition"], record.info["hr"]) == (row.condition, row.hr)
        program(row.command.removeprefix("biosim") + " -o again.npy")
        assert np.array_equal(record.samples, np.load("again.npy"))


def test_wfdb_reads_its_records_with_their_labels(program):
    program(f"dataset {FLAGS} -o data")
    for record in DATA[:10]:
        name = f"data/{record.info['record']}"
        assert np.allclose(wfdb.rdrecord(name).p_signal, record.samples, atol=1e-3)
        assert set(record.beats) <= set(wfdb.rdann(name, "atr").sample)


def test_it_is_a_small_sequence_that_other_processes_can_use():
    huge = biosim.Dataset("ecg", 10**9, conditions="all", duration=1)
    assert len(pickle.dumps(huge)) < 1000 and len(huge[5::10]) == 10**8
    assert np.array_equal(huge[-1].samples, huge[999_999_990:][np.int64(9)].samples)
    with pytest.raises(IndexError):
        huge[10**9]
    with pytest.raises(ValueError, match="whole data set"):
        huge[:5].write("never")
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        records = pool.map(DATA.__getitem__, range(6))
        arrays = pool.map(DATA.map(attrgetter("samples")).__getitem__, range(6))
    for theirs, array, ours in zip(records, arrays, DATA[:6], strict=True):
        assert np.array_equal(theirs.samples, ours.samples) and np.array_equal(array, ours.samples)
        assert (theirs.info, theirs.events) == (ours.info, ours.events)
    assert records[0]._repr_png_() == DATA[0]._repr_png_()


@pytest.mark.parametrize(
    "command",
    [
        ["-m", "biosim", "dataset", "ecg", "-n", "10000000", "-d", "1", "-o", "data"],
        ["-c", "import biosim; biosim.Dataset('ecg', 10**7, duration=1).write('data')"],
    ],
)
def test_ctrl_c_leaves_whole_records_to_resume_from(program, command):
    # A shell that runs the tests in the background has its children ignore Ctrl-C.
    heed = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(
        [sys.executable, *command], stderr=subprocess.PIPE, preexec_fn=heed
    ) as running:
        while not Path("data/ecg_000020.hea").exists() and running.poll() is None:
            time.sleep(0.01)
        running.send_signal(signal.SIGINT)
        message = running.communicate(timeout=60)[1]
    assert b"resumes" in message or b"KeyboardInterrupt" in message
    count = max(int(file.stem[4:]) for file in Path("data").glob("*.hea")) + 10
    assert "and kept" in program(f"dataset ecg -n {count} -d 1 -o data")
    program(f"dataset ecg -n {count} -d 1 -o whole")
    assert contents("data") == contents("whole")
