"""NumPy's dtypes, and the library's kinds of value."""

import re
from typing import Any, TypeAlias

import numpy as np

from ._pieces import Array

DType: TypeAlias = np.dtype[Any]

# A file gives the kind and the width of its values. A dtype that does not follow from those is
# noted in a line of its metadata.
NOTE = re.compile(rb"^keyless\.dtype=(bool|u?int(?:8|16|32|64))\n", re.MULTILINE)
MOST_METADATA_BYTES = 65_536


def chosen(values: Any) -> tuple[DType, str, int]:
    """For the `values` of a new map: the dtype of its arrays, its kind and its full width."""
    if values is str or (isinstance(values, str) and values == "str"):
        return np.dtype(object), "label", 0
    dtype = np.dtype(values if values is not None else object).newbyteorder("=")
    bits = 8 * dtype.itemsize
    if dtype.kind in "bui":
        return dtype, "int" if dtype.kind == "i" else "uint", 1 if dtype.kind == "b" else bits
    if dtype.name in ("float32", "float64"):
        return dtype, dtype.name, bits
    if dtype == np.dtype(f"V{dtype.itemsize}") and bits > 64:
        return dtype, "uint", bits
    raise TypeError(
        "values must be an integer dtype, float32, float64, bool, str, or more than 8 raw bytes "
        f'such as "V16", not {values!r}'
    )


def implied(kind: str, value_bits: int) -> DType:
    """The narrowest dtype that holds the values. A width of 0 rises as needed."""
    if kind not in ("uint", "int"):
        return np.dtype(object if kind == "label" else kind)
    if value_bits > 64:
        return np.dtype(f"V{(value_bits + 7) // 8}")
    return np.dtype(f"{kind}{next(w for w in (8, 16, 32, 64) if w >= (value_bits or 64))}")


def of_file(kind: str, value_bits: int, metadata: bytes) -> DType:
    dtype = implied(kind, value_bits)
    if note := NOTE.search(metadata):
        named = np.dtype(note[1].decode())
        # The command may have widened the values since the note was made.
        holds_all = named.kind == dtype.kind and named.itemsize >= dtype.itemsize
        if holds_all or (named.kind, kind, value_bits) == ("b", "uint", 1):
            return named
    return dtype


def noted(dtype: DType, kind: str, value_bits: int, metadata: bytes = b"") -> bytes:
    """The metadata with which `of_file` gives `dtype`. All bytes but the note's stay as they are."""
    if of_file(kind, value_bits, metadata) == dtype:
        return metadata
    note = f"keyless.dtype={dtype.name}\n".encode()
    changed = NOTE.sub(note, metadata) if NOTE.search(metadata) else note + metadata
    # Without room for the note, the file gives the same values in a narrower dtype.
    return changed if len(changed) <= MOST_METADATA_BYTES else metadata


def holding(dtype: DType, default: Any) -> DType:
    """A dtype for values of `dtype` and for `default`, in which none of them changes."""
    if isinstance(default, np.generic):
        default = default.item()
    if dtype.kind == "V" and isinstance(default, bytes) and len(default) == dtype.itemsize:
        return dtype
    if dtype.kind in "buif" and isinstance(default, (int, float)):
        wider = np.float64 if isinstance(default, float) else np.min_scalar_type(default)
        for candidate in (dtype, np.promote_types(dtype, wider)):
            rounds_values = candidate.kind == "f" and dtype.kind != "f" and dtype.itemsize == 8
            if not rounds_values and holds(candidate, default):
                return candidate
    return np.dtype(object)


def holds(dtype: DType, number: float) -> bool:
    try:
        with np.errstate(all="ignore"):
            held = np.array(number).astype(dtype).item()
    except OverflowError:
        return False
    both_nan = all(isinstance(each, float) and np.isnan(each) for each in (held, number))
    return bool(held == number or both_nan)


def filled(values: Array, found: Array, default: Any) -> Array:
    """The values, with `default` where a key was not found."""
    values = values.astype(holding(values.dtype, default), copy=False)
    filler = np.empty(1, values.dtype)
    filler[0] = default  # whole, even if it is a list
    values[~found] = filler
    return values
