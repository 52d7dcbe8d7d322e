import neurokit2 as nk
import numpy as np
import pytest
import score_xqrs
from wfdb import processing

NARROW_COMPLEX = """
    normal tachycardia bradycardia afib av-block-1 st-elevation st-depression sinus-arrhythmia
    sinus-pause pac atrial-flutter svt junctional wenckebach mobitz-2 long-qt paced-atrial
"""


def neurokit_r_peaks(ecg, rate):
    cleaned = nk.ecg_clean(ecg, sampling_rate=rate)
    return nk.ecg_peaks(cleaned, sampling_rate=rate)[1]["ECG_R_Peaks"]


def xqrs_r_peaks(ecg, rate):
    return processing.xqrs_detect(ecg, rate, verbose=False)


def inner(times):
    """Detectors need a moment at each end of the record."""
    return times[(times > 1.05) & (times < 118.95)]


@pytest.mark.parametrize("detect", [neurokit_r_peaks, xqrs_r_peaks])
@pytest.mark.parametrize(
    ("arguments", "bpm", "tolerance"),
    [
        ("ecg", 75, 1e-4),
        ("ecg --condition bradycardia --hr 37", 37, 1e-4),
        ("ecg --condition tachycardia --hr 163", 163, 1e-4),
        ("ecg --hr 66 --hrv 8 --noise 3 --mains 10 --wander 30", 66, 5e-3),
        ("ecg --condition afib", 100, 2e-2),
        ("ecg --condition st-elevation", 80, 1e-4),
        ("ecg --condition rbbb", 75, 1e-4),
        ("ecgsyn --hr 88", 88, 1e-4),
    ],
)
def test_detectors_find_the_beats_and_the_rate(biosim, detect, arguments, bpm, tolerance):
    samples, events = biosim.tables(f"{arguments} --rate 360 --duration 120")
    found = inner(np.asarray(detect(samples.II_mV.to_numpy(), 360)) / 360)
    labelled = inner(events.time_s[events.event == "r_peak"].to_numpy())
    assert found == pytest.approx(labelled, abs=0.012)
    assert 60 / np.diff(found).mean() == pytest.approx(bpm, rel=tolerance)


@pytest.mark.parametrize("rhythm", NARROW_COMPLEX.split())
def test_xqrs_agrees_with_the_labels_of_narrow_complex_rhythms(biosim, rhythm):
    score = score_xqrs.score(biosim.program, rhythm, biosim.folder)
    assert score.found >= 0.99 * (score.found + score.missed) > 200
    assert score.found >= 0.99 * (score.found + score.false)


@pytest.mark.parametrize("rhythm", ["pvc", "bigeminy", "multifocal-pvc", "vt", "av-block-3"])
def test_xqrs_finds_ventricular_beats_as_it_does_real_ones(biosim, rhythm):
    score = score_xqrs.score(biosim.program, rhythm, biosim.folder)
    assert score.found >= 0.99 * (score.found + score.missed + score.false) > 150


def test_neurokit_measures_the_variability(biosim):
    samples, _ = biosim.tables("ecg --hrv 6 --rate 1000 --duration 300")
    hrv = nk.hrv_time(neurokit_r_peaks(samples.II_mV.to_numpy(), 1000), sampling_rate=1000)
    assert hrv.HRV_CVNN[0] == pytest.approx(0.06, rel=0.1)


@pytest.mark.parametrize(
    ("condition", "bpm"),
    [
        ("normal", 75),
        ("weak-perfusion", 110),
        ("vasoconstriction", 85),
        ("strong-perfusion", 70),
        ("vasodilation", 70),
    ],
)
def test_neurokit_finds_the_pulses(biosim, condition, bpm):
    samples, events = biosim.tables(f"ppg --condition {condition} --rate 250 --duration 120")
    cleaned = nk.ppg_clean(samples.ppg_mV.to_numpy(), sampling_rate=250)
    found = inner(nk.ppg_findpeaks(cleaned, sampling_rate=250)["PPG_Peaks"] / 250)
    labelled = inner(events.time_s[events.event == "pulse_peak"].to_numpy())
    assert found == pytest.approx(labelled, abs=0.02)
    assert 60 / np.diff(found).mean() == pytest.approx(bpm, rel=0.01)


def test_neurokit_finds_the_breaths(biosim):
    samples, _ = biosim.tables("resp --breathing-rate 18 --duration 120")
    signals, _ = nk.rsp_process(samples.resp.to_numpy(), sampling_rate=50)
    assert signals.RSP_Rate.median() == pytest.approx(18, rel=0.01)


def mean_beat(ecg, bpm):
    """The mean of the beats after the first ten, from 0 at its lowest to 1 at R."""
    half = round(30_000 / bpm)
    r_peaks = neurokit_r_peaks(ecg, 1000)[10:-2]
    beat = np.mean([ecg[r - half : r + half] for r in r_peaks], axis=0)
    return (beat - beat.min()) / np.ptp(beat)


@pytest.mark.parametrize("bpm", [50, 75, 120])
def test_the_ecgsyn_beat_has_the_shape_of_neurokits(biosim, bpm):
    ours = mean_beat(
        biosim.tables(f"ecgsyn --hr {bpm} --rate 1000 --duration 40")[0].II_mV.to_numpy(), bpm
    )
    theirs = nk.ecg_simulate(
        duration=40,
        sampling_rate=1000,
        heart_rate=bpm,
        heart_rate_std=0.001,
        noise=0,
        method="ecgsyn",
        random_state=0,
    )
    theirs = mean_beat(theirs, bpm)
    assert np.corrcoef(ours, theirs)[0, 1] > 0.995
    assert np.abs(ours - theirs).max() < 0.05
