"""What Dask's workers run for `keyless.dask`. Each task may run twice, with the same result."""

import contextlib
import functools
import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from . import _columns, _core, _dtypes
from ._map import Map
from ._map import open as open_map
from ._pieces import Column, Text, pairs, pieces, plain
from ._settings import Settings
from ._sources import is_null, part_of_arrow

ROW_BITS = 40  # a row's order is its partition's number, and below that its place there
FOOTER_BYTES = 32  # the end of a map's file, with a checksum that depends on all the rest

Version: TypeAlias = tuple[int, bytes]  # tells a file from those that replace it


@dataclass(frozen=True)
class Job:
    """All that a task needs to know. The labels, which may be many, are in a file."""

    settings: Settings
    parts: int
    folder: str

    def part_path(self, number: int) -> bytes:
        return os.fsencode(os.path.join(self.folder, f"part-{number}"))

    def save_labels(self, labels: Any) -> None:
        with pa.ipc.new_file(self._labels_path, pa.schema({"label": labels.type})) as file:
            file.write(pa.record_batch([labels], ["label"]))

    def labels(self) -> Any:
        if self.settings.values != "label":
            return as_arrow([])
        return pa.ipc.open_file(pa.memory_map(self._labels_path)).get_batch(0)[0]

    @property
    def _labels_path(self) -> str:
        return os.path.join(self.folder, "labels.arrow")


def as_arrow(texts: Column) -> Any:
    """The strings as one array of bytes, which Dask and pandas pass on unchanged."""
    chunks = []
    for text in texts:
        assert isinstance(text, Text)
        buffers = [None, pa.py_buffer(text.offsets.astype(np.int64)), pa.py_buffer(text.data)]
        chunks.append(pa.Array.from_buffers(pa.large_binary(), len(text), buffers))
    return pa.chunked_array(chunks, pa.large_binary()).combine_chunks()


def as_text(strings: Any) -> Text:
    if len(strings) == 0:
        return Text(np.empty(0, np.uint8), np.zeros(1, np.int64))
    text = part_of_arrow(pa, strings)
    assert isinstance(text, Text)
    return text


@contextlib.contextmanager
def in_one_partition() -> Iterator[None]:
    """A task counts positions from its own first row, and its errors must say so."""
    try:
        yield
    except (TypeError, ValueError) as error:
        if " at position " in str(error):
            error.args = (f"in one of the partitions, {error}",)
        raise


@in_one_partition()
def distinct_labels(values: Any) -> Any:
    labels = as_arrow(_columns.STRINGS.column(values, "value")).unique()
    return pd.Series(pd.arrays.ArrowExtensionArray(labels), name="label")


@in_one_partition()
def route(rows: Any, job: Job, key: Any, value: Any, partition_info: Any = None) -> Any:
    """Checks the rows, and gives each its part and its order, which the shuffle does not keep."""
    settings = job.settings
    partition = _core.Partition(settings, job.parts)
    is_int = settings.keys == "int"
    keys = (_columns.INTEGERS if is_int else _columns.STRINGS).column(rows[key], "key")
    parts = np.empty(len(rows), np.uint32)
    for place, piece in pieces(keys):
        partition.locate(piece, parts[place])  # it refuses a negative key

    values = _columns.value_column(rows[value], settings.dtype)
    if settings.values == "label":
        numbers = pc.index_in(as_arrow(values), job.labels())
        if numbers.null_count:
            raise ValueError("the frame gave other labels when it was computed again")
        numbers = numbers.to_numpy()
    else:
        if any(getattr(part, "dtype", None) != settings.dtype for part in values):
            # A partition need not have the dtype that the frame claims. No cast may hide that.
            checker = _core.Map(settings._replace(capacity=1))
            for pair in pairs(keys, values):
                checker._check(*pair)
        numbers = joined(values, settings.dtype)
    first = (partition_info or {"number": 0})["number"] << ROW_BITS
    return pd.DataFrame(
        {
            "part": parts.astype(np.min_scalar_type(job.parts)),
            "order": np.arange(first, first + len(rows), dtype=np.int64),
            "key": joined(keys, np.dtype(np.uint64))
            if is_int
            else pd.arrays.ArrowExtensionArray(as_arrow(keys)),
            "value": numbers,
        },
        copy=False,
    )


def joined(numbers: Any, dtype: _dtypes.DType) -> Any:
    return np.concatenate([np.empty(0, dtype), *numbers], dtype=dtype, casting="unsafe")


def build_part(rows: Any, job: Job, partition_info: Any = None) -> Any:
    """Saves the part that these rows are, with the last row of each key. Gives its size."""
    number = partition_info["number"] + 1
    rows = rows.reset_index(drop=True)
    if not rows["order"].is_monotonic_increasing:
        rows = rows.take(np.argsort(rows["order"].to_numpy(), kind="stable"))
    if (superseded := rows["key"].duplicated(keep="last")).any():
        rows = rows[~superseded]

    settings = job.settings
    keys = rows["key"].array
    size = _core.Partition(settings, job.parts).save_part(
        number,
        plain(keys.to_numpy())
        if settings.keys == "int"
        else as_text(keys.__arrow_array__().combine_chunks()),
        plain(rows["value"].to_numpy()),
        as_text(job.labels()),
        _dtypes.noted(settings.dtype, settings.values, settings.value_bits),
        job.part_path(number),
    )
    if size != len(rows):
        raise RuntimeError(f"the shuffle sent {len(rows) - size} rows to the wrong part")
    return pd.Series([size], dtype="int64")


def version_of(path: bytes) -> Version:
    """The time alone would not do: some file systems, such as Lustre, give it in whole seconds."""
    with open(path, "rb") as file:
        status = os.fstat(file.fileno())
        file.seek(max(0, status.st_size - FOOTER_BYTES))
        return status.st_mtime_ns, file.read()


@functools.lru_cache(maxsize=4)
def views_of(path: bytes) -> dict[Version, Map]:
    """Holds only the newest, since a view keeps a replaced file on the disk."""
    return {}


def view_of(path: bytes, version: Version) -> Map:
    """One view a process, so that each segment is checked once and not in every task."""
    views = views_of(path)
    if (view := views.get(version)) is None:
        view = open_map(path)
        if version_of(path) != version:
            raise OSError(f"{os.fsdecode(path)} was replaced after keyless.dask.lookup was called")
        views.clear()
        views[version] = view
    return view


@in_one_partition()
def look_up(keys: Any, path: bytes, version: Version, options: dict[str, Any]) -> Any:
    view = view_of(path, version)
    values = view.lookup(keys, **options)
    values = values.astype(object) if values.dtype.kind == "V" else values
    default = options.get("default")
    # Dask cannot save a column of objects. Arrow's strings would refuse a label that is not UTF-8.
    is_text = view.dtype.kind == "O" and (isinstance(default, str) or is_null(default))
    dtype = pd.StringDtype("python") if is_text else values.dtype
    index = keys if isinstance(keys, pd.Index) else keys.index
    return pd.Series(values, index, dtype, keys.name, copy=False)
