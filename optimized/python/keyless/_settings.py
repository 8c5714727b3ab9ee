"""Checks the arguments that make a map, and puts them in the library's terms."""

import operator
import os
from typing import Any, Literal, NamedTuple, TypeAlias

from . import _dtypes

Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Engine: TypeAlias = Literal["growing", "incremental", "dynamic", "stable"]

KEY_KINDS = {str: "string", bytes: "string", int: "int"}
MOST_LABELS = 2**30


class Settings(NamedTuple):
    engine: str
    keys: str
    values: str
    capacity: int
    value_bits: int
    check_bits: int
    seed: int | None
    dtype: _dtypes.DType


def settings_for(
    keys: Any,
    values: Any,
    capacity: int | None,
    value_bits: int | None,
    check_bits: int,
    engine: Engine | None,
    seed: int | None,
) -> Settings:
    if not isinstance(keys, type) or keys not in KEY_KINDS:
        raise TypeError(f"keys must be one of the types str, bytes and int, not {keys!r:.50}")
    dtype, kind, bits = _dtypes.chosen(values)
    if dtype.kind == "V":
        if capacity is None or engine not in (None, "stable"):
            raise ValueError(
                f'values of {dtype.itemsize} bytes need a capacity and engine="stable"'
            )
        engine = "stable"
    engine = engine or ("growing" if capacity is None else "incremental")
    if capacity is None and engine in ("incremental", "dynamic", "stable"):
        raise ValueError(f"the {engine} engine needs a capacity")
    capacity = 0 if capacity is None else whole_number("capacity", capacity)
    if value_bits is not None:
        bits = width_for(dtype, value_bits)
    elif kind == "label" and engine != "growing":
        # Labels widen the values as they come, which the stable engine cannot do.
        bits = min(capacity | 1, MOST_LABELS).bit_length() if engine == "stable" else 1
    check_bits = whole_number("check_bits", check_bits, 0, 32)
    seed = None if seed is None else whole_number("seed", seed)
    return Settings(str(engine), KEY_KINDS[keys], kind, capacity, bits, check_bits, seed, dtype)


def width_for(dtype: _dtypes.DType, value_bits: Any) -> int:
    """Checks a `value_bits` against the dtype of the values."""
    bits = whole_number("value_bits", value_bits, 1, 32)
    if dtype.kind != "O":
        full = _dtypes.chosen(dtype)[2]
        if bits > full or (dtype.kind in "fV" and bits < full):
            raise ValueError(f"values of {dtype} cannot have {bits} bits")
    return bits


def whole_number(name: str, value: Any, least: int = 0, bits: int = 64) -> int:
    """Checks an argument that C++ takes as an unsigned integer of `bits` bits."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    if number >> bits:
        raise ValueError(f"{name} is too large: {number}")
    return number


def encoded(path: Path) -> bytes:
    name = os.fsencode(path)
    if b"\0" in name:
        raise ValueError(f"the path {path!r} has a null byte")
    return name


def absolute(path: Path) -> bytes:
    """Unlike `os.path.abspath`, it keeps a `..`, which may follow a link."""
    name = encoded(path)
    return name if os.path.isabs(name) else os.path.join(os.getcwdb(), name)
