#!/usr/bin/python3
"""Measures the whole wait for a comparison, by stage, and prints that table of docs/speed.md."""

import os
import resource
import tempfile
import time
from typing import Any

from peers import FASHION, file_data, gaussians, run

RACE = (
    "[[run]]; method='egr'; step='tune'; schedule={kind='exponential', rate=0.005};"
    "[[run]]; method=['dynasaga', 'saga', 'svrg', 'sgd']; step='tune'; [[run]]; method='hybrid-lbfgs'"
)


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(experiment: str) -> tuple[float, float, Any]:
    """The seconds on the wall and of the processor, and the summary."""
    wall, processor = time.perf_counter(), processor_seconds()
    summary = run(experiment)
    return time.perf_counter() - wall, processor_seconds() - processor, summary


def print_stages(name: str, data: str) -> None:
    """Loading and F* are timed by experiments that do nothing else, and measuring is what remains."""
    problem = f"{data}[problem]; l2='1/sqrt(n)';"
    loading, with_optimum = (
        timed(f"{problem}[budget]; iterations=1; checkpoints=1; measure=['{quantity}']; [[run]]; method='sgd'")[1]
        for quantity in ("objective", "gap")
    )
    wall, whole, summary = timed(f"repeats=5;{problem}[budget]; passes=5; checkpoints='auto'; measure=['gap'];{RACE}")
    tuning = sum(curve["tuning"]["seconds"] for curve in summary["curves"] if curve["tuning"])
    runs = sum(one["seconds"] for one in summary["runs"])
    stages = wall, loading, with_optimum - loading, tuning, runs, whole - with_optimum - tuning - runs
    print(f"| {name} | " + " | ".join(f"{seconds:.1f}" for seconds in stages) + " |", flush=True)


def main() -> None:
    print("| data | the wait | loading | F\\* | tuning | runs | measuring |\n|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        print_stages("Fashion-MNIST", file_data(FASHION / "train-images-idx3-ubyte.gz") + "scale='max-abs';")
        for rows in 100_000, 1_000_000:
            print_stages(f"generated {rows:,} × 50", gaussians(rows, 50))


if __name__ == "__main__":
    main()
