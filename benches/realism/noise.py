"""Compares artifacts and ventricular fibrillation with recorded ones."""

from itertools import pairwise
from pathlib import Path

import neurokit2
import numpy as np
import wfdb
from recordings import Array
from scipy.io import loadmat
from scipy.signal import butter, periodogram, sosfiltfilt, welch
from scipy.stats import kurtosis
from wfdb import processing

NOISE_RATE = 360
MOTION_RMS_MV = 0.35
DETECTORS = ["neurokit", "pantompkins1985", "hamilton2002", "elgendi2010"]


def recorded(folder: Path, name: str) -> Array:
    samples: Array = loadmat(folder / f"nstdb/{name}.mat")[name][:, 0].astype(float)
    samples -= samples.mean()
    return samples


def power_percent(noise: Array, edges_hz: list[float]) -> list[float]:
    """In each band between two edges."""
    hz, power = welch(noise, NOISE_RATE, nperseg=8192)
    return [
        100 * power[(low <= hz) & (hz < high)].sum() / power.sum()
        for low, high in pairwise(edges_hz)
    ]


def muscle_noise_figures(noise: Array) -> list[float]:
    """The kurtosis above 15 Hz, and the power at 15 to 40 Hz over that above."""
    low, high = power_percent(noise, [15, 40, NOISE_RATE])
    return [
        kurtosis(
            sosfiltfilt(butter(2, 15, "highpass", fs=NOISE_RATE, output="sos"), noise), fisher=False
        ),
        low / high,
    ]


def errors_per_100_beats(ecg: Array, beats_s: Array, motion: Array) -> float:
    """The mean of five detectors' misses and inventions, with this motion at `MOTION_RMS_MV`."""
    noisy = ecg + motion[: len(ecg)] * MOTION_RMS_MV / motion[: len(ecg)].std()
    found = [processing.xqrs_detect(noisy, NOISE_RATE, verbose=False)]
    for method in DETECTORS:
        cleaned = neurokit2.ecg_clean(noisy, NOISE_RATE, method=method)
        found.append(
            np.array(neurokit2.ecg_findpeaks(cleaned, NOISE_RATE, method=method)["ECG_R_Peaks"])
        )
    truth = np.round(beats_s * NOISE_RATE).astype(int)
    scores = [
        processing.compare_annotations(truth, peaks, round(0.15 * NOISE_RATE)) for peaks in found
    ]
    return float(100 * np.mean([score.fp + score.fn for score in scores]) / len(truth))


def dominant_hz(fibrillation: Array, rate: int) -> list[float]:
    """Of each four seconds."""
    windows = fibrillation[: len(fibrillation) // (4 * rate) * 4 * rate].reshape(-1, 4 * rate)
    hz, power = periodogram(windows, rate, "hann", nfft=16 * rate)
    return list(hz[np.where((hz > 1.5) & (hz < 12), power, 0).argmax(axis=1)])


def real_dominant_hz(folder: Path) -> list[float]:
    found = []
    for header in sorted((folder / "vfdb").glob("*.hea")):
        record, marks = (
            wfdb.rdrecord(header.with_suffix("")),
            wfdb.rdann(str(header.with_suffix("")), "atr"),
        )
        for start, end, rhythm in zip(
            marks.sample, [*marks.sample[1:], record.sig_len], marks.aux_note, strict=True
        ):
            if rhythm.strip("\0") in ("(VF", "(VFIB") and end - start > 4 * record.fs:
                found += dominant_hz(record.p_signal[start:end, 0], record.fs)
    return found
