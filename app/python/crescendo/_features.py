"""From new rows to a model's input, as the program's reader and scaling would make it."""
from __future__ import annotations

import unicodedata
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from ._tables import Column, columns_of, text_of, with_nans

if TYPE_CHECKING:
    from numpy.typing import NDArray


def _spelling(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _folded(text: str) -> str:
    return _spelling(text).casefold().removesuffix(".")


def _numbers_in(column: Column) -> NDArray[np.float64]:
    if column.kind == "number":
        return column.cells
    try:
        numbers = [np.nan if text in ("", "?", "NA") else float(text) for text in column.texts()]
    except ValueError as error:
        raise ValueError(f"the column {column.name!r} had numbers in training: {error}") from None
    return np.take([*numbers, np.nan], np.nan_to_num(column.cells, nan=-1).astype(int))


def _indicators(column: Column, known: list[str]) -> NDArray[np.float64]:
    """A value that training did not have gives only zeros."""
    if column.kind == "number":
        distinct, codes = np.unique(column.cells, return_inverse=True)
        texts = ["(missing)" if np.isnan(number) else text_of(number) for number in distinct]
    else:
        blanks = () if column.kind == "category" else ("", "?")
        texts = ["(missing)" if text in blanks else text for text in column.texts()] + ["(missing)"]
        codes = np.nan_to_num(column.cells, nan=-1).astype(int)
    exact = {value: k for k, value in enumerate(known)}
    loose = {} if column.kind == "category" else {_folded(value): k for k, value in enumerate(known)}
    positions = np.array([exact.get(_spelling(text), loose.get(_folded(text), -1)) for text in texts])[codes]
    if (positions < 0).any():
        unknown = texts[codes[positions.argmin()]]
        warnings.warn(f"the column {column.name!r} has values that training did not, such as {unknown!r}", stacklevel=2)
    return np.asarray(positions[:, None] == np.arange(len(known)), float)


def _features_of_table(rows: Any, described: list[dict[str, Any]]) -> NDArray[np.float64]:
    columns = {_spelling(column.name): column for column in columns_of(rows)}
    parts = []
    for wanted in described:
        if wanted["name"] not in columns:
            raise ValueError(f"the model needs the column {wanted['name']!r}")
        column = columns[wanted["name"]]
        parts.append(_indicators(column, wanted["values"]) if "values" in wanted else _numbers_in(column))
    return np.column_stack(parts)


def _features_of_matrix(rows: Any, saved: dict[str, Any]) -> Any:
    X = rows.tocsr().astype(float) if hasattr(rows, "tocsr") else with_nans(rows)
    if X.ndim == 2 and saved["feature_names"]:  # Some columns were left out.
        X = X[:, [int(number) - saved["first_feature"] for number in saved["feature_names"]]]
    if X.ndim != 2 or X.shape[1] != len(saved["scaled_means"]):
        raise ValueError(f"the model takes rows of {len(saved['scaled_means'])} numbers, not the shape {X.shape}")
    return X


def scaled_features(rows: Any, saved: dict[str, Any]) -> Any:
    """An array, or a sparse matrix where the scaling leaves one."""
    X = _features_of_table(rows, saved["columns"]) if saved["columns"] else _features_of_matrix(rows, saved)
    if hasattr(X, "tocsr") and not saved["centres"]:
        X = X.multiply(1 / np.array(saved["divisors"] or 1.0)).tocsr()
        lengths = np.sqrt(np.asarray(X.multiply(X).sum(axis=1)))
        return X.multiply(1 / np.where(lengths > 0, lengths, 1)).tocsr() if saved["unit_rows"] else X
    X = X.toarray() if hasattr(X, "tocsr") else X
    if not saved["unit_rows"]:
        return np.where(np.isnan(X), saved["scaled_means"], (X - (saved["centres"] or 0)) / (saved["divisors"] or 1))
    if np.isnan(X).any():
        raise ValueError("under the scaling unit-rows, new rows cannot have missing numbers")
    lengths = np.linalg.norm(X, axis=1, keepdims=True)
    return X / np.where(lengths > 0, lengths, 1)
