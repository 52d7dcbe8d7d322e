"""`BIOSIM_RECORDINGS` names a folder with MIT-BIH records in `mitdb`."""

import json
import os
import shutil
from pathlib import Path

import biosim
import numpy as np
import pytest
import wfdb
from wfdb import processing

MITDB = Path(os.environ.get("BIOSIM_RECORDINGS", "absent"), "mitdb").resolve()
NAMES = ["101", "106", "108", "119", "200", "203", "207", "208", "212", "217"]
BEAT_SYMBOLS = list("NLRBAaJSjenVrEFQ/f?")
# wfdb's window leaves out its own edge, and ours takes it in.
WINDOW = 54 + 1


def counts(figures):
    return [figures[name] for name in ("true_positives", "false_negatives", "false_positives")]


def test_every_form_of_detections_gives_the_programs_score(program):
    record = biosim.generate("ecg", "pvc", duration=60, rate=360)
    record.save("a.hea")
    samples, labels = np.append(record.beats[2:], 9100), [*record.beat_labels[2:], "V"]
    order = np.argsort(samples)
    wfdb.wrann(
        "a",
        "qrs",
        np.rint(samples[order] / 360 * 1000).astype(int),
        list(np.take(labels, order)),
        fs=1000,
    )
    expected = json.loads(program("score a.hea a.qrs --json"))
    assert counts(expected["qrs"]) == [len(record.beats) - 2, 2, 1]
    assert biosim.score("a.hea", "a.qrs") == expected
    for result in [
        biosim.score(record, "a.qrs"),
        biosim.score(record, samples, labels=labels),
        biosim.score("a.atr", list(samples / 360), labels=labels),
        biosim.score(record, samples * 2, rate=720, labels=labels),
        biosim.score([record], [samples], labels=[labels]),
    ]:
        assert (result["qrs"], result["ventricular"]) == (expected["qrs"], expected["ventricular"])
        result.plot("misses.svg")
        assert Path("misses.svg").read_text().count(">missed<") == 2 and "missed" in str(result)

    for detections, cause in [
        (samples * 2, "at 720 Hz"),
        (samples.astype(float), "numbers of samples"),
        ([1.0, float("nan")], "not a time"),
    ]:
        with pytest.raises(ValueError, match=cause):
            biosim.score(record, detections)
    with pytest.raises(ValueError, match="for each of 2"):
        biosim.score([record, record], [samples])


def detections_of(name, channel):
    """XQRS's in ten minutes of the first lead, or our own detector's in all of the second."""
    signal = wfdb.rdrecord(str(MITDB / name), channels=[channel]).p_signal[:, 0]
    if channel == 0:
        return processing.xqrs_detect(signal[: 600 * 360], 360, verbose=False), 600
    times_s = biosim.analyze(signal, rate=360, signal="ecg")["beat_times_s"]
    return np.rint(360 * np.array(times_s)).astype(int), 1806


@pytest.mark.skipif(not MITDB.is_dir(), reason="the public recordings are not here")
@pytest.mark.parametrize("channel", [0, 1])
@pytest.mark.parametrize("name", NAMES)
def test_it_agrees_with_wfdb_wherever_their_rules_do(name, channel):
    labels = wfdb.rdann(str(MITDB / name), "atr")
    found, end_s = detections_of(name, channel)
    symbols = np.array(labels.symbol)
    beats = labels.sample[np.isin(symbols, BEAT_SYMBOLS)]
    ours = biosim.score(MITDB / f"{name}.atr", found, start=0, end=end_s)

    # wfdb knows nothing of fibrillation, so it is not shown what lies there.
    for start, end in zip(
        labels.sample[symbols == "["], labels.sample[symbols == "]"], strict=True
    ):
        is_near_a_beat = abs(found[:, None] - beats).min(axis=1) < WINDOW
        found = found[(found < start) | (found > end) | is_near_a_beat]
    theirs = processing.compare_annotations(
        beats[beats <= 360 * end_s], found[found <= 360 * end_s], WINDOW
    )
    assert counts(ours["qrs"]) == [theirs.tp, theirs.fn, theirs.fp]


@pytest.mark.skipif(not MITDB.is_dir(), reason="the public recordings are not here")
def test_a_folder_is_the_sum_of_its_unpaced_records_after_five_minutes(program):
    Path("found").mkdir()
    expected = 0
    for name in NAMES:
        shutil.copy(MITDB / f"{name}.atr", f"found/{name}.qrs")
        labels = wfdb.rdann(str(MITDB / name), "atr")
        symbols = np.array(labels.symbol)[labels.sample >= 300 * 360]
        expected += 0 if name == "217" else np.isin(symbols, list("VrE")).sum()
    result = json.loads(program(f"score {MITDB} found --json"))
    assert counts(result["ventricular"]) == [expected, 0, 0] and result["misses"] == []
