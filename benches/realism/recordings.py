"""Reads the public recordings. docs/models/realism.md names them and gives their credit."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import wfdb
from numpy.typing import NDArray
from scipy.signal import resample_poly

Array = NDArray[np.float64]

RATE = 500
LEADS = ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"]
INDEPENDENT = [0, 1, 6, 7, 8, 9, 10, 11]
SNOMED = {
    "59118001": "rbbb",
    "713427006": "rbbb",
    "164909002": "lbbb",
    "733534002": "lbbb",
    "427172004": "pvc",
    "17338001": "pvc",
    "164884008": "pvc",
    "10370003": "paced",
}
STATEMENTS = {
    "CLBBB": "lbbb",
    "CRBBB": "rbbb",
    "PACE": "paced",
    "PVC": "pvc",
    "BIGU": "pvc",
    "AFIB": "afib",
    "LAFB": "lafb",
    # Nearly all of these are anterior.
    "LAFB/LPFB": "lafb",
    "AMI": "anterior",
    "ASMI": "anterior",
    "ALMI": "anterior",
    "IMI": "inferior",
    "ILMI": "inferior",
}


@dataclass
class Ecg:
    """Ten seconds of twelve leads at `RATE`, as frames by leads."""

    name: str
    millivolts: Array
    labels: set[str]
    # False where each lead was scaled to one variance, so that only its shape is known.
    has_scale: bool = True
    age: float = np.nan


def labels_of(statements: list[str], is_normal: bool) -> set[str]:
    labels = {STATEMENTS[statement] for statement in statements if statement in STATEMENTS}
    return labels | ({"normal"} if is_normal else set())


def ptbxl(folder: Path) -> Iterator[Ecg]:
    for row in pd.read_csv(folder / "ptbxl/labels.csv").itertuples():
        statements = list(ast.literal_eval(row.scp_codes))
        samples = wfdb.rdrecord(folder / f"ptbxl/{row.ecg_id:05}_hr").p_signal
        yield Ecg(
            f"ptbxl-{row.ecg_id}", samples, labels_of(statements, "NORM" in statements), age=row.age
        )


def ptbxl_shapes(folder: Path) -> Iterator[Ecg]:
    """Those that `ptbxl` lacks. Leads I and II get their relative size back from lead III."""
    known = set(pd.read_csv(folder / "ptbxl/labels.csv").ecg_id)
    table = pd.read_csv(folder / "ptbxl-shapes/labels.csv").fillna("").set_index("ecg_id")
    archive = np.load(folder / "ptbxl-shapes/signals.npz")
    for number, scaled in zip(archive["ecg_id"], archive["x"], strict=True):
        if number in known:
            continue
        samples = resample_poly(scaled / 1000.0, 2, 1, axis=0)
        sizes = np.abs(np.linalg.lstsq(samples[:, :2], samples[:, 2])[0])
        samples[:, :2] *= sizes / np.sqrt(sizes.prod())
        row = table.loc[number]
        statements = f"{row.sub_class} {row.rhythm} {row.form}".split()
        yield Ecg(
            f"ptbxl-{number}",
            with_limb_leads(samples[:, INDEPENDENT]),
            labels_of(statements, row.sub_class == "NORM"),
            False,
        )


def ludb(folder: Path) -> Iterator[Ecg]:
    phrases = {
        "complete left bundle": "lbbb",
        "complete right bundle": "rbbb",
        "ventricular pacing": "paced",
        "ventricular extrasystole": "pvc",
        "atrial fibrillation": "afib",
    }
    for header in sorted((folder / "ludb").glob("*.hea"), key=lambda path: int(path.stem)):
        # The headers' gains are not true; the integers are microvolts.
        record = wfdb.rdrecord(header.with_suffix(""), physical=False)
        text = " ".join(record.comments).lower().replace("incomplete", "")
        labels = {label for phrase, label in phrases.items() if phrase in text}
        yield Ecg(f"ludb-{header.stem}", record.d_signal / 1000.0, labels)


def challenge(folder: Path) -> Iterator[Ecg]:
    for header in sorted((folder / "cinc2021").glob("*.hea")):
        record = wfdb.rdrecord(header.with_suffix(""))
        codes = (
            next(line for line in record.comments if line.startswith("Dx"))
            .split(":")[1]
            .strip()
            .split(",")
        )
        if record.fs == RATE and record.sig_len >= 10 * RATE:
            yield Ecg(
                f"cinc-{header.stem}",
                record.p_signal[: 10 * RATE],
                {SNOMED[code] for code in codes if code in SNOMED},
            )


def with_limb_leads(independent: Array) -> Array:
    """Twelve leads from I, II and V1 to V6."""
    i, ii = independent[:, 0], independent[:, 1]
    return np.column_stack(
        [i, ii, ii - i, -(i + ii) / 2, i - ii / 2, ii - i / 2, independent[:, 2:]]
    )
