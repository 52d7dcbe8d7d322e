"""Prints how far subjects are from real people: python benches/realism/measure.py RECORDINGS

The classifier's figures come from copies of the program whose tables were fitted to one half of the
records, judged against the other half. docs/models/realism.md has the method.
"""

import argparse
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean

import days
import delineation
import diagnosis
import fingers
import forearms
import noise
import numpy as np
import pandas as pd
import pulses
import wrists
from features import SETS, features_of
from labelled import records
from population import fitted_classes, write_tables
from program import REPOSITORY, TABLES, Program
from recordings import Array, challenge, ludb, ptbxl
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import recall_score, roc_auc_score
from sklearn.model_selection import StratifiedKFold, cross_val_predict
from tables import cell, heading, line, row

# About as common among the training records as in a clinic.
RHYTHMS = (
    ["normal"] * 9
    + ["bradycardia"] * 3
    + [
        "tachycardia",
        "sinus-arrhythmia",
        "afib",
        "afib",
        "av-block-1",
        "lbbb",
        "rbbb",
        "pvc",
        "st-depression",
        "paced-ventricular",
    ]
)
FINDINGS = [
    "lvh",
    "infarct --stage old",
    "infarct --stage evolved --territory anterior",
    "lafb",
    "hypokalaemia",
    "digoxin",
    "low-voltage",
]


def as_in_a_clinic(number: int) -> str:
    """About a third have a finding, and half are at some time of their day."""
    rhythm = RHYTHMS[number % len(RHYTHMS)]
    flags = f"ecg {rhythm} --leads 12 --environment clinic"
    if number % 3 == 0 and rhythm not in ("lbbb", "rbbb", "paced-ventricular"):
        flags += f" --finding {FINDINGS[number // 3 % len(FINDINGS)]}"
    return flags + (f" --clock {number % 24}" if number % 2 else "")


def table_of(
    figures: Callable[[Array], dict[str, float]], program: Program, flags: list[str]
) -> pd.DataFrame:
    with ThreadPoolExecutor(2) as pool:
        return pd.DataFrame(map(figures, pool.map(program.samples, flags)))


def in_clinic(numbers: Iterable[int]) -> list[str]:
    return [f"ecg normal --leads 12 --subject {number} --environment clinic" for number in numbers]


def auc(real: pd.DataFrame, made: pd.DataFrame, feature_set: str, give_aways: int = 0) -> float:
    names = [name for name in real if SETS[feature_set](name)]
    inputs, is_real = (
        pd.concat([real, made])[names].to_numpy(),
        np.arange(len(real) + len(made)) < len(real),
    )
    forest = RandomForestClassifier(300, class_weight="balanced", random_state=0, n_jobs=2)
    if give_aways:
        for index in np.argsort(-forest.fit(inputs, is_real).feature_importances_)[:give_aways]:
            row(
                f"  {names[index]}: real and made, tenth to ninetieth percentile",
                *(side[names[index]].quantile([0.1, 0.5, 0.9]) for side in (real, made)),
                places=3,
            )
    chances = cross_val_predict(
        forest,
        inputs,
        is_real,
        cv=StratifiedKFold(5, shuffle=True, random_state=0),
        method="predict_proba",
    )
    return float(roc_auc_score(is_real, chances[:, 1]))


def print_aucs(program: Program, folder: Path, give_aways: int) -> None:
    classes = fitted_classes(program, folder)
    real = pd.DataFrame(
        {
            record.name: features_of(record.millivolts)
            for record in ptbxl(folder)
            if "normal" in record.labels
        }
    ).T
    copy = Program.copied_checkout()
    halves, aucs = [real.iloc[::2], real.iloc[1::2]], []
    for fitted_to, judged_by in (halves, halves[::-1]):
        normal = {
            name: subject for name, subject in classes["normal"].items() if name in fitted_to.index
        }
        write_tables(classes | {"normal": normal}, copy / TABLES)
        made = table_of(features_of, Program.built_in(copy), in_clinic(range(3 * len(judged_by))))
        aucs += [
            [auc(judged_by, made.iloc[draw::3], name, give_aways * (draw == 0)) for name in SETS]
            for draw in range(3)
        ]
    textbook = table_of(
        features_of,
        program,
        [f"ecg --leads 12 --hrv 4 --environment clinic --seed {seed}" for seed in range(90)],
    )
    heading(
        "Features used",
        "AUC for subjects, mean",
        "AUC for subjects, range of six trials",
        "AUC for the textbook patient",
        "AUC for other real records",
    )
    for name, trials in zip(SETS, np.transpose(aucs), strict=True):
        line(
            name,
            cell([trials.mean()]),
            cell([trials.min(), trials.max()], between=" to "),
            *(cell([auc(halves[0], other, name)]) for other in (textbook, halves[1])),
        )


def print_delineation(program: Program, folder: Path) -> None:
    real = delineation.real(folder)
    first, second = real[: len(real) // 2], real[len(real) // 2 :]

    def trained_on(flags: str) -> list[float]:
        recipes = [f"{as_in_a_clinic(number)} {flags} {number}" for number in range(440)]
        return delineation.f1_scores(
            [lead for recipe in recipes for lead in delineation.made(program, recipe)], real
        )

    heading("Training data", "F1 for P", "F1 for QRS", "F1 for T")
    on_real = np.mean(
        [delineation.f1_scores(first, second), delineation.f1_scores(second, first)], axis=0
    )
    for name, scores in [
        ("Subjects", trained_on("--subject")),
        ("Textbook patient", trained_on("--seed")),
        ("The other half of LUDB", on_real),
    ]:
        row(name, *([score] for score in scores), places=3)


def print_diagnoses(program: Program, folder: Path) -> None:
    names = list(diagnosis.FLAGS)
    labels = [names[number % len(names)] for number in range(200 * len(names))]
    recipes = [
        f"ecg {diagnosis.FLAGS[name]} --leads 12 --subject {number} --environment clinic"
        for number, name in enumerate(labels)
    ]
    with ThreadPoolExecutor(2) as pool:
        made = list(map(diagnosis.shape_of, pool.map(program.samples, recipes)))
    real, truth = diagnosis.real(folder)
    recalls: dict[str, Array] = {}
    for kind, classifier in diagnosis.classifiers().items():
        folds = StratifiedKFold(5, shuffle=True, random_state=0)
        for source, named in [
            ("subjects", classifier.fit(made, labels).predict(real)),
            ("real records", cross_val_predict(classifier, real, truth, cv=folds)),
        ]:
            title = f"{kind.capitalize()}, trained on {source}"
            recalls[title] = recall_score(truth, named, labels=names, average=None)
    heading("Diagnosis", "Real records", *recalls)
    for index, name in enumerate(names):
        line(name, str(truth.count(name)), *(cell([shares[index]]) for shares in recalls.values()))
    line("Mean of the seven", "", *(cell([shares.mean()]) for shares in recalls.values()))


def print_fits(program: Program, folder: Path) -> None:
    with ThreadPoolExecutor(2) as pool:
        fits = list(
            pool.map(
                program.fit,
                [record.millivolts for source in (ludb, challenge) for record in source(folder)],
            )
        )
    residuals = [fit["fitted_to"]["residual_percent"] for fit in fits if fit]
    heading(
        "`biosim fit`",
        f"{len(residuals)} of {len(fits)} records of LUDB and the challenge; it refuses the rest",
    )
    row(
        "Residual in % of the beat's RMS: median and ninetieth percentile",
        np.percentile(residuals, [50, 90]),
        places=1,
    )


def print_artifacts(program: Program, folder: Path) -> None:
    length = f"--rate {noise.NOISE_RATE} --duration 600"
    made = {
        name: program.samples(f"ecg asystole {length} --{name} 100 --seed 1")[:, 0]
        for name in ["motion", "muscle", "wander"]
    }
    real = {
        name: noise.recorded(folder, file)
        for name, file in zip(made, ["EM", "MA", "BW"], strict=True)
    }
    heading("Measure", "Real", "Synthetic")
    row(
        "Motion's power in % at 0 to 1, 1 to 5 and 5 to 15 Hz",
        *(noise.power_percent(side["motion"], [0, 1, 5, 15]) for side in (real, made)),
        places=0,
    )
    row(
        "Wander's power in % at 0 to 0.1, 0.1 to 0.3 and 0.3 to 1 Hz",
        *(noise.power_percent(side["wander"], [0, 0.1, 0.3, 1]) for side in (real, made)),
        places=0,
    )
    row(
        "Muscle noise's kurtosis, and power at 15 to 40 Hz over that above",
        *(noise.muscle_noise_figures(side["muscle"]) for side in (real, made)),
        places=1,
    )
    ecg, events = (
        program.samples(f"ecg {length} --hrv 5")[:, 0],
        program.events(f"ecg {length} --hrv 5"),
    )
    beats_s = events.time_s[events.event == "r_peak"].to_numpy()
    # One record's errors vary by a tenth from seed to seed.
    motions = [
        program.samples(f"ecg asystole {length} --motion 100 --seed {seed}")[:, 0]
        for seed in range(1, 9)
    ]
    errors = [
        [fmean(noise.errors_per_100_beats(ecg, beats_s, motion) for motion in side)]
        for side in ([real["motion"]], motions)
    ]
    row(
        f"Detectors' errors in 100 beats under motion of {noise.MOTION_RMS_MV} mV RMS",
        *errors,
        places=1,
    )
    dominant_hz = [
        hz
        for number in range(40)
        for hz in noise.dominant_hz(
            program.samples(f"ecg vfib --duration 60 --subject {number}")[:, 0], 500
        )
    ]
    row(
        "Ventricular fibrillation's frequency in Hz, quartiles",
        *(
            np.percentile(side, [25, 50, 75])
            for side in (noise.real_dominant_hz(folder), dominant_hz)
        ),
        places=1,
    )


def of_first_channel(
    figures: Callable[[Array], dict[str, float]], frames: Array
) -> dict[str, float]:
    return figures(frames[:, 0])


def median_and_quartiles(values: pd.Series) -> str:
    return f"{values.median():.1f} ({cell(values.quantile([0.25, 0.75]), 1, ' to ')})"


def print_pulses(program: Program, folder: Path) -> None:
    heading("Measure, as the median and quartiles", "Real", "Subjects", "Textbook patient")
    kinds = [
        (
            pulses.pulse_figures,
            list(map(pulses.real_pulse, records(folder, "bidmc"))),
            f"ppg --rate {pulses.PULSE_RATE} --duration 120 --hr {fingers.REAL_BPM}",
        ),
        (pulses.muscle_figures, pulses.real_muscles(folder), f"emg --rate {pulses.EMG_RATE}"),
    ]
    for figures, real, flags in kinds:
        made = [
            table_of(
                partial(of_first_channel, figures),
                program,
                [f"{flags} {choice} {number}" for number in range(60)],
            )
            for choice in ("--subject", "--seed")
        ]
        sides = [pd.DataFrame(map(figures, real)), *made]
        for name in made[0]:
            line(name, *(median_and_quartiles(side[name]) for side in sides))


def main() -> None:
    parts = ["classifier", "delineation", "diagnosis", "fit", "artifacts", "pulses"]
    parts += ["minutes", "days", "beats", "breathing", "fingers", "wrists", "forearms"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "recordings", type=Path, help="the folder that docs/models/realism.md describes"
    )
    parser.add_argument(
        "--only", choices=parts, action="append", help="measure only this part; may be repeated"
    )
    parser.add_argument(
        "--give-aways",
        type=int,
        default=0,
        metavar="N",
        help="list the N features that the classifier relies on most",
    )
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    program, folder = Program.built_in(REPOSITORY), arguments.recordings
    printers: list[Callable[[Program, Path], None]] = [
        partial(print_aucs, give_aways=arguments.give_aways),
        print_delineation,
        print_diagnoses,
        print_fits,
        print_artifacts,
        print_pulses,
        days.print_minutes,
        days.print_days,
        days.print_beat_classes,
        days.print_breathing,
        fingers.print_fingers,
        wrists.print_wrists,
        forearms.print_forearms,
    ]
    for part, print_part in zip(parts, printers, strict=True):
        if part in (arguments.only or parts):
            print_part(program, folder)


if __name__ == "__main__":
    main()
