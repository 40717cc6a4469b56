#!/usr/bin/python3
"""Measures Crescendo beside scikit-learn and pandas, and prints the tables of docs/speed.md."""

import argparse
import gzip
import json
import os
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas
from sklearn.datasets import load_svmlight_file, make_classification
from sklearn.linear_model import LogisticRegression

PROGRAM = Path(__file__).resolve().parents[2] / "build/bin/crescendo"
FASHION = Path("/usr/share/datasets/fashion-mnist")
TRIES = 3

Rows = tuple[Any, Any]
Line = tuple[str, float, float]  # What was done, the peer's seconds, and ours.


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def best(job: Callable[[], object]) -> float:
    return min(seconds(job) for _ in range(TRIES))


def crescendo(*arguments: object) -> None:
    subprocess.run([PROGRAM, *map(str, arguments)], check=True, capture_output=True)


def run(experiment: str, *options: object) -> Any:
    """Runs an experiment that has semicolons for line ends, and gives its summary."""
    Path("experiment.toml").write_text(experiment.replace(";", "\n"))
    crescendo("run", "experiment.toml", "--out", "out", "--no-cache", *options)
    return json.loads(Path("out/summary.json").read_text())


def gaussians(rows: int, features: int) -> str:
    return f"[data]; generator='two-gaussians'; rows={rows}; features={features};"


def file_data(path: Path) -> str:
    return f"[data]; path={json.dumps(str(path), ensure_ascii=False)};"


def quiet_budget(passes: float) -> str:
    return f"[budget]; passes={passes}; checkpoints=1; measure=['objective']; [[plot]]; y='objective';"


def libsvm(path: Path) -> Rows:
    rows, labels = load_svmlight_file(str(path))
    rows.indices, rows.indptr = rows.indices.astype(np.int32), rows.indptr.astype(np.int32)
    return rows, labels


def peer_saga(rows: Rows, passes: int) -> float:
    """Seconds for one pass, without the set-up."""

    def fit(count: int) -> float:
        model = LogisticRegression(solver="saga", max_iter=count, tol=0, fit_intercept=False)
        return best(lambda: model.fit(*rows))

    return (fit(passes + 1) - fit(1)) / passes


def saga_pass(name: str, data: str, rows: Rows, passes: int) -> Line:
    summary = run(f"repeats={TRIES};{data}{quiet_budget(passes)}[[run]]; method='saga'", "--jobs", 1)
    return name, peer_saga(rows, passes), min(one["seconds"] for one in summary["runs"]) / passes


def dense(_: list[Path]) -> Iterator[Line]:
    for rows, features in (1_000_000, 18), (525_000, 50), (60_000, 784):
        peer = make_classification(rows, features, random_state=0)
        yield saga_pass(f"SAGA pass, dense {rows:,} × {features}", gaussians(rows, features), peer, 2)


def sparse(files: list[Path]) -> Iterator[Line]:
    for path in files:
        yield saga_pass(f"SAGA pass, {path.name}", file_data(path), libsvm(path), 20)


def multinomial(_: list[Path]) -> Iterator[Line]:
    def array(name: str, header: int) -> Any:
        return np.frombuffer(gzip.decompress((FASHION / name).read_bytes()), np.uint8, offset=header)

    rows = array("train-images-idx3-ubyte.gz", 16).reshape(-1, 784) / 255, array("train-labels-idx1-ubyte.gz", 8)
    data = file_data(FASHION / "train-images-idx3-ubyte.gz") + "scale='max-abs';"
    yield saga_pass("multinomial SAGA pass, Fashion-MNIST", data, rows, 1)


def sweep(_: list[Path]) -> Iterator[Line]:
    steps = [2.0**-power for power in range(6, 22)]
    summary = run(f"{gaussians(500_000, 50)}{quiet_budget(10)}[[run]]; method='saga'; step={steps}", "--jobs", 1)
    peer = peer_saga(make_classification(500_000, 50, random_state=0), 2)
    yield "SAGA pass at 16 steps, 500,000 × 50", 16 * peer, summary["runs"][0]["seconds"] / 10


def reading(files: list[Path]) -> Iterator[Line]:
    for path in [path for path in files if path.suffix != ".bz2"][:1]:
        Path("big.svm").write_bytes(path.read_bytes() * 30)
        peer = best(lambda: load_svmlight_file("big.svm"))
        yield f"reading {path.name} 30 times over", peer, best(lambda: crescendo("inspect", "big.svm"))
    table = np.random.default_rng(0).normal(size=(20_000, 20))
    lines = "".join(",".join(f"{value:.8g}" for value in row) + f",{int(row[0] > 0)}\n" for row in table)
    Path("big.csv").write_text(lines * 25)
    peer = best(lambda: pandas.read_csv("big.csv", header=None))
    yield "reading CSV, 500,000 × 21 (pandas)", peer, best(lambda: crescendo("inspect", "big.csv"))


def peer_to_gap(rows: Rows, optimum: float) -> tuple[float, str]:
    """The fastest solver, at the loosest tolerance that gives a gap of 1e-8."""
    matrix, labels = rows
    signs = np.where(labels == labels.max(), 1, -1)
    times = []
    for solver in "liblinear", "dual liblinear", "lbfgs", "newton-cg", "newton-cholesky", "sag", "saga":
        if solver == "newton-cholesky" and matrix.shape[1] > 1000:
            continue
        for tolerance in np.logspace(1, -9, 21):
            model = LogisticRegression(
                solver=solver.split()[-1], dual="dual" in solver, tol=tolerance, max_iter=10_000,
                fit_intercept=False, random_state=0
            )
            w = model.fit(*rows).coef_[0]
            if np.logaddexp(0, -signs * (matrix @ w)).mean() + w @ w / (2 * len(signs)) - optimum <= 1e-8:
                times.append((best(partial(model.fit, *rows)), solver))
                break
    return min(times)


def ours_to_gap(path: Path) -> tuple[float, str, float]:
    """The fastest method's median seconds, its name, and F*. Steps are tuned for each of several budgets."""
    runs = (
        "[[run]]; method=['saga', 'sag', 'svrg']; sampling=['uniform', 'shuffle']; step='tune';"
        "[[run]]; method=['egr', 'dynasaga']; step='tune'; [[run]]; method=['lbfgs', 'hybrid-lbfgs']"
    )
    times = []
    for passes in 7, 10, 15, 22:
        budget = f"[budget]; passes={passes}; checkpoints={2 * passes}; measure=['gap']; [compare]; target=1e-8;"
        summary = run(f"repeats={TRIES};{file_data(path)}{budget}{runs}", "--jobs", 1)
        times += [(one["seconds_to_target"]["median"], one["label"]) for one in summary["comparison"]["ranking"]]
    fastest, label = min(one for one in times if one[0] is not None)
    return fastest, label, summary["problem"]["optimum"]


def accuracy(files: list[Path]) -> Iterator[Line]:
    for path in files:
        ours, method, optimum = ours_to_gap(path)
        peer, solver = peer_to_gap(libsvm(path), optimum)
        yield f"to a gap of 1e-8, {path.name}: {solver} against {method}", peer, ours


def headline(_: list[Path]) -> Iterator[Line]:
    kinds = "{kind='constant', size=10}", "{kind='linear', rate=0.001}", "{kind='exponential', rate=0.001}"
    experiment = (
        f"{gaussians(700_000, 50)}test_fraction=0.25; [budget]; passes=1; measure=['test_loss'];"
        f"[[run]]; method='egr'; step='tune'; schedule=[{', '.join(kinds)}];"
        "[[run]]; method=['sag-init', 'saga-init', 'dynasaga', 'sgd', 'growing-batch', 'growing-svrg']; step='tune'"
    )
    peer = 10 * peer_saga(make_classification(525_000, 50, random_state=0), 2)
    yield "nine tuned methods, against ten SAGA passes", peer, best(lambda: run(experiment, "--figure", "figure.pdf"))


def threads(_: list[Path]) -> Iterator[Line]:
    experiment = f"repeats=8;{gaussians(100_000, 50)}{quiet_budget(20)}[[run]]; method=['saga', 'sag', 'svrg', 'sgd']"
    one, two = (best(partial(run, experiment, "--jobs", jobs)) for jobs in (1, 2))
    yield "32 runs on two threads, against one", one, two


def main() -> None:
    groups = {one.__name__: one for one in (dense, sparse, multinomial, sweep, reading, accuracy, headline, threads)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="two-class LIBSVM files, for the lines on real data")
    parser.add_argument("--only", action="append", choices=list(groups), help="one group of lines; may be repeated")
    arguments = parser.parse_args()
    files = [path.resolve() for path in arguments.files]
    warnings.simplefilter("ignore")
    print("| work | peer, ms | Crescendo, ms | ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in arguments.only or groups:
            for work, peer, ours in groups[name](files):
                print(f"| {work} | {1000 * peer:,.1f} | {1000 * ours:,.1f} | {peer / ours:.1f} |", flush=True)


if __name__ == "__main__":
    main()
