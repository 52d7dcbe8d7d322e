"""Times an hour of each signal at 1 kHz in biosim and in NeuroKit2, in one run.

Usage, from the repository's root: python benches/neurokit.py
"""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import neurokit2 as nk

HOUR_S = 3600
RELEASE = Path("target/release").resolve()

SIMULATORS: dict[str, Callable[..., object]] = {
    "ecg": partial(nk.ecg_simulate, method="ecgsyn", heart_rate=75, noise=0),
    "twelve-leads": partial(nk.ecg_simulate, method="multileads", heart_rate=75, noise=0),
    "ppg": partial(nk.ppg_simulate, heart_rate=75),
    "emg": partial(nk.emg_simulate, noise=0),
}


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def rounded(value: float) -> str:
    """To two figures, which is all that a shared machine can measure."""
    return f"{float(f'{value:.2g}'):,g}"


def biosim_hours(case: str, hours: int) -> dict[str, float]:
    result: dict[str, float] = json.loads(
        subprocess.check_output([RELEASE / "examples/hour", case, str(hours)])
    )
    return result


def compare_models() -> None:
    print(
        "| Signal | NeuroKit2, in s | biosim, in ms | Times as fast as NeuroKit2"
        " | Times as slow as writing a constant | Time for 10 h over time for 1 h |"
    )
    print("| --- | --: | --: | --: | --: | --: |")
    for case, simulate in SIMULATORS.items():
        run = partial(simulate, duration=HOUR_S, sampling_rate=1000, random_state=0)
        theirs = seconds_of(run)
        if theirs < 10:
            theirs = min(theirs, *(seconds_of(run) for _ in range(4)))
        for own in [case, "ecgsyn"] if case == "ecg" else [case]:
            one, ten = biosim_hours(own, 1), biosim_hours(own, 10)
            ours = one["seconds"]
            print(
                f"| `{own}` | {rounded(theirs)} | {rounded(1e3 * ours)} | {rounded(theirs / ours)}"
                f" | {rounded(ours / one['constant_seconds'])} | {ten['seconds'] / ours:.0f} |",
                flush=True,
            )


def write_record(arguments: str, hours: int, extension: str) -> tuple[float, int, int]:
    """The seconds, the peak kilobytes of memory, and the bytes written."""
    with tempfile.TemporaryDirectory() as folder:
        command = [str(RELEASE / "biosim"), "generate", *arguments.split(), "--rate", "1000"]
        command += ["--duration", str(hours * HOUR_S), "-o", f"record.{extension}"]
        start = time.perf_counter()
        # GNU time, because a child forked from Python would start with Python's memory.
        timed = subprocess.run(
            ["time", "--format=%M", *command], cwd=folder, capture_output=True, check=True
        )
        seconds = time.perf_counter() - start
        return (
            seconds,
            int(timed.stderr),
            sum(file.stat().st_size for file in Path(folder).iterdir()),
        )


def write_zeros(size: int) -> None:
    block = bytes(1 << 16)
    with tempfile.TemporaryFile() as file:
        for _ in range(size // len(block)):
            os.write(file.fileno(), block)


def compare_files() -> None:
    print(
        "\n| Record | Size, in MB | Time, in ms | Time to write as many zeros, in ms"
        " | Time for 10 h over time for 1 h | Memory for 1 h and for 10 h, in MB |"
    )
    print("| --- | --: | --: | --: | --: | --: |")
    for arguments in ["ecg", "ecg --leads 12", "emg --condition high"]:
        for extension in ["csv", "hea", "edf"]:
            one, ten = (
                min(write_record(arguments, hours, extension) for _ in range(3))
                for hours in (1, 10)
            )
            zeros = min(seconds_of(partial(write_zeros, one[2])) for _ in range(3))
            print(
                f"| `{arguments}`, .{extension} | {one[2] / 1e6:.0f} | {rounded(1e3 * one[0])}"
                f" | {rounded(1e3 * zeros)} | {ten[0] / one[0]:.0f}"
                f" | {one[1] / 1e3:.1f}, {ten[1] / 1e3:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    subprocess.run(
        [
            "cargo",
            "build",
            "--quiet",
            "--release",
            "--bin",
            "biosim",
            "--example",
            "hour",
            "--features",
            "hour",
        ],
        check=True,
    )
    compare_models()
    compare_files()
