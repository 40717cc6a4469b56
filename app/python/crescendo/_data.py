"""From arrays and tables to the files that the program reads."""
from __future__ import annotations

import os
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ._tables import Column, column_of, columns_of, is_table, with_nans, write_table


class Data(NamedTuple):
    path: Path
    keys: dict[str, Any]
    """Of [data]."""
    classes: dict[str, Any]
    """The labels as they were given, by the texts that the program knows them by."""


def _is_path(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def _check_lengths(X: Any, y: Any) -> None:
    if len(np.shape(y)) != 1 or len(np.shape(X)) == 0 or np.shape(X)[0] != len(y):
        raise ValueError(f"X must have one row for each entry of y; their shapes are {np.shape(X)} and {np.shape(y)}")


def _classes_of(labels: Column) -> dict[str, Any]:
    return dict(zip(labels.texts(), labels.values))


def _table_file(path: Path, X: Any, y: Any) -> Data:
    """`y` is the name of the label's column, or the labels, or None for the set-up to choose a column."""
    columns = columns_of(X)
    names = [column.name for column in columns]
    if y is not None and not np.isscalar(y):
        _check_lengths(X, y)
        labels, y = y, str(getattr(y, "name", None) or "label")
        while y in names:
            y += "_"
        columns.append(column_of(y, labels))
    elif y is not None and str(y) not in names:
        raise ValueError(f"there is no column {y!r} to take as the label; there are {', '.join(names[:20])}")
    write_table(path, columns)
    if y is None:
        return Data(path, {}, {})
    return Data(path, {"label": str(y)}, _classes_of(next(column for column in columns if column.name == str(y))))


def _array_files(stem: Path, X: Any, y: Any) -> Data:
    _check_lengths(X, y)
    if len(np.shape(X)) != 2:
        raise ValueError(f"X must have rows and columns; its shape is {np.shape(X)}")
    labels, labels_path = column_of("y", y), stem.with_name(f"{stem.name}-y.npy")
    if labels.kind == "number":
        np.save(labels_path, labels.cells)
    elif np.isnan(labels.cells).any():
        raise ValueError("y has missing labels")
    else:
        np.save(labels_path, np.array(labels.texts())[labels.cells.astype(int)])
    path = stem.with_suffix(".npz" if hasattr(X, "tocsr") else ".npy")
    if hasattr(X, "tocsr"):
        from scipy.sparse import save_npz
        save_npz(path, X.tocsr().astype(float), compressed=False)
    else:
        np.save(path, with_nans(X))
    return Data(path, {"labels_path": labels_path}, _classes_of(labels))


def _files_for(stem: Path, X: Any, y: Any) -> Data:
    if not _is_path(X):
        return _table_file(stem.with_suffix(".table"), X, y) if is_table(X) else _array_files(stem, X, y)
    if y is not None and not isinstance(y, str):
        raise ValueError("a file has its own labels; y can only name their column")
    return Data(Path(X).absolute(), {"label": y}, {})


def write_data(folder: Path, X: Any, y: Any, test: Any) -> Data:
    """`test` is None, a pair like X and y, or a file or a table that has the label's column."""
    data = _files_for(folder / "X", X, y)
    if isinstance(test, tuple):
        rows, labels = test
        if is_table(rows):  # Columns are matched by name, and so is the label's.
            _check_lengths(rows, labels)
            columns = [*columns_of(rows), column_of(data.keys.get("label") or "label", labels)]
            write_table(data.keys.setdefault("test_path", folder / "test.table"), columns)
        else:
            files = _array_files(folder / "test", rows, labels)
            data.keys.update(test_path=files.path, test_labels_path=files.keys["labels_path"])
    elif test is not None:
        if not _is_path(test) and not is_table(test):
            raise TypeError("test must be a pair (X, y), a file, or a table with the label's column")
        data.keys["test_path"] = _files_for(folder / "test", test, None).path
    return data
