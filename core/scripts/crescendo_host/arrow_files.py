"""Turns a Parquet or Feather file into the typed table of core/data/tables/typed_table.h, with pyarrow.

The file comes through the channel in pieces, each after its length, and the table goes back.
"""
from __future__ import annotations

import json
import struct
import sys
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

CHANNEL = 3
LENGTH = struct.Struct("<Q")


def _receive(channel: BinaryIO) -> bytes:
    pieces = []
    while length := LENGTH.unpack(channel.read(LENGTH.size))[0]:
        pieces.append(channel.read(length))
    return b"".join(pieces)


def _table_in(content: bytes) -> Any:
    import pyarrow
    if content.startswith(b"PAR1"):
        from pyarrow.parquet import ParquetFile
        return ParquetFile(pyarrow.BufferReader(content)).read()
    from pyarrow.feather import read_table
    return read_table(pyarrow.BufferReader(content))


def _text_of(value: Any) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def _numbers(array: Any) -> NDArray[np.float64]:
    """With NaN for each null."""
    return np.asarray(array.cast("float64", safe=False).to_numpy(zero_copy_only=False), float)


def _converted(name: str, array: Any, is_category: bool) -> tuple[dict[str, Any], NDArray[np.float64]]:
    from pyarrow import types
    if types.is_dictionary(array.type):
        array, is_category = array.cast(array.type.value_type), True
    array, stored = array.combine_chunks(), array.type
    if types.is_nested(stored):
        raise ValueError(f'the column "{name}" holds lists or records; give each of their entries a column')
    if types.is_duration(stored):
        per_second = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}[stored.unit]
        return {"name": name, "kind": "number"}, _numbers(array.cast("int64")) / per_second
    numeric = (types.is_integer, types.is_floating, types.is_decimal, types.is_boolean, types.is_null)
    if not is_category and any(test(stored) for test in numeric):
        return {"name": name, "kind": "number"}, _numbers(array)
    is_date = types.is_temporal(stored)
    coded = (array.cast("string") if is_date else array).dictionary_encode()
    texts = [_text_of(value) for value in coded.dictionary.to_pylist()]
    kind = "category" if is_category else ("date" if is_date else "text")
    values = texts if is_category else [text.strip() for text in texts]
    return {"name": name, "kind": kind, "values": values}, _numbers(coded.indices)


def _send(channel: BinaryIO, table: Any) -> None:
    # Parquet keeps categories of integers as plain integers, and a DataFrame's index as a column.
    of_pandas = table.schema.pandas_metadata or {}
    categories = [one.get("field_name") for one in of_pandas.get("columns", []) if one["pandas_type"] == "categorical"]
    columns = [_converted(name, array, name in categories) for name, array in zip(table.column_names, table.columns)
               if name not in of_pandas.get("index_columns", [])]
    header = json.dumps({"rows": table.num_rows, "columns": [described for described, _ in columns]}).encode()
    rows = np.column_stack([cells for _, cells in columns]).astype("<f8", copy=False)
    channel.write(b"\x93CRTABLE" + LENGTH.pack(len(header)) + header)
    channel.write(np.ascontiguousarray(rows).ravel().data)
    channel.flush()


def serve() -> None:
    requests, replies = open(CHANNEL, "rb", closefd=False), open(CHANNEL, "wb", closefd=False)
    try:
        _send(replies, _table_in(_receive(requests)))
    except ImportError:
        sys.exit(f"{sys.executable} lacks pyarrow; install it there, or name another interpreter in CRESCENDO_PYTHON")
    except Exception as error:
        sys.exit(" ".join(str(error).split()))
    requests.read()
