"""The arterial pulse's shape, against those of the BIDMC patients who had an arterial line."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import wfdb
from scipy.signal import find_peaks

HZ = 125
RECORDS = {"04": "ABP", "06": "ABP", "08": "ART", "22": "ABP", "24": "ABP"}
SHAPE = ["peak_ms", "notch_ms", "notch_height", "mean_height"]


def median_pulse(pressure):
    height = np.ptp(np.percentile(pressure, [2, 98]))
    peaks, _ = find_peaks(pressure[HZ:-HZ], distance=0.4 * HZ, prominence=0.4 * height)
    feet = [peak - 30 + np.argmin(pressure[peak - 30 : peak]) for peak in peaks + HZ]
    length = int(np.median(np.diff(feet)))
    return np.median([pressure[foot : foot + length] for foot in feet[:-1]], axis=0)


def measure(pressure):
    pulse = median_pulse(np.asarray(pressure))
    level = (pulse - pulse[0]) / (pulse.max() - pulse[0])
    dips, figures = find_peaks(-level, prominence=0.01)
    notch = dips[figures["prominences"].argmax()]
    shape = [1000 * level.argmax() / HZ, 1000 * notch / HZ, level[notch], level.mean()]
    vitals = {"hr": 60 * HZ / len(pulse), "systolic": pulse.max(), "diastolic": pulse[0]}
    return vitals | dict(zip(SHAPE, shape, strict=True))


@pytest.mark.skipif("BIOSIM_RECORDINGS" not in os.environ, reason="no recordings")
def test_the_usual_subjects_pulse_is_near_the_real_ones(biosim):
    real, drawn = [], []
    for number, channel in RECORDS.items():
        path = Path(os.environ["BIOSIM_RECORDINGS"], f"bidmc/bidmc{number}")
        table = wfdb.rdrecord(path).to_dataframe().rename(columns=lambda name: name.strip(","))
        real.append(measure(table[channel]))
        vitals = "--hr {hr:.0f} --systolic {systolic:.0f} --diastolic {diastolic:.0f}"
        for _ in range(4):
            flags = f"bedside -d 60 -r {HZ} --subject {len(drawn)} {vitals.format(**real[-1])}"
            drawn.append(measure(biosim.tables(flags)[0].abp_mmHg))
    real, drawn = pd.DataFrame(real)[SHAPE], pd.DataFrame(drawn)[SHAPE]
    print(*(each.agg(["min", "median", "max"]).round(2) for each in (real, drawn)), sep="\n")
    assert ((drawn.median() - real.median()).abs() < [30, 30, 0.1, 0.05]).all()
