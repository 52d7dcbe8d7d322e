"""Fits the table that subjects' pulses are drawn from.

python benches/realism/pulse_population.py RECORDINGS

A pulse is a cubic spline, which the core's `ppg/spline.rs` plays. Each real person's median pulse
gives one set of its figures, and the table keeps their mean and the main ways in which they vary.
"""

import argparse
from pathlib import Path

import numpy as np
import pulses
from labelled import records
from population import table
from program import REPOSITORY, TABLES
from recordings import Array
from scipy.optimize import least_squares

RISE_STEPS = 5
FALL_STEPS = 10
POINTS = 200
MODES = 8
# The share of a usual cycle over which the tail rounds into the next foot.
LANDING = 0.04
# The weight on the bends of the fall, which keeps a fit from ringing.
SMOOTHING = 0.06


def played(figures: Array) -> Array:
    """One cycle, from the logarithm of the rise's share of it and the points that steer it."""
    rise, (early, middle, shoulder, *fall) = np.exp(figures[0]), figures[1:]
    points = [early, middle, shoulder, 1.5 - shoulder / 2, shoulder, *fall, 0, -fall[-1]]
    steps = [rise / RISE_STEPS] * RISE_STEPS + [(1 - rise) / FALL_STEPS] * FALL_STEPS
    times, pulse = np.linspace(0, 1, POINTS), np.zeros(POINTS)
    start, value, slope, bend = 0.0, 0.0, 0.0, 2 * fall[-1] / steps[-1] / LANDING
    for point, step in zip(points, steps, strict=True):
        first, second = slope * step, bend * step**2 / 2
        third = (point - value - 2 * first - 11 / 3 * second) / 6
        cubic = np.polynomial.Polynomial([value, first, second, third])
        pulse[times >= start] = cubic((times[times >= start] - start) / step)
        value, slope, bend = (cubic.deriv(order)(1) / step**order for order in range(3))
        start += step
    return pulse


def figures_of(ppg: Array) -> Array:
    median = np.median(pulses.normalised(pulses.cycles(ppg), POINTS), axis=0)
    median = (median - np.linspace(0, median[-1], POINTS)) / median.max()

    def misfit(figures: Array) -> Array:
        bends = np.diff(np.append(figures[4:], 0), 2)
        return np.concatenate([played(figures) - median, SMOOTHING * bends])

    rise = np.log(median.argmax() / POINTS)
    first = [rise, 0.4, 0.8, 0.95, *np.linspace(0.7, 0.05, FALL_STEPS - 2)]
    fitted: Array = least_squares(misfit, first).x
    return fitted


def write_table(people: list[Path], folder: Path) -> None:
    figures = np.array([figures_of(pulses.real_pulse(record)) for record in people])
    # A figure far from the rest more often comes from a misplaced foot than from a rare pulse.
    middle = np.median(figures, axis=0)
    reach = 4.5 * np.median(np.abs(figures - middle), axis=0)
    figures = np.clip(figures, middle - reach, middle + reach)
    _, sizes, directions = np.linalg.svd(figures - figures.mean(axis=0), full_matrices=False)
    # The first mode goes with age, so each is turned to lengthen the rise.
    modes = (np.sign(directions[:, 0]) * sizes)[:, None] * directions / np.sqrt(len(people) - 1)
    (folder / "pulse.bin").write_bytes(table(figures.mean(axis=0), modes[:MODES]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "recordings", type=Path, help="the folder that docs/models/realism.md describes"
    )
    write_table(records(parser.parse_args().recordings, "bidmc"), REPOSITORY / TABLES)


if __name__ == "__main__":
    main()
