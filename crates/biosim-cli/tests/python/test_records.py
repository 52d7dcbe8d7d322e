import subprocess

import numpy as np
import pyedflib
import pytest
import wfdb

RECORDS = [
    "ecg --condition sinus-pause --pause 9 --rate 1000 --duration 33.333",
    "ecg --condition multifocal-pvc --leads 12 --rate 360 --duration 20 --noise 2",
    "ecg --r-mv 5 --amplitude 1000 --motion 500 --rate 250 --duration 12.5",
    "ecg --leads 12 --rate 48000 --duration 1.01",
    "ecg --rate 250.5 --duration 7",
    "ecg --condition asystole --rate 20 --duration 3",
    "ecg --duration 45 --at 4:lbbb --at 8:rbbb --at 12:pac --at 20:r-on-t"
    " --at 28:svt --at 30:junctional --at 34:idioventricular --at 38:paced-dual",
    "patient --spo2 90 --rate 128 --duration 30.25 --at 8:vt --at 12:vfib --at 20:asystole",
    "emg --condition high --pattern cycle --duration 5.5",
    "ppg --pi 0.02 --dc 9999 --duration 10.1",
    "resp --condition apnoea --duration 61.5",
]
BEAT_SYMBOLS = list("NLRASJVFrjE/")


def assert_same_samples(read, step, samples):
    expected = samples.drop(columns="time_s").to_numpy()
    assert read.shape == expected.shape
    assert np.all(np.abs(read - expected) <= step)


def labelled_beats(events):
    beats = events[events.event == "r_peak"]
    if beats.empty:
        beats = events[events.event == "pulse_peak"].assign(label="N")
    return beats.time_s.to_numpy(), list(beats.label)


@pytest.mark.parametrize("arguments", RECORDS)
def test_wfdb_reads_back_samples_and_labels(biosim, arguments):
    samples, events = biosim.tables(arguments)
    name = str(biosim.write(arguments, "record.hea").with_suffix(""))
    record = wfdb.rdrecord(name)
    assert_same_samples(record.p_signal, 1 / np.array(record.adc_gain), samples)
    names = [
        f"{name}_{unit}".removesuffix("_NU")
        for name, unit in zip(record.sig_name, record.units, strict=True)
    ]
    assert names == list(samples.columns[1:])
    assert (record.sig_len - 1) / record.fs == pytest.approx(samples.time_s.iloc[-1])
    digital = wfdb.rdrecord(name, physical=False)
    assert digital.calc_checksum() == [checksum % 65536 for checksum in digital.checksum]

    annotations = wfdb.rdann(name, "atr")
    times, symbols = annotations.sample / record.fs, np.array(annotations.symbol)
    is_beat = np.isin(symbols, BEAT_SYMBOLS)
    beat_times, beat_symbols = labelled_beats(events)
    assert list(symbols[is_beat]) == beat_symbols
    assert times[is_beat] == pytest.approx(beat_times, abs=0.51 / record.fs)
    assert times[symbols == "+"] == pytest.approx(
        events.time_s[events.event == "rhythm"].to_numpy(), abs=0.51 / record.fs
    )


@pytest.mark.parametrize("arguments", RECORDS)
def test_pyedflib_reads_back_samples_and_labels(biosim, arguments):
    samples, events = biosim.tables(arguments)
    with pyedflib.EdfReader(str(biosim.write(arguments, "record.edf"))) as edf:
        rate = edf.getSampleFrequency(0)
        signals = np.array([edf.readSignal(index) for index in range(edf.signals_in_file)]).T
        steps = [
            (h["physical_max"] - h["physical_min"]) / (h["digital_max"] - h["digital_min"])
            for h in edf.getSignalHeaders()
        ]
        times, _, texts = edf.readAnnotations()
        header = " ".join(
            [edf.getEquipment(), edf.getTransducer(0), edf.getPrefilter(0), *texts[:1]]
        )
    assert (len(samples) - 1) / rate == pytest.approx(samples.time_s.iloc[-1])
    assert_same_samples(signals[: len(samples)], steps, samples)
    true_end = [len(samples) / rate] if len(signals) > len(samples) else []
    assert list(times[texts == "Recording ends"]) == pytest.approx(true_end, abs=1e-6)

    is_beat = np.isin(texts, BEAT_SYMBOLS)
    beat_times, beat_symbols = labelled_beats(events)
    assert list(texts[is_beat]) == beat_symbols
    assert times[is_beat] == pytest.approx(beat_times, abs=1e-6)
    assert header.startswith("biosim")
    assert "--seed 0" in header


@pytest.mark.parametrize("size", [3e-13, 8e6])
def test_pyedflib_reads_limits_that_need_an_exponent(biosim, size):
    values = size * np.array([1, -1, 0.25, 0])
    np.savetxt(biosim.folder / "in.csv", values, header="x (T)", comments="")
    command = [biosim.program, "convert", "in.csv", "--rate", "4", "-o", "out.edf"]
    subprocess.run(command, cwd=biosim.folder, check=True)
    with pyedflib.EdfReader(str(biosim.folder / "out.edf")) as edf:
        np.testing.assert_allclose(edf.readSignal(0), values, atol=size / 1e4)


def test_rhythms_and_episodes_have_their_standard_codes(biosim):
    arguments = "ecg --condition mobitz-2 --lead-off 20 --duration 30"
    arguments += " --at 10:afib --at 15:paced-non-capture --at 25:vfib"
    annotations = wfdb.rdann(str(biosim.write(arguments, "record.hea").with_suffix("")), "atr")
    notes = list(zip(annotations.symbol, annotations.aux_note, annotations.subtype, strict=True))
    assert [note for symbol, note, _ in notes if symbol == "+"] == ["(BII", "(AFIB", "(P", "(VF"]
    assert [(note, noisy) for symbol, note, noisy in notes if symbol == "~"][:2] == [
        ("lead-off", 1),
        ("lead-off ends", 0),
    ]
    assert {"x", "^"} <= set(annotations.symbol)
