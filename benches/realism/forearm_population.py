"""Prints the figures of the core's `armband/forearm.rs`.

python benches/realism/forearm_population.py RECORDINGS

It finds how each real person wore the band, and the excitation of each muscle that gives their
levels in each gesture.
"""

import argparse
from pathlib import Path

import forearms
import numpy as np
from recordings import Array
from scipy.optimize import least_squares

# These are as in the core. Places are in electrodes around the arm.
PLACES = np.array([0.0, 1.0, 1.95, 2.65, 3.45, 5.4, 6.2, 7.1])
HALF_WIDTH, DEPTHS = 0.4, (0.28, 0.62)
UNITS = np.arange(3, 91, 3)
THRESHOLDS, SIZES = 0.6 * (60 ** (UNITS / 100) - 1) / 59, 30 ** (UNITS / 100)
# The RMS in counts, beside a muscle at half its excitation, and with no muscle.
HALF_COUNTS, FLOOR_COUNTS = 55, 1.0
# How far a muscle may stray from the others' mean, against a level's misfit.
PULL = 0.3


def hearing(turn: float) -> Array:
    """The power of each muscle at each electrode."""
    across, depth = np.meshgrid(np.linspace(-HALF_WIDTH, HALF_WIDTH, 9), np.linspace(*DEPTHS, 5))
    apart = (np.arange(8) - turn)[:, None, None] - PLACES[:, None] - across.ravel()
    chord = 8 / np.pi * np.sin(np.pi * apart / 8)
    power: Array = np.mean((depth.ravel() / (depth.ravel() ** 2 + chord**2)) ** 2, axis=2)
    return power


def power_of(excitation: Array) -> Array:
    above = excitation[..., None] - THRESHOLDS
    # A unit fades in, so that the fit has a slope everywhere.
    recruited = 0.5 + 0.5 * np.tanh(4 * above / THRESHOLDS)
    power: Array = np.sum(recruited * SIZES**2 * (6 + 40 * above.clip(0)), axis=-1)
    return power


def modelled(logarithms: Array, turn: float) -> Array:
    """Levels by gesture and channel, from the logarithms of the excitations."""
    scale = HALF_COUNTS**2 / power_of(np.array(0.5)) / hearing(0)[0, 0]
    power = scale * power_of(np.exp(logarithms)) @ hearing(turn).T
    levels: Array = 0.5 * np.log(power + FLOOR_COUNTS**2)
    return levels


def placement(levels: Array, usual: Array) -> tuple[bool, float]:
    """Whether the band is reversed, and how far it is then turned."""

    def misfit(way: tuple[bool, float]) -> float:
        gaps = (levels[:, ::-1] if way[0] else levels) - modelled(usual, way[1])
        return float(gaps[1:].var(axis=1).sum())

    turns = np.arange(-4, 4, 0.125)
    return min(((way, float(turn)) for way in (False, True) for turn in turns), key=misfit)


def excitations(levels: Array, turn: float, usual: Array, pull: float) -> Array:
    def of_gesture(own: Array, start: Array) -> Array:
        def misfit(logarithms: Array) -> Array:
            return np.concatenate([modelled(logarithms, turn) - own, pull * (logarithms - start)])

        fitted: Array = least_squares(misfit, start).x
        return fitted

    return np.array(list(map(of_gesture, levels, usual)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "recordings", type=Path, help="the folder that docs/models/realism.md describes"
    )
    people = [
        np.array([np.median(forearms.levels(holds), axis=0) for holds in forearms.real(file)])
        for file in forearms.fitted_to(parser.parse_args().recordings)
    ]
    # The first person wore it the usual way.
    usual = excitations(people[0], 0, np.full((8, 8), np.log(0.05)), PULL)
    for _ in range(8):
        ways = [placement(levels, usual) for levels in people]
        own = np.array(
            [
                excitations(levels[:, ::-1] if is_reversed else levels, turn, usual, PULL)
                for levels, (is_reversed, turn) in zip(people, ways, strict=True)
            ]
        )
        usual = own.mean(axis=0)
    for name, row in zip(forearms.GESTURES, 100 * np.exp(usual), strict=True):
        print(f"{name}: {np.round(row, 1).tolist()}")
    print("Reversed, and turned by:", sorted(ways))
    left = (own - usual)[:, 1:]
    for name, axes in [("people", (1, 2)), ("muscles", (1,)), ("gestures", (2,)), ("the rest", ())]:
        part = left.mean(axis=axes, keepdims=True)
        print(f"Spread of {name}: {part.std():.2f}")
        left = left - part
    print(f"Spread at rest: {(own - usual)[:, 0].std():.2f}")


if __name__ == "__main__":
    main()
