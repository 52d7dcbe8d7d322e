"""Public recordings, against wfdb-python and pyedflib. `BIOSIM_RECORDINGS` names their folder."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pyedflib
import pytest
import wfdb
from wfdb import processing

FOLDER = Path(os.environ.get("BIOSIM_RECORDINGS", "/nonexistent")).resolve()
needs_recordings = pytest.mark.skipif(
    "BIOSIM_RECORDINGS" not in os.environ, reason="BIOSIM_RECORDINGS is not set"
)


def run(biosim, *arguments):
    command = [biosim.program, *map(str, arguments)]
    return subprocess.check_output(command, cwd=biosim.folder, text=True)


def converted(biosim, path):
    run(biosim, "convert", path, "-o", "samples.csv", "--events", "events.csv")
    events = pd.read_csv(biosim.folder / "events.csv", keep_default_na=False)
    return pd.read_csv(biosim.folder / "samples.csv").iloc[:, 1:], events


def analysed(biosim, *arguments):
    return json.loads(run(biosim, "analyze", *arguments, "--json"))


@needs_recordings
def test_a_wide_tachycardia_is_not_taken_for_leads_of_different_times(biosim):
    subject = json.loads(run(biosim, "fit", FOLDER / "cinc2021/JS45546.hea"))
    assert len(subject["fitted_to"]["leads"]) == 12
    assert subject["fitted_to"]["residual_percent"] < 10


@needs_recordings
@pytest.mark.parametrize("name", ["100", "a103l", "emg_healthy", "emg_neuropathy", "s0010_re"])
def test_wfdb_records_equal_what_wfdb_reads_and_convert_without_loss(biosim, name):
    record = wfdb.rdrecord(FOLDER / "wfdb" / name)
    samples, _ = converted(biosim, FOLDER / f"wfdb/{name}.hea")
    np.testing.assert_allclose(samples, record.p_signal, rtol=2e-7)
    assert [column.removesuffix("_mV") for column in samples] == record.sig_name
    run(biosim, "convert", FOLDER / f"wfdb/{name}.hea", "-o", "copy.hea")
    copy = wfdb.rdrecord(biosim.folder / "copy")
    np.testing.assert_array_equal(copy.p_signal, record.p_signal)
    assert (copy.fs, copy.units) == (record.fs, record.units)


@needs_recordings
def test_record_100s_annotations_are_kept_and_its_beats_found_without_them(biosim):
    reference = wfdb.rdann(str(FOLDER / "wfdb/100"), "atr")
    run(biosim, "convert", FOLDER / "wfdb/100.hea", "-o", "copy.hea")
    copy = wfdb.rdann(str(biosim.folder / "copy"), "atr")
    for field in ["sample", "symbol", "subtype", "chan", "num"]:
        assert list(getattr(copy, field)) == list(getattr(reference, field))

    (biosim.folder / "copy.atr").unlink()
    found = np.round(np.array(analysed(biosim, "copy.hea")["beat_times_s"]) * 360).astype(int)
    beats = reference.sample[np.array(reference.symbol) != "+"]
    score = processing.compare_annotations(beats, found, 54)
    print(f"record 100: {score.tp} of {len(beats)} beats found, and {score.fp} false ones")
    assert score.sensitivity >= 0.995 and score.fp <= 0.005 * len(beats)


@needs_recordings
@pytest.mark.parametrize("name", ["test_edf_stim_channel.edf", "test_utf8_annotations.edf"])
def test_edf_files_equal_what_pyedflib_reads(biosim, name):
    samples, events = converted(biosim, FOLDER / "edf" / name)
    with pyedflib.EdfReader(str(FOLDER / "edf" / name)) as edf:
        assert samples.shape[1] == edf.signals_in_file
        for index in range(edf.signals_in_file):
            expected = edf.readSignal(index)
            np.testing.assert_allclose(samples.iloc[:, index], expected, rtol=2e-7, atol=1e-9)
        onsets, durations, texts = edf.readAnnotations()
    labels = [
        f"{text} ({seconds:g} s)" if seconds > 0 else text
        for text, seconds in zip(texts, durations, strict=True)
    ]
    assert (list(events.time_s), list(events.label)) == (list(onsets), labels)


@needs_recordings
@pytest.mark.parametrize(
    ("name", "expected", "skipped_rows", "column"),
    [
        ("atm/mlii_v1_from_9m10s.csv", ["MLII", "mV", 360], 2, 1),
        ("atm/abp_sample_interval.csv", ["ABP", "mmHg", 125], 2, 1),
        ("scope/keysight_style.csv", ["1", "V", 1e9], 2, 1),
        ("scope/rigol_ds1054z.csv", ["CH1", "V", 2e9], 2, 1),
        ("scope/tektronix_tbs1072b.csv", ["CH1", "V", 250], 0, 4),
    ],
)
def test_tables_give_their_rate_and_every_sample(biosim, name, expected, skipped_rows, column):
    report = analysed(biosim, FOLDER / name)
    assert [report["channel"], report["unit"], report["sample_rate_hz"]] == expected
    raw = pd.read_csv(FOLDER / name, header=None, skiprows=skipped_rows)[column]
    np.testing.assert_allclose(converted(biosim, FOLDER / name)[0].iloc[:, 0], raw, rtol=2e-7)
    run(biosim, "convert", FOLDER / name, "-o", "copy.edf")
    with pyedflib.EdfReader(str(biosim.folder / "copy.edf")) as edf:
        np.testing.assert_allclose(edf.readSignal(0)[: len(raw)], raw, atol=raw.abs().max() / 2e4)
        assert edf.getSampleFrequency(0) == pytest.approx(expected[2])


@needs_recordings
@pytest.mark.parametrize("bpm", [30, 60, 105, 180])
def test_a_complex_of_the_atm_export_plays_at_the_set_rate(biosim, bpm):
    source = FOLDER / "atm/mlii_v1_from_9m10s.csv"
    r_s = analysed(biosim, source)["beat_times_s"][2]
    run(biosim, "beat", source, "--from", r_s - 0.22, "--to", r_s + 0.45, "-o", "beat.csv")
    run(biosim, "generate", "playback", "--input", "beat.csv", "--hr", bpm, "-d", 60, "-o", "p.csv")
    mv = pd.read_csv(biosim.folder / "p.csv").MLII_mV.to_numpy()
    rises = np.flatnonzero((mv[:-1] < 0.7 * mv.max()) & (mv[1:] >= 0.7 * mv.max()))
    assert 60_000 * (len(rises) - 1) / (rises[-1] - rises[0]) == pytest.approx(bpm, rel=1e-4)
    assert analysed(biosim, "p.csv")["heart_rate_bpm"] == pytest.approx(bpm, rel=1e-4)


@pytest.mark.parametrize("form", ["16", "212", "80", "24", "32", "508", "516", "524"])
def test_what_wfdb_writes_is_read_with_its_gaps_and_annotations(biosim, form):
    signal = np.sin(np.arange(3003).reshape(-1, 3) / 50)
    signal[7, 1] = np.nan
    folder = str(biosim.folder)
    wfdb.wrsamp("r", 128, ["mV"] * 3, list("abc"), signal, fmt=[form] * 3, write_dir=folder)
    wfdb.wrann("r", "atr", np.array([5, 900]), ["N", "V"], fs=128, write_dir=folder)
    samples, events = converted(biosim, "r.hea")
    np.testing.assert_allclose(samples, wfdb.rdrecord(f"{folder}/r").p_signal, atol=2e-7)
    assert list(zip(round(events.time_s * 128), events.label, strict=True)) == [
        (5, "N"),
        (900, "V"),
    ]


def test_flac_signals_at_two_rates_in_segments_equal_what_wfdb_reads(biosim):
    folder = str(biosim.folder)
    for name, hz in [("a", 3), ("b", 5)]:
        signals = [np.sin(np.arange(count) * hz / 700) for count in [20000, 20000, 5000]]
        wfdb.wrsamp(
            name,
            62.5,
            ["mV"] * 3,
            ["I", "II", "resp"],
            e_p_signal=signals,
            samps_per_frame=[4, 4, 1],
            fmt=["516"] * 3,
            write_dir=folder,
        )
    (biosim.folder / "r.hea").write_text("r/2 3 62.5 10000\na 5000\nb 5000\n")
    expected = wfdb.rdrecord(f"{folder}/r", smooth_frames=False).e_p_signal
    np.testing.assert_allclose(converted(biosim, "r.hea")[0].T, expected[:2], atol=2e-7)
    run(biosim, "convert", "r.hea", "--channel", "resp", "-o", "resp.csv")
    np.testing.assert_allclose(pd.read_csv(f"{folder}/resp.csv").resp_mV, expected[2], atol=2e-7)

    stream = next(biosim.folder.glob("b*.dat"))
    stream.write_bytes(stream.read_bytes()[:-100])
    refusal = subprocess.run(
        [biosim.program, "convert", "r.hea"], cwd=folder, text=True, capture_output=True
    )
    assert refusal.returncode == 1 and "FLAC stream is truncated or damaged" in refusal.stderr


def test_fibrillation_is_bracketed_once_through_every_conversion(biosim):
    changes = ["--at", "5:vfib", "--at", "10:normal", "--at", "15:vfib"]
    run(biosim, "generate", "ecg", *changes, "--duration", 20, "-o", "a.hea")
    for source, target in [("a.hea", "b.hea"), ("a.hea", "c.edf"), ("c.edf", "c.hea")]:
        run(biosim, "convert", source, "-o", target)
    for name in "abc":
        labels = wfdb.rdann(str(biosim.folder / name), "atr")
        symbols = np.array(labels.symbol)
        assert "".join(symbols).replace("N", "") == "++[]++[]"
        rhythms = labels.sample[symbols == "+"]
        assert list(labels.sample[np.isin(symbols, ["[", "]"])]) == [*rhythms[1:], 9999]


def test_a_day_converts_in_the_memory_of_three_hours(biosim):
    def peak_kb(*arguments):
        process = subprocess.Popen(
            ["/usr/bin/time", "-f", "%M", biosim.program, *arguments],
            cwd=biosim.folder,
            stderr=subprocess.PIPE,
        )
        kilobytes = int(process.communicate()[1].split()[-1])
        assert process.returncode == 0
        return kilobytes

    peaks = []
    for seconds in [10800, 86400]:
        run(biosim, "generate", "ecg", "--rate", 100, "--duration", seconds, "-o", "a.hea")
        steps = [("a.hea", "b.edf"), ("b.edf", "c.csv"), ("c.csv", "d.wav")]
        steps.append(("a.hea", "e.hea", "--resample", "20"))
        peaks.append(max(peak_kb("convert", source, "-o", *rest) for source, *rest in steps))
    print(f"peak memory for three hours and a day: {peaks} kB")
    # A day is 35 MB of samples.
    assert peaks[0] < 16_000 and peaks[1] < peaks[0] + 1024
