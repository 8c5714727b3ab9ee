"""Builds a map from a Dask data frame, and looks up a Dask series, on one machine or many.

It needs the extra "dask". The client and all workers must see the map's folder at the same path.
"""

import contextlib
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from typing import Any, Literal

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pyarrow as pa

from . import _core
from . import _dask_tasks as tasks
from ._batches import NO_DEFAULT
from ._map import Map
from ._map import open as open_map
from ._settings import Path, absolute, settings_for, whole_number

__all__ = ["build", "lookup"]

_ROWS_A_PART = 1 << 21  # one segment of the map, which no part divides


def __dir__() -> list[str]:
    return __all__


def build(
    frame: dd.DataFrame,
    *,
    key: Any,
    value: Any,
    path: Path,
    capacity: int | None = None,
    value_bits: int | None = None,
    check_bits: int = 0,
    engine: Literal["incremental", "dynamic"] = "incremental",
    seed: int | None = None,
    parts: int | None = None,
) -> Map:
    """Saves a map from one column of the frame to another, and returns it opened.

    It runs on the active client, or on Dask's default scheduler if there is none. The last row of
    a repeated key wins. If it fails, `path` is as it was. The frame is computed twice.

    Args:
        key: The name of a column of integers or strings.
        value: The name of a column of numbers or strings.
        capacity: By default, the number of rows.
        parts: A task holds the rows of one part in memory. By default a part has 2 million.

    The other arguments are those of `keyless.Map`.
    """
    if not isinstance(frame, dd.DataFrame):
        raise TypeError(f"frame must be a Dask data frame, not {type(frame).__name__}")
    key_type, value_type = (_type_of(_dtype_of(frame, name)) for name in (key, value))
    frame = frame[list(dict.fromkeys([key, value]))]
    if key_type is not str and key_type.kind not in "iu":
        raise TypeError(f"keys must be integers or strings, not {key_type}")
    target = absolute(path)
    seed = secrets.randbits(64) if seed is None else seed
    keys = str if key_type is str else int
    # Whatever can be refused is refused before the frame is counted.
    settings = settings_for(keys, value_type, capacity or 0, value_bits, check_bits, engine, seed)
    parts = None if parts is None else whole_number("parts", parts, 1, 32)
    _core.Partition(settings, parts or 1)
    _core.check_can_save(target)

    labels = None
    if value_type is str:
        rows, labels = _count_and_labels(frame[value])
        bits = max(settings.value_bits, (max(len(labels) - 1, 1)).bit_length())
        settings = settings._replace(value_bits=bits)
    else:
        rows = len(frame)
    settings = settings._replace(capacity=rows if capacity is None else settings.capacity)

    with _folder_beside(target) as folder:
        job = tasks.Job(settings, parts or max(1, -(-rows // _ROWS_A_PART)), folder)
        if labels is not None:
            job.save_labels(labels)
        _build_parts(frame, job, key, value)
        _core.join([job.part_path(number + 1) for number in range(job.parts)], target)
    return open_map(target)


def lookup(path: Path | Map, keys: dd.Series, default: Any = NO_DEFAULT) -> dd.Series:
    """The values of the keys in a saved map, as a lazy series with the keys' index and order.

    `path` may also be an opened map, such as `build` returns. Each worker opens the file itself.
    `default` is as in `Map.lookup`. Values that are `str` get pandas' "string" dtype, unless
    `default` is neither a `str` nor a null.
    """
    if not isinstance(keys, dd.Series):
        raise TypeError(f"keys must be a Dask series, not {type(keys).__name__}")
    name = _path_of(path) if isinstance(path, Map) else absolute(path)
    # With the version among its arguments, Dask takes no result from an older map for this one.
    arguments = name, tasks.version_of(name), {} if default is NO_DEFAULT else {"default": default}
    return keys.map_partitions(
        tasks.look_up, *arguments, meta=tasks.look_up(keys._meta, *arguments)
    )


def _path_of(opened: Map) -> bytes:
    if opened._view is None:
        raise TypeError("workers cannot read a map that is in memory: save it, and pass its path")
    name, status = opened._view
    if not os.path.samestat(status, os.stat(name)):
        raise OSError(f"{os.fsdecode(name)} was replaced after the map was opened")
    return name


def _dtype_of(frame: dd.DataFrame, name: Any) -> Any:
    names = list(frame.columns)
    if name not in names:
        hint = "; to use its index, call reset_index()" if name == frame.index.name else ""
        raise KeyError(f"the frame has no column {name!r}{hint}")
    if names.count(name) > 1:
        raise ValueError(f"the frame has several columns named {name!r}")
    column = frame[name]
    if isinstance(column.dtype, pd.CategoricalDtype) and not column.cat.known:
        return column.head(0).dtype  # until it has read some, Dask takes all categories for strings
    return column.dtype


def _type_of(dtype: Any) -> Any:
    """`str`, or the NumPy dtype of a column."""
    if isinstance(dtype, pd.CategoricalDtype):
        return _type_of(dtype.categories.dtype)
    if isinstance(dtype, pd.ArrowDtype) and pa.types.is_dictionary(dtype.pyarrow_dtype):
        return _type_of(pd.ArrowDtype(dtype.pyarrow_dtype.value_type))
    return str if dtype.kind in "OSU" else np.dtype(getattr(dtype, "numpy_dtype", dtype))


def _count_and_labels(values: dd.Series) -> tuple[int, Any]:
    """The labels are in the order of their first rows, as one process would number them."""
    some = values.map_partitions(tasks.distinct_labels, meta=tasks.distinct_labels([]))
    rows, labels = dd.compute(values.size, some.drop_duplicates(split_out=1))
    return int(rows), labels.array.__arrow_array__().combine_chunks()


def _build_parts(frame: dd.DataFrame, job: tasks.Job, key: Any, value: Any) -> None:
    meta = tasks.route(frame._meta, job, key, value)
    routed = frame.map_partitions(tasks.route, job, key, value, meta=meta, clear_divisions=True)
    # `shuffle` would hash the parts to partitions, and give some of them several.
    by_part = routed.set_index("part", divisions=[*range(1, job.parts + 1), job.parts])
    sizes = by_part.map_partitions(
        tasks.build_part, job, meta=pd.Series(dtype="int64"), clear_divisions=True
    )
    sizes.compute()


@contextlib.contextmanager
def _folder_beside(target: bytes) -> Iterator[str]:
    parent, name = os.path.split(os.fsdecode(target))
    outer = tempfile.mkdtemp(prefix=f".{name[:50]}.parts-", dir=parent)
    folder = os.path.join(outer, "open")
    try:
        os.mkdir(folder)
        yield folder
    finally:
        # After a failure some tasks still run. They must find no folder to leave a part in.
        with contextlib.suppress(OSError):
            os.rename(folder, os.path.join(outer, "closed"))
        shutil.rmtree(outer, ignore_errors=True)
