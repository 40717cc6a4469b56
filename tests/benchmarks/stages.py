#!/usr/bin/python3
"""Measures the wait for `crescendo compare FILE` by stage, and prints that table of docs/speed.md."""

import json
import os
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from peers import FASHION, crescendo


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(*arguments: object) -> tuple[float, float]:
    """The seconds on the wall and of the processor."""
    wall, processor = time.perf_counter(), processor_seconds()
    crescendo(*arguments)
    return time.perf_counter() - wall, processor_seconds() - processor


def print_stages(name: str, path: Path) -> None:
    """Loading and F* are timed by an experiment that does nothing else, and measuring is what remains."""
    wall, whole = timed("compare", path, "--no-cache", "--out", "out", "--save", "race.toml")
    summary = json.loads(Path("out/summary.json").read_text())
    without_runs = Path("race.toml").read_text().split("[[run]]")[0]
    Path("optimum.toml").write_text(without_runs + "[[run]]\nmethod = 'sgd'\n")
    one_step = "--set=repeats=1", "--set=budget.iterations=1", "--set=budget.checkpoints=1"
    _, optimum = timed("run", "optimum.toml", "--no-cache", *one_step)
    tuning = sum(curve["tuning"]["seconds"] for curve in summary["curves"] if curve["tuning"])
    runs = sum(one["seconds"] for one in summary["runs"])
    stages = wall, optimum, tuning, runs, whole - optimum - tuning - runs
    print(f"| {name} | " + " | ".join(f"{seconds:.1f}" for seconds in stages) + " |", flush=True)


def correlated_rows(count: int) -> Path:
    rng = np.random.default_rng(2)
    rows = rng.normal(size=(count, 18)) @ (np.eye(18) + rng.normal(0, 0.3, (18, 18)))
    np.savez("rows.npz", X=rows, y=rows @ rng.normal(0, 0.3, 18) > rng.logistic(size=count))
    return Path("rows.npz")


def main() -> None:
    files = [Path(argument).resolve() for argument in sys.argv[1:]]
    print("| data | the wait | loading and F\\* | tuning | runs | measuring |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for count in 500_000, 5_000_000:
            print_stages(f"generated {count:,} × 18", correlated_rows(count))
        print_stages("Fashion-MNIST", FASHION / "train-images-idx3-ubyte.gz")
        for path in files:
            print_stages(path.name, path)


if __name__ == "__main__":
    main()
