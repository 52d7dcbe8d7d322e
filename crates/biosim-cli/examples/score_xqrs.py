"""Scores wfdb's XQRS detector against biosim's labels, on every rhythm.

Usage: python score_xqrs.py BIOSIM [FLAGS FOR biosim generate]
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import wfdb
from wfdb import processing

BEAT_SYMBOLS = list("NLRBAaJSVrFejnE/fQ?")
MATCH_WINDOW_S = 0.15


class Score(NamedTuple):
    found: int
    missed: int
    false: int


def score(biosim: str, rhythm: str, folder: Path, flags: Sequence[str] = ()) -> Score:
    record = folder / rhythm
    arguments = ["--condition", rhythm, "--rate", "360", "--duration", "300", *flags]
    subprocess.run([biosim, "generate", "ecg", *arguments, "-o", f"{record}.hea"], check=True)

    signals, fields = wfdb.rdsamp(str(record))
    annotations = wfdb.rdann(str(record), "atr")
    labelled = annotations.sample[np.isin(annotations.symbol, BEAT_SYMBOLS)]
    detected = processing.xqrs_detect(signals[:, 0], fields["fs"], verbose=False)
    if len(labelled) == 0 or len(detected) == 0:
        return Score(0, len(labelled), len(detected))
    comparison = processing.compare_annotations(
        labelled, detected, int(MATCH_WINDOW_S * fields["fs"])
    )
    return Score(comparison.tp, comparison.fn, comparison.fp)


def percent(part: int, rest: int) -> str:
    return f"{100 * part / (part + rest):.1f}" if part + rest else "-"


def main(biosim: str, flags: Sequence[str]) -> None:
    catalogue = json.loads(subprocess.check_output([biosim, "list", "--json"]))
    print("| Rhythm | Beats | False detections | Sensitivity % | Predictivity % |")
    print("| --- | --: | --: | --: | --: |")
    with tempfile.TemporaryDirectory() as folder:
        for rhythm in (condition["name"] for condition in catalogue["ecg"]):
            found, missed, false = score(biosim, rhythm, Path(folder), flags)
            print(
                f"| `{rhythm}` | {found + missed} | {false} "
                f"| {percent(found, missed)} | {percent(found, false)} |"
            )


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
