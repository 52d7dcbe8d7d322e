"""Days, their beats alone, and labels as arrays."""

import biosim
import numpy as np
import pytest
import wfdb

BUSY = dict(subject=3, clock=22.5, pvc_burden=10, pac_burden=10, af_burden=40, duration=3000)


def test_a_timeline_has_the_beats_and_rhythms_of_the_record():
    record, timeline = biosim.generate("ecg", rate=250, **BUSY), biosim.Timeline("ecg", **BUSY)
    assert np.array_equal(record.beat_labels, timeline.beat_labels)
    assert np.abs(record.beats / record.rate - timeline.beat_times).max() <= 0.002
    in_af = timeline.rhythm_mask("afib")
    assert 0 < in_af.mean() < 1
    assert np.array_equal(record.rhythm_mask("afib")[record.beats], in_af)
    assert np.array_equal(record.rhythm_mask("(AFIB"), timeline.rhythm_mask("afib", record.times))
    pairs = set(zip(timeline.beat_labels, timeline.beat_classes, strict=True))
    assert pairs == {("N", "N"), ("A", "S"), ("a", "S"), ("V", "V")}


def test_a_rhythms_mask_is_where_the_intervals_are_irregular():
    record = biosim.generate("ecg", at={20: "afib", 40: "normal"}, duration=60)
    beats_s = np.array(biosim.analyze(record)["beat_times_s"])
    uneven = np.abs(np.diff(beats_s, 2)) > 0.01
    in_af = record.rhythm_mask("afib")[(beats_s[1:-1] * record.rate).astype(int)]
    assert uneven[in_af].mean() > 0.85 and uneven[~in_af].sum() <= 3
    assert record.rhythm_mask("afib").mean() == pytest.approx(1 / 3, abs=0.02)
    assert np.array_equal(record.rhythm_mask("AF"), record.rhythm_mask("afib"))
    with pytest.raises(ValueError, match="there is no rhythm 'afb'"):
        record.rhythm_mask("afb")


def test_an_artifacts_mask_is_where_the_samples_differ_from_clean_ones(tmp_path):
    clean = biosim.generate("ecg", duration=60)
    noisy = biosim.generate("ecg", duration=60, motion=100, lead_off=10)
    differs, mask = noisy.channel(0) != clean.channel(0), noisy.artifact_mask()
    assert not differs[~mask].any() and differs[mask].mean() > 0.8
    assert np.array_equal(mask, noisy.artifact_mask("motion") | noisy.artifact_mask("lead-off"))
    assert not clean.artifact_mask().any()
    noisy.save(tmp_path / "noisy.hea")
    assert (biosim.read(tmp_path / "noisy.hea").artifact_mask() != mask).sum() < 30


def test_wfdb_reads_a_record_of_labels_alone(tmp_path):
    timeline = biosim.Timeline("ecg", rate=128, **BUSY)
    timeline.save(tmp_path / "day.hea")
    assert wfdb.rdheader(str(tmp_path / "day")).n_sig == 0
    labels = wfdb.rdann(str(tmp_path / "day"), "atr")
    beats = labels.sample[np.isin(labels.symbol, list("NAaV"))]
    assert np.array_equal(beats, np.rint(128 * timeline.beat_times))
    phases = [event.label for event in timeline.events if event.event == "phase"]
    assert [text for text in labels.aux_note if text in phases] == phases


def test_a_subjects_values_are_those_of_their_signal():
    drawn = biosim.subject(7)
    measured = biosim.analyze(biosim.generate("ecg", subject=7, drift=0, duration=120))
    assert measured["heart_rate_bpm"] == pytest.approx(drawn["hr"], abs=0.3)
    with pytest.raises(ValueError, match="subject is -1"):
        biosim.subject(-1)


def test_a_wrist_has_its_activity_for_each_frame_and_a_clean_twin():
    settings = dict(subject=2, rate=50, at=["4:run,afib"], noise=5)
    record = biosim.generate("wrist", "typing", **settings)
    twin = biosim.generate("wrist", "typing", clean=True, **settings)
    assert record.channels == ["ppg", "acc_x", "acc_y", "acc_z", "II"]
    assert record.units == ["mV", "g", "g", "g", "mV"]
    activities = record.event_labels("activity")
    assert set(activities[:200]) == {"typing"} and set(activities[205:]) == {"run"}
    assert record.rhythm_mask("afib")[-1]
    assert np.array_equal(record.samples[:, 1:4], twin.samples[:, 1:4])
    assert np.std(record.channel("ppg") - twin.channel("ppg")) > 3
    with pytest.raises(ValueError, match=r"no event 'stride'; it has activity, "):
        record.event_labels("stride")
