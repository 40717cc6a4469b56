"""What a method's script is given as `problem`."""
from __future__ import annotations

import threading
import time
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .library import ALL_ROWS, ONE_PROCESS, Array, Library
from .meter import Meter
from .script import Fields, Misuse

if TYPE_CHECKING:
    from numpy.typing import NDArray

MOST_REPORTED = 50


class Problem:
    """F(w) = (1/n) Σ lossᵢ(w) + (l2/2)‖w‖² + l1‖w‖₁, where the penalties cover w[:penalised]."""

    def __init__(self, library: Library, facts: Fields, start: Array, meter: Meter) -> None:
        self.n, self.d, self.penalised = (int(facts[key]) for key in ("n", "d", "penalised"))
        self.L, self.mu, self.l2, self.l1 = (float(facts[key]) for key in ("L", "mu", "l2", "l1"))
        self.loss: str = facts["loss"]
        self.intercept = self.penalised < self.d
        self.start = start
        self._library, self._meter = library, meter
        self._columns, self._reported_names = facts["columns"], {"batch", "step"}
        self._lock = threading.RLock()  # All calls share the buffers below, and the library's.
        # Finding an array's address costs more than a copy into one whose address is known.
        self._w, self._result, self._rows = np.empty(self.d), np.empty(self.d + 1), np.empty(self.n, np.int64)
        self._gradient = self._result[:-1]
        self._w_at, self._result_at, self._rows_at = (a.ctypes.data for a in (self._w, self._result, self._rows))

    def gradient(self, w: Array, rows: Any = None) -> Array:
        """The mean of the rows' gradients plus l2·w. It counts as that many gradients."""
        with self._lock:
            self._evaluate(self._library.evaluate, self._take(w, rows), self._result_at)
            return self._gradient.copy()

    def gradients(self, w: Array, rows: Any = None) -> Array:
        """One gradient for each row, each with l2·w, at the same price."""
        with self._lock:
            count = self._take(w, rows)
            each = np.empty((self.n if count == ALL_ROWS else count, self.d))
            self._evaluate(self._library.evaluate_each, count, each.ctypes.data)
            return each

    def value_and_gradient(self, w: Array, rows: Any = None) -> tuple[float, Array]:
        """The mean of the rows' losses plus the penalties, and gradient(), for the price of one."""
        with self._lock:
            gradient = self.gradient(w, rows)
            return float(self._result[-1]), gradient

    def value(self, w: Array, rows: Any = None) -> float:
        """It costs as much as the gradient, as in the built-in line searches."""
        return self.value_and_gradient(w, rows)[0]

    def count(self, gradients: float) -> None:
        """Reports work that was done without gradient()."""
        if not 0 <= gradients < 1e18:
            raise Misuse(f"count() takes a number of gradients, not {gradients}")
        with self._lock:
            self._meter.gradients += round(gradients)
            self._meter.iteration.counted += round(gradients)

    def report(self, **values: float) -> None:
        """Records the batch, the step or any numbers of your own, for the iteration that the next yield ends."""
        for name, value in values.items():
            if name not in self._reported_names:
                self._admit(name)
            try:
                self._meter.iteration.reported[name] = float(value)
            except (TypeError, ValueError):
                raise Misuse(f"report() takes one number for {name}, not {value!r:.60}") from None

    def start_over(self) -> None:
        """Counts work and time from zero again, for a solver that cannot be resumed and is rerun for longer."""
        self._meter.reset()

    def __reduce__(self) -> Any:
        raise Misuse(ONE_PROCESS)

    @property
    def X(self) -> Any:
        """The training rows, without a column for the intercept."""
        return self._data[0]

    @property
    def y(self) -> Array:
        return self._data[1]

    @cached_property
    def _data(self) -> tuple[Any, Array]:
        began = time.process_time()
        data = self._library.rows()
        self._meter.since += time.process_time() - began  # The built-in methods do not pay for loading either.
        return data

    def _admit(self, name: str) -> None:
        if name in self._columns:
            raise Misuse(f"Crescendo measures {name} itself; report yours under another name, such as my_{name}")
        if not name or len(self._reported_names) >= MOST_REPORTED + 2:
            raise Misuse(f"report() takes up to {MOST_REPORTED} names of your own, and none that is empty")
        self._reported_names.add(name)

    def _evaluate(self, function: Any, count: int, result_at: int) -> None:
        if function(self._library.handle, self._w_at, self._rows_at, count, result_at):
            raise Misuse(self._library.error())
        meter = self._meter
        if count == ALL_ROWS:
            meter.gradients += self.n
            meter.iteration.takes_all_rows = True
        else:
            meter.gradients += count
            meter.iteration.calls[self._rows[:count].tobytes()] = None

    def _take(self, w: Array, rows: Any) -> int:
        """Copies both to where the library reads them, and gives the number of rows."""
        if getattr(w, "shape", None) != self._w.shape and np.shape(w) != self._w.shape:
            raise Misuse(f"the weights have shape {np.shape(w)}, and the problem has {self.d} of them")
        self._w[:] = w
        if rows is None:
            return ALL_ROWS
        chosen: NDArray[Any] = np.asarray(rows)
        if chosen.dtype.kind not in "iu" or chosen.ndim > 1:
            chosen = self._positions_of(rows)
        if chosen.size > self._rows.size:
            self._rows = np.empty(2 * chosen.size, np.int64)
            self._rows_at = self._rows.ctypes.data
        self._rows[:chosen.size] = chosen
        return chosen.size

    def _positions_of(self, rows: Any) -> NDArray[Any]:
        is_mask = np.shape(rows) == (self.n,) and np.asarray(rows).dtype == bool
        if not is_mask and not isinstance(rows, slice):
            raise Misuse("rows must be a position, a list of positions, a slice or a mask")
        return np.asarray(np.arange(self.n)[rows])
