"""The rows that a PyTorch model is given: those of a file, or the items of the script's own Datasets."""
from __future__ import annotations

from typing import Any

import numpy as np
import torch
from torch.utils.data import ConcatDataset, default_collate

from .script import Fields, Misuse, Reply, Script

MOST_DENSE_ENTRIES = 50_000_000


def datasets_of(module: Any) -> list[Any]:
    """The training Dataset, and the test Dataset if there is one."""
    made = module.data()
    parts = [part for part in made if part is not None] if isinstance(made, tuple) else [made]
    if not 1 <= len(parts) <= 2 or not all(hasattr(part, "__len__") for part in parts) or len(parts[0]) == 0:
        raise Misuse("data must return a training Dataset and a test Dataset, each with a length")
    if not isinstance(parts[0][0], (tuple, list)) or len(parts[0][0]) != 2:
        raise Misuse("each item of a Dataset must be a pair of an input and a label")
    return parts


def _converted(value: Any, like: Any) -> Any:
    """On the device of that tensor and, unless it holds integers such as tokens, in its precision."""
    if not isinstance(value, torch.Tensor):
        return value
    return value.to(like.device, like.dtype if value.is_floating_point() else None)


class MatrixRows:
    def __init__(self, X: Any, like: Any) -> None:
        if not isinstance(X, np.ndarray) and X.shape[0] * X.shape[1] <= MOST_DENSE_ENTRIES:
            X = X.toarray()
        self._like = like
        self._X = _converted(torch.from_numpy(X), like) if isinstance(X, np.ndarray) else X

    def take(self, rows: Any) -> tuple[Any, Any]:
        """The inputs, and no labels of their own."""
        if isinstance(self._X, torch.Tensor):
            return self._X[rows], None
        return _converted(torch.from_numpy(self._X[rows.numpy()].toarray()), self._like), None


class DatasetRows:
    def __init__(self, datasets: list[Any], items: list[float], like: Any) -> None:
        self._all: Any = ConcatDataset(datasets)
        self._items, self._like = list(map(int, items)), like

    def take(self, rows: Any) -> tuple[Any, Any]:
        inputs, labels = default_collate([self._all[self._items[row]] for row in rows.tolist()])
        return _converted(inputs, self._like), _converted(labels, self._like)


class DatasetsHost:
    """Tells core/data/readers/script_data.cpp what data() returns."""

    def __init__(self, script: Script) -> None:
        torch.manual_seed(0)
        self._module = script.load("data", 0)

    def describe(self, request: Fields, payload: bytes) -> Reply:
        parts = datasets_of(self._module)
        labels = [self._number(part[item][1]) for part in parts for item in range(len(part))]
        first = parts[0][0][0]
        features = int(np.prod(first.shape)) if hasattr(first, "shape") else 1
        return {"rows": len(parts[0]), "features": features}, np.array(labels, float).tobytes()

    def _number(self, label: Any) -> float:
        try:
            return float(label)
        except (TypeError, ValueError, RuntimeError):
            if hasattr(self._module, "loss"):
                return 0.0
        raise Misuse(f"a label is {label!r:.60}; for other labels than numbers, define loss(scores, labels)")
