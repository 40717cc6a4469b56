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
from scipy.special import logsumexp
from sklearn.datasets import dump_svmlight_file, load_svmlight_file, make_classification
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


def objective(model: Any, rows: Rows, strength: float) -> float:
    matrix, labels = rows
    scores, own = model.decision_function(matrix), np.searchsorted(model.classes_, labels)
    if scores.ndim == 1:
        losses = np.logaddexp(0, (1 - 2 * own) * scores)
    else:
        losses = logsumexp(scores, axis=1) - scores[np.arange(len(labels)), own]
    return float(losses.mean() + strength * (model.coef_**2).sum() / (2 * len(labels)))


def peer_seconds(solver: str, rows: Rows, strength: float, optimum: float) -> float:
    """At the loosest tolerance that gives a gap of 1e-8; infinite if that takes seconds."""
    for tolerance in np.logspace(1, -10, 23):
        model = LogisticRegression(
            solver=solver.split()[-1], dual="dual" in solver, tol=tolerance, C=1 / strength, max_iter=10_000,
            fit_intercept=False, random_state=0
        )
        fit = partial(model.fit, *rows)
        if seconds(fit) > 2:
            break
        if objective(model, rows, strength) - optimum <= 1e-8:
            return best(fit)
    return np.inf


def peer_to_gap(rows: Rows, strength: float, optimum: float) -> tuple[float, str]:
    """The fastest solver, on sparse or dense rows."""
    matrix, labels = rows
    is_narrow = matrix.shape[1] < 200
    solvers = ["lbfgs", "newton-cg"] + ["newton-cholesky"] * is_narrow
    if len(set(labels)) == 2:
        solvers += ["liblinear", "dual liblinear", "saga"]
    forms = [matrix, matrix.toarray()] if is_narrow else [matrix]
    return min((peer_seconds(one, (form, labels), strength, optimum), one) for one in solvers for form in forms)


def ours_to_gap(path: Path, strength: float) -> tuple[float, str, float]:
    """The median seconds of the fastest untuned method, its name, and F*."""
    times = []
    for limit, method in (
        ("iterations=40", "method='growing-newton'"),
        ("passes=200", "method='lbfgs'"),
        ("passes=200", "method='saga'; sampling='shuffle'; label='shuffled SAGA'"),
    ):
        budget = f"[budget]; {limit}; checkpoints=200; measure=['gap']; [compare]; target=1e-8;"
        problem = f"{file_data(path)}[problem]; l2='{strength}/n';"
        summary = run(f"repeats={TRIES};{problem}{budget}[[run]]; {method}", "--jobs", 1)
        line = summary["comparison"]["ranking"][0]
        times.append((line["seconds_to_target"]["median"] or np.inf, line["label"]))
    return *min(times), summary["problem"]["optimum"]


def correlated_classes() -> Path:
    """Seven classes on sixteen columns, half of which nearly repeat the others."""
    matrix, labels = make_classification(
        15_000, 16, n_informative=6, n_redundant=8, n_classes=7, n_clusters_per_class=1, class_sep=2, random_state=1
    )
    matrix += 0.01 * np.random.default_rng(1).normal(size=matrix.shape)
    dump_svmlight_file(matrix / matrix.std(axis=0), labels, "correlated", zero_based=False)
    return Path("correlated").resolve()


def minimum(files: list[Path]) -> Iterator[Line]:
    for path in [*files, correlated_classes()]:
        for strength in 1, 0.01:
            ours, method, optimum = ours_to_gap(path, strength)
            peer, solver = peer_to_gap(libsvm(path), strength, optimum)
            yield f"to a gap of 1e-8, {path.name}, λ = {strength}/n: {solver} against {method}", peer, ours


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
    groups = {one.__name__: one for one in (dense, sparse, multinomial, sweep, reading, minimum, headline, threads)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="LIBSVM files with classes, for the lines on real data")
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
