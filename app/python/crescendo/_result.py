"""A result folder, as Python values."""
from __future__ import annotations

import csv
import html
import json
import shutil
import subprocess
import tempfile
import weakref
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ._model import Model, Origin
from ._program import Error, PathLike, call, command, environment

MODEL_FILE = "crescendo-model.json"
_TEXT_COLUMNS = ("label", "case")


def _table(columns: dict[str, Any]) -> Any:
    """A DataFrame, or without pandas a dict of arrays, which is indexed alike."""
    try:
        from pandas import DataFrame
    except ImportError:
        return {name: np.array(values) for name, values in columns.items()}
    return DataFrame(columns)


def _unguarded(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return text[1:] if text[:1] == "'" and text[1:2] in tuple("=+-@\t\r") else text


class Result:
    """The results in a folder that `crescendo run` or `compare` has written. In a notebook it shows its figure."""

    def __init__(self, folder: PathLike, log: str = "", temporary: bool = False, origin: Origin = Origin()) -> None:
        self.folder = Path(folder).absolute()
        self.log = log
        """What the program chose and warned of, and what scripts printed."""
        self.summary: dict[str, Any] = json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))
        self._cases: list[dict[str, Any]] = self.summary.get("cases") or [self.summary]
        self._origin = origin
        self._removal = weakref.finalize(self, shutil.rmtree, self.folder, True) if temporary else None

    @property
    def advice(self) -> dict[str, Any] | None:
        """What advise() has found, as in summary.json; None for other results."""
        return self.summary.get("advice")

    @property
    def answer(self) -> str:
        if self.advice is not None:
            return str(self.advice["text"])
        return "\n".join((f"{case['title']}: " if "title" in case else "") + case["comparison"]["answer"]["text"]
                         for case in self._cases)

    @property
    def best(self) -> list[str]:
        """The labels of all runs that may be the best, in any case."""
        return list(dict.fromkeys(label for case in self._cases for label in case["comparison"]["answer"]["best"]))

    @cached_property
    def ranking(self) -> Any:
        """The runs from the best down, with the median final value, its interval and the verdict; then the step, and
        the medians of the passes to the target and of the final weights' test loss and error, which logs lack."""
        rows = [(case, line) for case in self._cases for line in case["comparison"]["ranking"]]
        columns: dict[str, Any] = {"case": [case.get("title") for case, _ in rows]} if len(self._cases) > 1 else {}
        columns["label"] = [line["label"] for _, line in rows]
        for name, key in (("final", "median"), ("low", "low"), ("high", "high")):
            columns[name] = np.array([line["final"][key] for _, line in rows], float)
        columns["verdict"] = ["baseline" if line["label"] == case["comparison"]["baseline"] else line["verdict"] or ""
                              for case, line in rows]
        if "logs" in self.summary:
            return _table(columns)
        columns["step"] = self._medians(rows, "step")
        columns["passes_to_target"] = np.array([line["passes_to_target"]["median"] for _, line in rows], float)
        columns.update({key: self._medians(rows, key) for key in ("test_loss", "test_error")})
        return _table(columns)

    def _medians(self, rows: list[tuple[dict[str, Any], dict[str, Any]]], key: str) -> Any:
        """A repeat that has diverged has no value, and counts as the worst."""
        def median(case: dict[str, Any], label: str) -> float:
            values = np.array([run[key] for run in self.summary["runs"]
                               if run["label"] == label and run.get("case") == case.get("title")], float)
            return np.nan if np.isnan(values).all() else float(np.median(np.where(np.isnan(values), np.inf, values)))
        return np.array([median(case, line["label"]) for case, line in rows])

    @property
    def model(self) -> dict[str, Any]:
        """The weights, by name, of the leading run's first repeat at its end."""
        return self._leader.weights()

    def predict(self, rows: Any) -> Any:
        """That model's class or number for each row. The rows have the form of those that it was trained on."""
        return self._leader.predict(rows)

    @cached_property
    def _leader(self) -> Model:
        if not (self.folder / MODEL_FILE).exists():
            raise Error("these results have no model; compare() and advise() keep one")
        return Model(json.loads((self.folder / MODEL_FILE).read_text(encoding="utf-8")), self._origin)

    @cached_property
    def trace(self) -> Any:
        """Every checkpoint of every repeat, with the columns of trace.csv."""
        with open(self.folder / "trace.csv", newline="", encoding="utf-8") as file:
            columns = {name: cells for name, *cells in zip(*csv.reader(file))}
        return _table({name: list(map(_unguarded, cells)) if name in _TEXT_COLUMNS
                       else np.array([float(cell or "nan") for cell in cells], int if name == "repeat" else float)
                       for name, cells in columns.items()})

    def save_figure(self, path: PathLike) -> None:
        """As .pdf, .svg, .png or .tex."""
        call("merge", self.folder, "--figure", Path(path).absolute())

    def save_report(self, path: PathLike) -> None:
        """As .pdf or .html."""
        call("merge", self.folder, "--report", Path(path).absolute())

    def open(self) -> subprocess.Popen[bytes]:
        """Opens the window on these results without waiting. A temporary folder is then kept."""
        if self._removal is not None:
            self._removal.detach()
        return subprocess.Popen(command(self.folder), env=environment(), stdin=subprocess.DEVNULL)

    def __repr__(self) -> str:
        return self.answer

    def _repr_html_(self) -> str:
        with tempfile.TemporaryDirectory() as folder:
            self.save_figure(Path(folder) / "figure.svg")
            figure = (Path(folder) / "figure.svg").read_text(encoding="utf-8")
        return f"<p>{html.escape(self.answer)}</p>{figure[figure.index('<svg'):]}"
