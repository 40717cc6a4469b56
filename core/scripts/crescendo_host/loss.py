"""Evaluates a script's `loss` on the rows that the program names."""
from __future__ import annotations

import time
from typing import TYPE_CHECKING, Any

import numpy as np

from .library import Array, Library
from .script import Fields, Misuse, Reply, Script

if TYPE_CHECKING:
    from numpy.typing import NDArray

ROWS_CHECKED = 40
AGREEMENT = 1e-4
SINGLE_ROUND_OFF, DOUBLE_ROUND_OFF = 1e-6, 1e-14  # Of a sum of some dozen losses.


def _with_ones(X: Any) -> Any:
    ones = np.ones((X.shape[0], 1))
    if isinstance(X, np.ndarray):
        return np.hstack([X, ones])
    from scipy.sparse import hstack
    return hstack([X, ones], format="csr")


class LossHost:
    def __init__(self, script: Script, library: Library, intercept: bool) -> None:
        self._module = script.load("loss", 0)
        self._parts = [library.rows(test) for test in (False, True)]
        if intercept:
            self._parts = [(_with_ones(X), y) for X, y in self._parts]
        for X, y in self._parts:
            for array in (X if isinstance(X, np.ndarray) else X.data, y):
                array.flags.writeable = False

    def describe(self, request: Fields, payload: bytes) -> Reply:
        """Checks the gradient, and tells what the script declares."""
        start = self._start_for(0)
        if getattr(self._module, "check_gradient", True):
            self._check(start)
        return {"convex": bool(getattr(self._module, "convex", False)),
                "draws_start": hasattr(self._module, "start")}, start.tobytes()

    def start(self, request: Fields, payload: bytes) -> Reply:
        return {}, self._start_for(int(request["seed"])).tobytes()

    def add(self, request: Fields, payload: bytes) -> Reply:
        """From the weights and the rows: the sum of the gradients, of the losses, and of the squared norms."""
        began = time.process_time()
        w = np.frombuffer(payload, count=int(request["weights"]))
        rows = np.frombuffer(payload, np.uint32, offset=w.nbytes)
        sums = np.zeros(w.size + 2)
        for batch in rows.reshape((-1, 1) if request["norms"] else (1, -1)):
            value, gradient = self._evaluate(w, batch, request["test"])
            sums[:-2] += gradient
            sums[-2] += value
            sums[-1] += gradient @ gradient
        return {"seconds": time.process_time() - began}, sums.tobytes()

    def _start_for(self, seed: int) -> Array:
        features = self._parts[0][0].shape[1]
        if not hasattr(self._module, "start"):
            return np.zeros(features)
        start = np.array(self._module.start(features, np.random.default_rng(seed)), float)
        if start.ndim != 1 or start.size == 0 or not np.isfinite(start).all():
            raise Misuse(f"start must return a vector of finite weights; this has shape {start.shape}")
        return start

    def _evaluate(self, w: Array, rows: NDArray[Any], test: bool = False) -> tuple[float, Array]:
        X, y = self._parts[test]
        if rows.size == 1:
            X, y = X[rows[0]:rows[0] + 1], y[rows]
        elif rows.size != y.size or (rows != np.arange(y.size)).any():
            X, y = X[rows], y[rows]
        try:
            result = self._module.loss(w.copy(), X, y)
        except OverflowError:
            return np.inf, np.full(w.size, np.nan)
        if not isinstance(result, (tuple, list)) or len(result) != 2 or np.size(result[0]) != 1:
            raise Misuse("loss must return one number, the sum over the rows, and its gradient")
        gradient = np.asarray(result[1], float).ravel()
        if gradient.size != w.size:
            raise Misuse(f"the gradient has {gradient.size} entries, and there are {w.size} weights")
        return float(np.sum(result[0])), gradient

    def _check(self, start: Array) -> None:
        """Near the start but not on it, where zeros can hide a wrong term or sit on a kink."""
        rng = np.random.default_rng(0)
        X, y = self._parts[0]
        rows = rng.permutation(y.size)[:ROWS_CHECKED]
        reach = 1 / (np.sqrt(start.size) * max(abs(X[rows]).max(), 1e-100))
        for _ in range(3):
            w = start + reach * rng.standard_normal(start.size)
            value, gradient = self._evaluate(w, rows)
            if not np.isfinite(value) or not np.isfinite(gradient).all():
                raise Misuse("the loss or its gradient is not finite near the starting weights")
            self._check_slope(w, rows, reach * rng.standard_normal(start.size))
        parts = sum(self._evaluate(w, part)[0] for part in np.array_split(rows, min(2, rows.size)))
        if abs(parts - value) > AGREEMENT * abs(value):
            raise Misuse(f"the loss of some rows is {value:.6g}, but those of their halves add up to {parts:.6g}; "
                         "return the sum over the rows, not the mean, and leave the penalty out")

    def _check_slope(self, w: Array, rows: NDArray[Any], direction: Array) -> None:
        value, gradient = self._evaluate(w, rows)
        slope = float(gradient @ direction)
        is_single = np.array_equal(gradient.astype(np.float32), gradient) or float(np.float32(value)) == value
        precision = SINGLE_ROUND_OFF if is_single else DOUBLE_ROUND_OFF
        found = []
        for h in (1e-2, 1e-4, 1e-6):
            above, below = (self._evaluate(w + side * direction, rows)[0] for side in (h, -h))
            found.append((above - below) / (2 * h))
            round_off = precision * abs(value) / h
            if abs(found[-1] - slope) <= AGREEMENT * abs(slope) + round_off * (h > 1e-3):
                return
        raise Misuse(f"the gradient disagrees with finite differences: it gives a slope of {slope:.6g} where the loss "
                     f"changes at {found[0 if is_single else 1]:.6g}; if that is meant, set check_gradient = False in "
                     "the script")
