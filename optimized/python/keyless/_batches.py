"""The members of `Map` that take many keys."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _columns, _core, _dtypes, _pieces
from ._pieces import Array, Column, Text, key_at, length_of, pairs, pieces, plain
from ._repeats import without_repeats
from ._settings import whole_number


class NoDefault:
    def __repr__(self) -> str:
        return "<raise KeyError>"


NO_DEFAULT = NoDefault()


class Map(_core.Map):
    """A base of `keyless.Map`. It has the same name, which Python's errors about arguments show."""

    _dtype: _dtypes.DType

    def insert(self, keys: Iterable[Any], values: Iterable[Any], *, threads: int = 1) -> None:
        """Inserts `keys[i]` with `values[i]`, in order. The last value of a key wins.

        Both may be lists, NumPy arrays, pandas series or Arrow arrays. They are checked first, and
        the batch must fit with every key counted as new. If Ctrl-C stops it, the pairs up to some
        position are in the map.
        """
        threads = whole_number("threads", threads, 1, 32)
        require_order(keys, values)
        key_column = self._key_column(keys, _columns.INTEGERS)
        value_column = self._value_column(values, key_column)
        count, room = length_of(key_column), self._capacity - len(self)
        if count > room:
            raise _core.CapacityError(
                f"{count} keys do not fit: the map has room for {room} more. "
                "Use reserve(), or a Map without a capacity"
            )
        for piece, numbers in pairs(key_column, self._checked(key_column, value_column)):
            self._insert(piece, numbers, threads)

    def lookup(
        self, keys: Iterable[Any], default: Any = NO_DEFAULT, *, threads: int = 1
    ) -> npt.NDArray[Any]:
        """The values of the keys, as an array.

        A key that is certainly absent raises `KeyError`, or gets `default` if that is given. The
        array's dtype is the map's, or a wider one if `default` needs it.
        """
        if default is NO_DEFAULT:
            return self._presented(self._require(keys, threads)[1])
        self._warn_of_absent_keys(2)
        return _dtypes.filled(*self._found(keys, threads), default)

    def find(
        self, keys: Iterable[Any], *, threads: int = 1
    ) -> tuple[npt.NDArray[Any], npt.NDArray[np.bool_]]:
        """Two arrays: the values, and whether each key was found.

        False means certainly absent, and such a key's value is 0, or None in a map of `str`.
        """
        self._warn_of_absent_keys(2)
        return self._found(keys, threads)

    def overwrite(self, keys: Iterable[Any], values: Iterable[Any], *, threads: int = 1) -> None:
        """Gives new values to keys that are present. Unlike `insert`, it never takes more space.

        A key that is certainly absent raises `KeyError` before anything changes. Any other absent
        key overwrites the value of a different key.
        """
        self._warn_of_absent_keys(2)
        require_order(keys, values)
        key_column = self._require(keys, threads)[0]
        value_column = self._checked(key_column, self._value_column(values, key_column))
        done = sum(self._update(*pair) for pair in pairs(key_column, value_column))
        require_all_done(done, key_column)

    def erase(self, keys: Iterable[Any], *, threads: int = 1) -> None:
        """Removes keys that are present from a growing or dynamic map. A key may be listed again.

        A key that is certainly absent raises `KeyError` before anything changes. Any other absent
        key removes a different key.
        """
        self._warn_of_absent_keys(2)
        column = without_repeats(self._require(keys, threads)[0])
        require_all_done(sum(self._erase(piece) for _, piece in pieces(column)), column)

    def _key_column(self, keys: Iterable[Any], integers: _columns.Reader) -> Column:
        return (integers if self._key_kind == "int" else _columns.STRINGS).column(keys, "key")

    def _value_column(self, values: Iterable[Any], keys: Column) -> Column:
        column = _columns.value_column(values, self._dtype)
        if length_of(column) != length_of(keys):
            raise ValueError(f"there are {length_of(keys)} keys, but {length_of(column)} values")
        return column

    def _checked(self, keys: Column, values: Column) -> Column:
        """The values as numbers, once the library would take every pair."""
        if self._dtype.kind != "O":
            for pair in pairs(keys, values):
                self._check(*pair)
            return values
        numbers = np.zeros(length_of(keys), np.uint32)
        # The keys first, so that a refused batch adds no labels.
        for place, piece in pieces(keys):
            self._check_keys(piece, numbers[place])
        for place, texts in pieces(values):
            assert isinstance(texts, Text)
            self._number_labels(texts, numbers[place])
        return [numbers]

    def _answers_for(self, keys: Column) -> Array:
        return np.empty(length_of(keys), np.uint32 if self._dtype.kind == "O" else self._dtype)

    def _require(self, keys: Iterable[Any], threads: int) -> tuple[Column, Array]:
        """The keys, none of which may be certainly absent, and their values as numbers."""
        threads = whole_number("threads", threads, 1, 32)
        column = self._key_column(keys, _columns.SOUGHT_INTEGERS)
        values = self._answers_for(column)
        marks = np.empty(min(len(values), _pieces.PIECE_LENGTH), np.uint8)  # for every piece
        for place, piece in pieces(column):
            found = marks[: len(piece)]
            if self._find(piece, plain(values[place]), found, threads) < len(piece):
                index = place.start + int(found.argmin())
                raise KeyError(keys[index] if isinstance(keys, list) else key_at(column, index))
        return column, values

    def _found(self, keys: Iterable[Any], threads: int) -> tuple[Array, Array]:
        threads = whole_number("threads", threads, 1, 32)
        column = self._key_column(keys, _columns.SOUGHT_INTEGERS)
        values = self._answers_for(column)
        found = np.empty(len(values), np.bool_)
        for place, piece in pieces(column):
            self._find(piece, plain(values[place]), plain(found[place]), threads)
        if self._dtype.kind != "O":
            return values, found
        labels = np.empty(len(values), object)
        labels[found] = self._presented(values[found])
        return labels, found

    def _presented(self, values: Array) -> Array:
        """For a map of `str`, the labels with these numbers. Equal labels are one object."""
        if self._dtype.kind != "O":
            return values
        count = self._label_count
        if count <= len(values):
            numbers = np.arange(count, dtype=np.uint32)
        else:
            numbers, values = np.unique(values, return_inverse=True)
        return np.array(self._labels(numbers), object)[values]


def require_order(keys: object, values: object) -> None:
    if isinstance(keys, (set, frozenset)) or isinstance(values, (set, frozenset)):
        raise TypeError("a set has no order in which keys and values could be paired")
    if isinstance(values, Mapping):
        raise TypeError("values must not be a mapping: pass its keys() and its values()")


def require_all_done(done: int, keys: Column) -> None:
    if missed := length_of(keys) - done:
        raise KeyError(
            f"another thread erased {missed} of the keys meanwhile; the others were changed"
        )
