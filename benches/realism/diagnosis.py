"""Trains classifiers to name seven diagnoses. Most real records have no scale, so none is used."""

from pathlib import Path

import numpy as np
from features import BAND, aligned_beats, find_beats, qrs_edges, samples_in
from recordings import INDEPENDENT, RATE, Array, ptbxl, ptbxl_shapes
from scipy.signal import sosfiltfilt
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

# What makes each diagnosis.
FLAGS = {
    "normal": "normal",
    "afib": "afib",
    "lbbb": "normal --finding lbbb",
    "rbbb": "normal --finding rbbb",
    "lafb": "normal --finding lafb",
    "anterior": "normal --finding infarct --territory anterior --stage old",
    "inferior": "normal --finding infarct --territory inferior --stage old",
}
# From the onset of the QRS: finely through it, and roughly through the P and T waves.
TIMES_MS = [*range(-160, -20, 30), *range(8, 140, 12), *range(160, 400, 50)]


def shape_of(ecg: Array) -> Array:
    """Each lead of the median beat over its size, the width of the QRS, and how uneven RR is."""
    filtered = sosfiltfilt(BAND, ecg, axis=0)
    peaks = find_beats(filtered)
    beat = np.median(aligned_beats(filtered, peaks), axis=0)
    onset, end = qrs_edges(beat)
    beat -= beat[onset - 6 : onset - 1].mean(axis=0)
    sizes = np.sqrt(np.mean(beat[onset : end + 1] ** 2, axis=0))
    sizes[:6] = np.sqrt(np.mean(sizes[INDEPENDENT[:2]] ** 2))
    rows = np.clip([onset + samples_in(ms) for ms in TIMES_MS], 0, len(beat) - 1)
    rr = np.diff(peaks)
    unevenness = np.log(0.01 + np.percentile(np.abs(np.diff(rr)), [25, 50, 75]) / rr.mean())
    return np.concatenate(
        [np.arcsinh(2 * beat[rows] / sizes).ravel(), [(end - onset) / RATE], unevenness]
    )


def real(folder: Path) -> tuple[Array, list[str]]:
    """The records of PTB-XL that have just one of the diagnoses, and no pacemaker."""
    labelled = [
        (shape_of(record.millivolts), min(names))
        for source in (ptbxl, ptbxl_shapes)
        for record in source(folder)
        if len(names := record.labels & set(FLAGS)) == 1 and "paced" not in record.labels
    ]
    return np.array([shape for shape, _ in labelled]), [name for _, name in labelled]


def classifiers() -> dict[str, Pipeline]:
    linear = LogisticRegression(C=0.03, class_weight="balanced", max_iter=2000)
    forest = RandomForestClassifier(
        300, class_weight="balanced", min_samples_leaf=3, random_state=0, n_jobs=2
    )
    return {
        "linear model": make_pipeline(StandardScaler(), linear),
        "random forest": make_pipeline(forest),
    }
