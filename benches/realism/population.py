"""Remakes the tables that subjects are drawn from: python benches/realism/population.py RECORDINGS

Each record is fitted by `biosim fit`. A class of beats is then kept as the mean of its records'
figures and the main ways in which they vary together. No record's own figures are kept.
"""

import argparse
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from features import BAND, find_beats
from program import REPOSITORY, TABLES, Program
from recordings import (
    INDEPENDENT,
    RATE,
    Array,
    Ecg,
    challenge,
    ludb,
    ptbxl,
    ptbxl_shapes,
    with_limb_leads,
)
from scipy.ndimage import binary_dilation
from scipy.signal import sosfiltfilt

Subject = dict[str, Any]

# In the order of the core's `Class`.
CLASSES = ["normal", "lbbb", "rbbb", "paced", "right-focus", "left-focus"]
WAVES = [slice(0, 6), slice(6, 18), slice(18, 28)]
# How much of its size is taken out of each wave's shape. The level of a PR or an ST segment grows
# less than its wave.
SIZE_POWERS = [0.5, 1.0, 0.5]
# The rest of what ten seconds show of a lead's growth is their noise, which an environment adds
# again.
TRUE_GROWTH = np.array([0.8, 0.65, 1, 1, 1, 1, 1, 1])
V1 = 2
MOST_MODES = 128
# Of a class's records, so that the modes cannot hold any one of them.
MODES_PER_RECORD = 0.72
MOST_RESIDUAL_PERCENT = 15


def with_scales(records: list[Ecg], label: str) -> list[Ecg]:
    """Those with this label. One with no scale gets sizes drawn from those of the others."""

    def log_sizes(record: Ecg) -> Array:
        sizes = np.log(sosfiltfilt(BAND, record.millivolts[:, INDEPENDENT], axis=0).std(axis=0))
        return np.append(sizes[:2].mean(), sizes[2:])

    own = [
        record
        for record in records
        if label in record.labels and record.millivolts.std(axis=0).all()
    ]
    spread = np.cov(
        [log_sizes(record) for record in records if record.has_scale and "normal" in record.labels],
        rowvar=False,
    )
    mean, random = (
        np.mean([log_sizes(record) for record in own if record.has_scale], axis=0),
        np.random.default_rng(0),
    )

    def scaled(record: Ecg) -> Ecg:
        factors = np.exp(
            random.multivariate_normal(mean, spread, method="cholesky") - log_sizes(record)
        )
        return replace(
            record,
            millivolts=with_limb_leads(
                record.millivolts[:, INDEPENDENT] * np.r_[factors[0], factors]
            ),
        )

    return [record if record.has_scale else scaled(record) for record in own]


def without_spikes(ecg: Array) -> Array:
    bends = np.linalg.norm(np.diff(ecg, 2, axis=0, prepend=ecg[:1], append=ecg[-1:]), axis=1)
    is_kept = ~binary_dilation(bends > 0.6, iterations=3)
    times = np.arange(len(ecg))
    return np.column_stack([np.interp(times, times[is_kept], lead[is_kept]) for lead in ecg.T])


def premature_beat_s(ecg: Array) -> float | None:
    """The time of the beat that is least like the others, if it is early and unlike them."""
    filtered = sosfiltfilt(BAND, ecg, axis=0)
    peaks = find_beats(filtered)
    intervals = dict(zip(peaks[1:], np.diff(peaks), strict=True))
    beats = {
        peak: filtered[peak - 40 : peak + 120].ravel()
        for peak in peaks[1:]
        if 260 < peak < len(ecg) - 380
    }
    usual = np.median(
        [beat for peak, beat in beats.items() if intervals[peak] >= np.median(np.diff(peaks))],
        axis=0,
    )
    likeness = {
        peak: np.corrcoef(beat, usual)[0, 1]
        for peak, beat in beats.items()
        if intervals[peak] < 0.97 * np.percentile(np.diff(peaks), 65)
    }
    oddest = min(likeness, key=lambda peak: likeness[peak], default=None)
    return oddest / RATE if oddest is not None and likeness[oddest] < 0.75 else None


def fitted(program: Program, records: list[Ecg], label: str) -> dict[str, Subject]:
    """By the name of the record."""

    def fit(record: Ecg) -> Subject | None:
        if label == "pvc":
            time_s = premature_beat_s(record.millivolts)
            return program.fit(record.millivolts, f"--beat-at {time_s}") if time_s else None
        subject = program.fit(
            without_spikes(record.millivolts) if label == "paced" else record.millivolts
        )
        return subject and subject | {"age": record.age}

    def is_fit_for_use(subject: Subject) -> bool:
        landmarks, origin = subject["landmarks"], subject["fitted_to"]
        is_wide = landmarks["qrs_end_ms"] - landmarks["qrs_start_ms"] > 100
        is_typical = origin["has_p_wave"] and not is_wide if label == "normal" else is_wide
        return bool(is_typical and origin["residual_percent"] < MOST_RESIDUAL_PERCENT)

    own = (
        [record for record in records if record.has_scale and label in record.labels]
        if label == "normal"
        else with_scales(records, label)
    )
    with ThreadPoolExecutor(2) as pool:
        subjects = zip(own, pool.map(fit, own), strict=True)
    return {
        record.name: subject for record, subject in subjects if subject and is_fit_for_use(subject)
    }


def fitted_classes(program: Program, folder: Path) -> dict[str, dict[str, Subject]]:
    records = [
        record for source in (ptbxl, ptbxl_shapes, ludb, challenge) for record in source(folder)
    ]
    classes = {
        label: fitted(program, records, label)
        for label in ["normal", "lbbb", "rbbb", "paced", "pvc"]
    }
    premature = classes.pop("pvc")
    points_down = {
        name: np.array(subject["weights_uv"])[WAVES[1], V1].sum() < 0
        for name, subject in premature.items()
    }
    classes["right-focus"] = {
        name: subject for name, subject in premature.items() if points_down[name]
    }
    classes["left-focus"] = {
        name: subject for name, subject in premature.items() if not points_down[name]
    }
    return classes


def net_growth(sway: dict[str, Any], qrs: Array) -> Array:
    """How much each lead grows with a breath, turns included, as in the core's `sway.rs`."""
    i, ii, chest = qrs[:, 0], qrs[:, 1], np.pad(qrs[:, 2:], ((0, 0), (1, 1)), "edge")
    frontal = sway["frontal_turn"] / np.sqrt(3) * np.column_stack([i - 2 * ii, 2 * i - ii])
    turned = np.hstack([frontal, sway["chest_turn"] / 2 * (chest[:, 2:] - chest[:, :-2])])
    growth: Array = sway["growth"] + (turned * qrs).sum(axis=0) / (qrs**2).sum(axis=0)
    return growth


def figures(subject: Subject, is_normal: bool) -> Array:
    """In the order in which the core's `population.rs` reads them."""
    p_start, p_end, *ventricular = subject["landmarks"].values()
    times = [
        subject["heart_rate_bpm"],
        p_end - p_start,
        ventricular[0] - p_start,
        *np.diff(ventricular),
    ]
    weights = np.array(subject["weights_uv"], dtype=float)
    if not is_normal:
        # Of the other classes only the ventricles are played.
        times[1:3], weights[WAVES[0]] = [120, 170], 1
    sizes = [
        np.sqrt(np.mean(weights[wave] ** 2)) ** power
        for wave, power in zip(WAVES, SIZE_POWERS, strict=True)
    ]
    shapes = [(weights[wave] / size).ravel() for wave, size in zip(WAVES, sizes, strict=True)]
    sway = subject["sway"]
    person = [
        np.log(max(subject["hrv_percent"], 0.3)),
        np.log(subject["breathing_rate_per_min"]),
        subject.get("age", 0),
        *(TRUE_GROWTH * net_growth(sway, weights[WAVES[1]])),
        sway["frontal_turn"],
        sway["chest_turn"],
    ]
    return np.concatenate(
        [np.log(times), np.log(sizes), *shapes, person if is_normal else np.zeros(len(person))]
    )


def modes_of(people: Array) -> Array:
    """A row for each mode: what one standard deviation of it adds to each figure."""
    spread = people - people.mean(axis=0)
    deviations = np.where(people.std(axis=0) > 1e-9, people.std(axis=0), 1.0)
    # A record far from the rest is more often badly recorded than remarkable, and would widen every
    # mode.
    distances = np.sqrt(np.mean((spread / deviations) ** 2, axis=1))
    spread *= np.minimum(1, 1.25 * np.median(distances) / distances)[:, None]
    # Each of the few figures of time, size and the person counts for more than one of the many
    # weights.
    units = deviations.copy()
    units[:10] /= 3
    units[-13:] /= 1.5
    _, sizes, directions = np.linalg.svd(spread / units, full_matrices=False)
    count = min(MOST_MODES, int(MODES_PER_RECORD * len(people)))
    signs = np.sign(directions[np.arange(count), np.abs(directions[:count]).argmax(axis=1)])
    modes: Array = (
        (signs * sizes[:count])[:, None] * directions[:count] * units / np.sqrt(len(people) - 1)
    )
    return modes


def table(mean: Array, modes: Array) -> bytes:
    """For each figure: its mean and its scale as `f32`, and then a signed byte for each mode."""
    scales = np.abs(modes).max(axis=0, initial=0.0) / 127
    shares = np.round(modes / np.where(scales > 0, scales, 1.0)).astype(np.int8)
    return b"".join(
        np.array(pair, "<f4").tobytes() + row.tobytes()
        for *pair, row in zip(mean, scales, shares.T, strict=True)
    )


def write_tables(classes: dict[str, dict[str, Subject]], folder: Path) -> None:
    people = {
        name: np.array([figures(subject, name == "normal") for subject in classes[name].values()])
        for name in CLASSES
    }
    modes = {name: modes_of(people[name]) for name in CLASSES}
    # There are too few paced records to show how they vary. They travel through muscle as a blocked
    # beat does.
    modes["paced"] = np.vstack([0.85 * modes["paced"], 0.5 * modes["lbbb"][:12]])
    for name in CLASSES:
        (folder / f"{name}.bin").write_bytes(table(people[name].mean(axis=0), modes[name]))
    (folder / "typical.bin").write_bytes(
        b"".join(table(people[name].mean(axis=0), modes[name][:0]) for name in CLASSES)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "recordings", type=Path, help="the folder that docs/models/realism.md describes"
    )
    classes = fitted_classes(Program.built_in(REPOSITORY), parser.parse_args().recordings)
    write_tables(classes, REPOSITORY / TABLES)
    for name in CLASSES:
        print(f"{name}: {len(classes[name])} records")


if __name__ == "__main__":
    main()
