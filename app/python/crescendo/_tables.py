"""DataFrames and other tables, as the typed columns that core/data/tables/typed_table.h describes."""
from __future__ import annotations

import datetime
import decimal
import json
import numbers
import struct
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

_NUMBERS = (numbers.Real, decimal.Decimal, np.bool_)
_DATES = (datetime.date, datetime.time, np.datetime64)


class Column(NamedTuple):
    name: str
    kind: str
    cells: NDArray[np.float64]
    """Numbers, or positions in `values`; NaN is missing."""
    values: list[Any]

    def texts(self) -> list[str]:
        return [text_of(value) if self.kind == "category" else text_of(value).strip() for value in self.values]


def text_of(value: Any) -> str:
    """The same for 10 and 10.0, since a missing cell turns a column of integers into floats."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return str(int(value)) if isinstance(value, (float, np.floating)) and float(value).is_integer() else str(value)


def is_table(X: Any) -> bool:
    """Whether it has names or types that a matrix of numbers would lose."""
    if hasattr(X, "columns") or hasattr(X, "to_pandas"):
        return True
    return not hasattr(X, "tocsr") and np.asarray(X).dtype.kind not in "biuf"


def _masked(cells: Any) -> Any:
    """A list keeps its objects, which NumPy would turn into text if one of them is."""
    if isinstance(cells, np.ma.MaskedArray):
        return cells
    return np.asarray(cells, object if isinstance(cells, (list, tuple)) else None).view(np.ma.MaskedArray)


def with_nans(numbers: Any) -> NDArray[np.float64]:
    """In place of masked ones."""
    is_masked = isinstance(numbers, np.ma.MaskedArray)
    return np.asarray(numbers.astype(float).filled(np.nan) if is_masked else numbers, float)


def _is_missing(value: Any) -> bool:
    try:
        return value is None or value is np.ma.masked or bool(value != value)
    except TypeError:  # pd.NA has no truth value.
        return True


def _column_of_objects(name: str, cells: list[Any]) -> Column:
    positions: dict[Any, int] = {}
    try:
        codes = np.array([np.nan if _is_missing(one) else positions.setdefault(one, len(positions)) for one in cells])
    except (TypeError, ValueError):
        raise TypeError(f"the column {name!r} holds lists or arrays; give each of their entries a column") from None
    values = list(positions)
    if all(isinstance(value, _NUMBERS) for value in values):
        return Column(name, "number", np.array([*values, np.nan], float)[np.nan_to_num(codes, nan=-1).astype(int)], [])
    if all(isinstance(value, _DATES) for value in values):
        return Column(name, "date", codes.astype(float), values)
    is_text = all(isinstance(value, (str, bytes)) for value in values)
    return Column(name, "text" if is_text else "mixed", codes.astype(float), values)


def column_of(name: str, cells: Any) -> Column:
    """From a Series, a list, or an array that may be masked."""
    if getattr(getattr(cells, "dtype", None), "name", "") == "category":
        categorical = getattr(cells, "array", cells)
        return Column(name, "category", np.where(categorical.codes < 0, np.nan, categorical.codes),
                      list(categorical.categories))
    array = _masked(cells)
    if array.ndim != 1:
        raise ValueError(f"{name} must have one entry for each row; its shape is {array.shape}")
    if array.dtype.kind in "biuf":
        return Column(name, "number", with_nans(array), [])
    if array.dtype.kind == "m":
        return Column(name, "number", (array / np.timedelta64(1, "s")).filled(np.nan), [])
    if array.dtype.kind == "c":
        raise TypeError(f"the column {name!r} holds complex numbers")
    return _column_of_objects(name, list(array) if array.dtype.kind == "M" else array.tolist())


def columns_of(table: Any) -> list[Column]:
    """Those without names are numbered from 1. A DataFrame's index is no column."""
    if hasattr(table, "to_pandas"):
        table = table.to_pandas()
    if hasattr(table, "columns"):
        name, count = (Counter(map(str, table.columns)).most_common(1) or [("", 0)])[0]
        if count > 1:
            raise ValueError(f"{count} columns are called {name!r}; a model tells its columns apart by their names")
        return [column_of(str(name), cells) for name, cells in table.items()]
    array = _masked(table)
    if array.dtype.names:
        return [column_of(name, array[name]) for name in array.dtype.names]
    if array.ndim != 2:
        raise ValueError(f"a table has rows and columns; the shape of this one is {array.shape}")
    return [column_of(f"column {j + 1}", array[:, j]) for j in range(array.shape[1])]


def write_table(path: Path, columns: list[Column]) -> None:
    described = [{"name": column.name, "kind": column.kind, "values": column.texts()} for column in columns]
    header = json.dumps({"rows": len(columns[0].cells), "columns": described}, ensure_ascii=False)
    with open(path, "wb") as file:
        text = header.encode(errors="replace")
        file.write(b"\x93CRTABLE" + struct.pack("<Q", len(text)) + text)
        np.column_stack([column.cells for column in columns]).astype("<f8", copy=False).tofile(file)
