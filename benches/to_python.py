"""Times twelve-lead records reaching Python, from biosim and from NeuroKit2, in one run.

Usage, with the wheel installed: python benches/to_python.py
"""

import resource
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from statistics import median

import biosim
import neurokit2 as nk
from neurokit import rounded

RATE_HZ = 500
COUNT = 2000
ROUNDS = 9

DATA = biosim.Dataset("ecg", 10**6, leads=12, rate=RATE_HZ, environment="clinic")


def neurokit_record(seed: int) -> None:
    nk.ecg_simulate(duration=10, sampling_rate=RATE_HZ, method="multileads", random_state=seed)


def generated_record(number: int) -> None:
    biosim.generate("ecg", leads=12, rate=RATE_HZ, subject=number, environment="clinic")


def dataset_record(index: int) -> None:
    DATA[index]


def per_second(make: Callable[[int], None], count: int, threads: int = 1) -> float:
    def share(first: int) -> None:
        for index in range(first, count, threads):
            make(index)

    start = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(share, range(threads)))
    return count / (time.perf_counter() - start)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    cases = {
        "NeuroKit2": (neurokit_record, 3, 1),
        "`biosim.generate`": (generated_record, COUNT, 1),
        "`biosim.generate`, on two threads": (generated_record, COUNT, 2),
        "`biosim.Dataset`": (dataset_record, COUNT, 1),
        "`biosim.Dataset`, on two threads": (dataset_record, COUNT, 2),
    }
    # In turns, so that a busy moment does not fall on one of them alone.
    rounds = [[per_second(*case) for case in cases.values()] for _ in range(ROUNDS)]
    medians = [median(speeds) for speeds in zip(*rounds, strict=True)]
    print("| Made by | Records a second |\n| --- | --: |")
    for name, speed in zip(cases, medians, strict=True):
        print(f"| {name} | {rounded(speed)} |")
    before = peak_megabytes()
    per_second(dataset_record, 20 * COUNT)
    print(
        f"\n{20 * COUNT} more records raised the peak memory by {peak_megabytes() - before:.1f} MB"
    )


if __name__ == "__main__":
    main()
