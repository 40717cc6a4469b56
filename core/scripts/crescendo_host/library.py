"""The data and the problem of a comparison, rebuilt in this process by libcrescendo.

A message for each gradient would cost several times a small gradient itself. core/script_interface.h describes the
functions that are called here.
"""
from __future__ import annotations

import ctypes
import os
from ctypes import c_char_p, c_int, c_int64, c_void_p
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[np.float64]
else:  # Debian 11 has NumPy 1.19, without numpy.typing.
    Array = np.ndarray
ALL_ROWS = -1
ONE_PROCESS = ("problem cannot be used in another process, where its work would go uncounted; use threads, or pass "
               "problem.X and problem.y and call problem.count")


class _Rows(ctypes.Structure):
    _fields_ = [("rows", c_int64), ("features", c_int64), ("entries", c_int64), ("values", c_void_p),
                ("indices", c_void_p), ("offsets", c_void_p), ("labels", c_void_p)]


def _copy_of(address: int, count: int, dtype: Any) -> NDArray[Any]:
    array = np.empty(count, dtype)
    if count:
        ctypes.memmove(array.ctypes.data, address, array.nbytes)
    return array


def _matrix_of(rows: _Rows) -> Any:
    values = _copy_of(rows.values, rows.entries, np.float64)
    if not rows.offsets:
        return values.reshape(rows.rows, rows.features)
    indices = _copy_of(rows.indices, rows.entries, np.int32)
    offsets = _copy_of(rows.offsets, rows.rows + 1, np.int64)
    try:
        from scipy.sparse import csr_matrix
    except ImportError:
        dense = np.zeros((rows.rows, rows.features))
        dense[np.repeat(np.arange(rows.rows), np.diff(offsets)), indices] = values
        return dense
    return csr_matrix((values, indices, offsets), shape=(rows.rows, rows.features))


class Library:
    def __init__(self, path: str, recipe: str) -> None:
        self._functions = functions = ctypes.CDLL(path)
        functions.crescendoOpen.argtypes = [c_char_p]
        functions.crescendoOpen.restype = c_void_p
        functions.crescendoError.restype = c_char_p
        functions.crescendoRows.argtypes = [c_void_p, c_int, c_void_p]
        self.evaluate, self.evaluate_each = functions.crescendoEvaluate, functions.crescendoEvaluateEach
        self.evaluate.argtypes = self.evaluate_each.argtypes = [c_void_p, c_void_p, c_void_p, c_int64, c_void_p]
        self.handle = functions.crescendoOpen(recipe.encode())
        if not self.handle:
            raise OSError(f"the data could not be read again for the script: {self.error()}")
        os.register_at_fork(after_in_child=self._refuse_work)

    def _refuse_work(self) -> None:
        def refuse(*arguments: Any) -> int:
            raise RuntimeError(ONE_PROCESS)
        self.evaluate = self.evaluate_each = refuse  # type: ignore[assignment]

    def error(self) -> str:
        return str(self._functions.crescendoError().decode(errors="replace"))

    def rows(self, test: bool = False) -> tuple[Any, Array]:
        """Copies of X and y, so that a script cannot change what later runs see."""
        rows = _Rows()
        if self._functions.crescendoRows(self.handle, test, ctypes.addressof(rows)):
            raise TypeError(self.error())
        return _matrix_of(rows), _copy_of(rows.labels, rows.rows, np.float64)
