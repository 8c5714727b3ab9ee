"""`Map`: how one is made, saved, pickled and shown."""

import copyreg
import os
from typing import Any, NoReturn

import numpy as np
import numpy.typing as npt

from . import _batches, _core, _dtypes
from ._settings import Engine, Path, absolute, encoded, settings_for, whole_number, width_for


class Map(_batches.Map):
    """A map that does not store its keys. A key that was inserted always gets its exact value.

    It has `m[key]`, `m[key] = value`, `del m[key]`, `key in m`, `get` and `len`, as a dict has, but:

    - It cannot list its keys.
    - It may take an absent key for a present one. A growing map rarely does. With a capacity, or
      after `shrink`, it often does unless you give `check_bits`.
    - It cannot tell that a key is inserted again. The last value wins, but `len` may count the key
      twice, and `del` then brings the first value back. Use `overwrite` for a key that is present.

    Args:
        keys: `str`, `bytes` or `int`. Integers are from 0 to 2**64 - 1. The other two make the same
            map, in which a `str` is the same key as its UTF-8.
        values: An integer dtype, "float32", "float64", `bool`, or `str`. Each distinct `str` is
            stored once. With a capacity, also more than 8 raw bytes, such as "V16".
        capacity: The most keys that it will hold. Without one it grows, at 2 more bytes a key or so.
        value_bits: The width of an integer value, if that is less than its dtype's.
        check_bits: With c of them, at most 1 absent key in 2**c passes for a present one. Each
            costs up to a bit a key.
        engine: By default "growing", or "incremental" with a capacity. "dynamic" has a capacity
            and can erase. "stable" is the one for raw bytes, up to 512 of them.
        seed: For files that are the same on every run. Random by default.
    """

    _view: tuple[bytes, os.stat_result] | None = (
        None  # of an opened map: its file's path and status
    )

    def __init__(
        self,
        keys: type[str | bytes | int],
        values: npt.DTypeLike,
        *,
        capacity: int | None = None,
        value_bits: int | None = None,
        check_bits: int = 0,
        engine: Engine | None = None,
        seed: int | None = None,
    ) -> None:
        settings = settings_for(keys, values, capacity, value_bits, check_bits, engine, seed)
        super().__init__(settings)
        self._set_dtype(settings.dtype)
        self._note_dtype()

    def _set_dtype(self, dtype: _dtypes.DType) -> None:
        self._dtype = dtype
        self._booleans = dtype.kind == "b"

    def _note_dtype(self) -> None:
        metadata = self._metadata
        self._metadata = _dtypes.noted(self._dtype, self._value_kind, self._value_bits, metadata)

    def _read(self, *source: Any) -> None:
        _core.Map.__init__(self, *source)
        self._set_dtype(_dtypes.of_file(self._value_kind, self._value_bits, self._metadata))

    @property
    def dtype(self) -> np.dtype[Any]:
        """The dtype of the arrays of values: `object` for a map of `str`."""
        return self._dtype

    @property
    def capacity(self) -> int:
        """The most keys that the map can hold now."""
        return self._capacity

    @property
    def nbytes(self) -> int:
        """The map's memory, with its labels. For an opened map, this checks the whole file."""
        return self._memory_bytes()

    def shrink(
        self,
        *,
        capacity: int | None = None,
        value_bits: int | None = None,
        check_bits: int | None = None,
    ) -> None:
        """Turns a growing map into an incremental one, which is smaller and cannot erase.

        The capacity is by default the map's size. Give `check_bits` if you will ask for keys that
        may be absent. The values keep their present width, so give `value_bits` if larger ones
        are to come.
        """
        self._shrink(
            None if capacity is None else whole_number("capacity", capacity),
            None if check_bits is None else whole_number("check_bits", check_bits, 0, 32),
            None if value_bits is None else width_for(self._dtype, value_bits),
        )
        self._note_dtype()

    def reserve(self, capacity: int) -> None:
        """Raises the capacity, to at most twice the first one, or by 65,536 if that is more."""
        self._reserve(whole_number("capacity", capacity))

    def save(self, path: Path) -> None:
        """Writes a file that `load`, `open` and the command read. It replaces one atomically."""
        self._save(encoded(path))

    def __repr__(self) -> str:
        size = len(self)
        nbytes = self._view[1].st_size if self._view else self.nbytes
        keys = "int" if self._key_kind == "int" else "str"
        values = "str" if self._dtype.kind == "O" else self._dtype
        facts = [f"{keys} -> {values}", self._engine, f"{size:,} key{'' if size == 1 else 's'}"]
        facts.append(f"{nbytes:,} bytes")
        if size:
            facts.append(f"{8 * nbytes / size:,.1f} bits a key including values")
        if self._view:
            facts.append(f"opened from {os.fsdecode(self._view[0])!r}")
        return f"<keyless.Map {', '.join(facts)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._view:
            return open, (self._view[0],)
        return copyreg.__newobj__, (Map,), self._to_bytes()  # type: ignore[attr-defined]

    def __setstate__(self, file: bytes) -> None:
        self._read(file)

    def __iter__(self) -> NoReturn:
        """Raises `TypeError`, since the keys are gone."""
        raise TypeError(
            "a keyless.Map cannot be iterated: it does not store its keys, so they are gone. "
            "Keep them elsewhere, and pass them to lookup()"
        )

    __reversed__ = keys = values = items = __iter__


def load(path: Path) -> Map:
    """Reads and checks a whole map, which can then be changed."""
    loaded = Map.__new__(Map)
    loaded._read(encoded(path), False)
    return loaded


def open(path: Path) -> Map:
    """A read-only map on the file's own pages, which all processes that open it share.

    It opens at once, and each part of the file is checked when it is first used. It pickles as its
    path, so it is cheap to send to a worker. The file is closed when the last reference to the map
    is dropped.
    """
    name = encoded(path)
    opened = Map.__new__(Map)
    opened._read(name, True)
    opened._view = absolute(name), os.stat(name)
    return opened
