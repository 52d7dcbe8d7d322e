"""What a classifier is shown of an ECG, read from the samples with none of biosim's code."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from recordings import INDEPENDENT, LEADS, RATE, Array
from scipy.ndimage import uniform_filter1d
from scipy.signal import butter, find_peaks, sosfiltfilt

# A beat's window, in samples from its QRS.
BEFORE, AFTER = 160, 280
BAND = butter(2, [0.3, 40], "bandpass", fs=RATE, output="sos")
QRS_BAND = butter(2, [8, 30], "bandpass", fs=RATE, output="sos")
SETS: dict[str, Callable[[str], bool]] = {
    "twelve leads": lambda name: not name.startswith("change"),
    "P waves": lambda name: name.startswith("P "),
    "lead II": lambda name: (
        (name.endswith(" II") and not name.startswith("change"))
        or name in ("QRS width", "QTc", "T width")
    ),
    "beat-to-beat change": lambda name: name.startswith("change"),
}


def samples_in(ms: float) -> int:
    return round(ms * RATE / 1000)


def find_beats(ecg: Array) -> NDArray[np.intp]:
    energy = uniform_filter1d((sosfiltfilt(QRS_BAND, ecg, axis=0) ** 2).sum(axis=1), samples_in(60))
    peaks: NDArray[np.intp] = find_peaks(
        energy, height=0.15 * np.percentile(energy, 99), distance=samples_in(280)
    )[0]
    return peaks


def aligned_beats(ecg: Array, peaks: NDArray[np.intp]) -> Array:
    """Beats by samples by leads, each moved by up to 16 ms to match their median."""
    peaks = peaks[(peaks >= BEFORE + 8) & (peaks < len(ecg) - AFTER - 8)]
    template = np.median([np.diff(ecg[peak - 30 : peak + 30], axis=0) for peak in peaks], axis=0)

    def best(peak: int) -> int:
        return max(
            range(peak - 8, peak + 9),
            key=lambda at: (np.diff(ecg[at - 30 : at + 30], axis=0) * template).sum(),
        )

    return np.array([ecg[at - BEFORE : at + AFTER] for at in map(best, peaks)])


def qrs_edges(beat: Array) -> tuple[int, int]:
    speed = np.linalg.norm(np.gradient(beat[:, INDEPENDENT], axis=0), axis=1)
    reach = samples_in(110)
    window = speed[BEFORE - reach : BEFORE + reach]
    fast = np.flatnonzero(window > 0.35 * window.max()) + BEFORE - reach
    is_slow = np.flatnonzero(speed < 0.1 * window.max())
    return int(is_slow[is_slow < fast[0]].max(initial=50)), int(
        is_slow[is_slow > fast[-1]].min(initial=BEFORE + reach)
    )


def wave_features(beat: Array, rr_s: float) -> dict[str, float]:
    onset, end = qrs_edges(beat)
    beat = beat - beat[onset - 6 : onset - 1].mean(axis=0)
    size = np.linalg.norm(beat[:, INDEPENDENT], axis=1)
    first, last = end + samples_in(60), min(len(beat) - 2, onset + samples_in(560 * np.sqrt(rr_s)))
    t_peak = first + int(size[first : max(last, first + 1)].argmax())
    is_low = np.append(np.flatnonzero(size < size[t_peak] / 2), [0, len(beat) - 1])
    rise, fall = is_low[is_low < t_peak].max(), is_low[is_low > t_peak].min()
    # Where the tangent at half height meets the baseline.
    t_end = fall + min(size[fall] / max(size[fall - 1] - size[fall], 1e-6), samples_in(120))
    qrs = beat[onset : end + 1]
    area, t_area = qrs.sum(axis=0), beat[end : int(t_end)].sum(axis=0)
    cosine = (
        area[INDEPENDENT]
        @ t_area[INDEPENDENT]
        / (np.linalg.norm(area[INDEPENDENT]) * np.linalg.norm(t_area[INDEPENDENT]) + 1e-12)
    )
    features = {
        "QRS width": (end - onset) / RATE,
        "QTc": (t_end - onset) / RATE / np.sqrt(rr_s),
        "axis": np.degrees(np.arctan2(2 * area[5] / np.sqrt(3), area[0])),
        "QRS-T angle": np.degrees(np.arccos(np.clip(cosine, -1, 1))),
        "T width": (fall - rise) / RATE,
    }
    power = np.abs(np.fft.rfft(qrs, 512, axis=0)) ** 2
    mean_hz = np.fft.rfftfreq(512, 1 / RATE) @ power / (power.sum(axis=0) + 1e-12)
    p_wave = beat[max(0, onset - samples_in(220)) : onset - samples_in(20)]
    for index, lead in enumerate(LEADS):
        own, t_wave = qrs[:, index], beat[first : max(int(t_end), first + 1), index]
        r_peak = int(own.argmax())
        waves = {
            "P up": p_wave[:, index].max(),
            "P down": p_wave[:, index].min(),
            "Q": own[: r_peak + 1].min(),
            "R": own[r_peak],
            "S": own[r_peak:].min(),
            "J": own[-1],
            "ST": beat[first, index],
            "T": t_wave[np.abs(t_wave).argmax()],
            "QRS frequency": mean_hz[index],
        }
        features |= {f"{name} {lead}": value for name, value in waves.items()}
    return features


def change_features(beats: Array, rr_s: Array) -> dict[str, float]:
    onset, end = qrs_edges(np.median(beats, axis=0))
    beats = beats - beats[:, onset - 6 : onset - 1].mean(axis=1, keepdims=True)
    heights = np.ptp(beats[:, onset : end + 1], axis=1)
    left = beats - np.median(beats, axis=0)
    features = {
        "change of RR": rr_s.std() / rr_s.mean(),
        "change of RR, successive": np.sqrt(np.mean(np.diff(rr_s) ** 2)) / rr_s.mean(),
    }
    for index, lead in enumerate(LEADS):
        features[f"change of QRS height {lead}"] = heights[:, index].std() / (
            heights[:, index].mean() + 1e-9
        )
        features[f"change of QRS shape {lead}"] = left[:, onset:end, index].std()
        features[f"change of ST-T {lead}"] = left[:, end : end + samples_in(300), index].std()
    return features


def features_of(ecg: Array) -> dict[str, float]:
    """Of ten seconds of twelve leads."""
    filtered = sosfiltfilt(BAND, ecg, axis=0)
    peaks = find_beats(filtered)
    beats, rr_s = aligned_beats(filtered, peaks), np.diff(peaks) / RATE
    return wave_features(np.median(beats, axis=0), float(np.median(rr_s))) | change_features(
        beats, rr_s
    )
