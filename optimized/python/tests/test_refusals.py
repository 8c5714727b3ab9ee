"""What a map refuses, and that it is then as it was."""

import pickle
import warnings
from decimal import Decimal

import keyless
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

KEYS = [1, 2, 3, 4, 5]
WORDS = list("abcde")


def last(items, item):
    return [*items[:-1], item]


def offsets_beyond_the_text():
    offsets = np.array([0, 1, 2, 3, 900, 5], np.int32)
    return pa.Array.from_buffers(pa.string(), 5, [None, *map(pa.py_buffer, (offsets, b"abcde"))])


BAD_INTEGERS = [
    (last(KEYS, None), ValueError, "position 4 is null"),
    (last(KEYS, pd.NA), ValueError, "position 4 is null"),
    (pd.array(last(KEYS, None)), ValueError, "position 4 is null"),
    (pa.chunked_array([[1, 2, 3], [4, None]]), ValueError, "position 4 is null"),
    (np.ma.masked_equal(KEYS, 5), ValueError, "position 4 is null"),
    (pd.Series(last(KEYS, None)), TypeError, "not float64"),
    (last(KEYS, 5.0), TypeError, "position 4 is float"),
    (last(KEYS, "5"), TypeError, "position 4 is str"),
    (np.array(KEYS, "float32"), TypeError, "not float32"),
    (np.array(KEYS, bool), TypeError, "not bool"),
    (np.array(KEYS, "datetime64[s]"), TypeError, "not datetime64"),
    (pa.array(WORDS), TypeError, "not strings"),
    (np.array([KEYS]), ValueError, "one dimension"),
    (pd.DataFrame({"k": KEYS}), ValueError, "one dimension"),
    (5, TypeError, "not one int"),
    (b"\1\2\3\4\5", TypeError, "not one bytes"),
    (KEYS[:-1], ValueError, "there are . keys, but . values"),
    (last(KEYS, -1), (ValueError, KeyError), "-1"),
    (np.array(last(KEYS, -1), "int8"), (ValueError, KeyError), "-1"),
    (last(KEYS, 2**64), (ValueError, KeyError), str(2**64)),
    ([1, 2, 3, 2**63, -1], (ValueError, KeyError), "-1|9223372036854775808"),
]
BAD_WORDS = [
    (last(WORDS, None), ValueError, "position 4 is null"),
    (pd.Series(last(WORDS, np.nan), dtype=object), ValueError, "position 4 is null"),
    (pd.Series(last(WORDS, None), dtype="string[pyarrow]"), ValueError, "position 4 is null"),
    (pd.Categorical(last(WORDS, None)), ValueError, "position 4 is null"),
    (pa.DictionaryArray.from_arrays([0, 0, 0, 0, 1], ["a", None]), ValueError, "4 is null"),
    (last(WORDS, 5), TypeError, "position 4 is int"),
    (np.array(KEYS), TypeError, "not int64"),
    ("abcde", TypeError, "not one str"),
    (last(WORDS, "\ud800"), UnicodeError, "surrogate"),
]
BAD_BATCHES = [
    *[(int, values, bad, None, *why) for bad, *why in BAD_INTEGERS for values in ("uint8", str)],
    *[(int, "uint8", None, bad, *why) for bad, *why in BAD_INTEGERS],
    *[(str, str, bad, None, *why) for bad, *why in BAD_WORDS],
    *[(str, str, None, bad, *why) for bad, *why in BAD_WORDS],
    (str, "uint8", offsets_beyond_the_text(), None, ValueError, "offset"),
    (int, "uint8", None, last(KEYS, 256), ValueError, "256"),
    (int, "int8", None, np.array(last(KEYS, -129)), ValueError, "-129"),
    (int, "int64", None, np.array(last(KEYS, 2**63), "uint64"), ValueError, str(2**63)),
    (int, bool, None, [0, 1, 0, 1, 2], ValueError, "2"),
    (int, "uint8", set(KEYS), None, TypeError, "no order"),
    (int, "uint8", None, set(KEYS), TypeError, "no order"),
    (int, "uint8", None, dict.fromkeys(KEYS, 0), TypeError, "mapping"),
    (int, "float32", None, last(KEYS, 1e-60), ValueError, "1e-60"),
    (int, "float32", None, last(KEYS, 1e300), ValueError, "1e.300"),
    (int, "float32", None, last(KEYS, 2**24 + 1), ValueError, str(2**24 + 1)),
    (int, "float64", None, np.array(last(KEYS, 2**53 + 1)), ValueError, str(2**53 + 1)),
    (int, "float64", None, [0.5, 1, 2, 3, 2**53 + 1], ValueError, str(2**53 + 1)),
    (int, "float64", None, last(KEYS, Decimal("0.1")), TypeError, "Decimal"),
    (int, "float64", None, last(KEYS, None), ValueError, "null"),
    (int, "float64", None, np.array(KEYS, complex), TypeError, "complex"),
]


@pytest.mark.parametrize("call", ["insert", "overwrite"])
@pytest.mark.parametrize(("kind", "dtype", "keys", "values", "error", "message"), BAD_BATCHES)
def test_a_bad_batch_changes_nothing(call, kind, dtype, keys, values, error, message, any_pieces):
    m = keyless.Map(kind, dtype, seed=1)
    good_keys = KEYS if kind is int else WORDS
    m.insert(good_keys, ["old"] * 5 if dtype is str else [0] * 5)
    before = pickle.dumps(m)
    good_values = WORDS if dtype is str else [1] * 5
    with pytest.raises(error, match=message) as raised:
        getattr(m, call)(
            good_keys if keys is None else keys, good_values if values is None else values
        )
    assert call == "overwrite" or raised.type is not KeyError
    assert pickle.dumps(m) == before


@pytest.mark.parametrize(
    ("kind", "dtype", "key", "value", "error"),
    [
        (int, "uint8", 1.0, 1, TypeError),
        (int, "uint8", None, 1, TypeError),
        (int, "uint8", "1", 1, TypeError),
        (int, "uint8", -1, 1, ValueError),
        (int, "uint8", 2**64, 1, ValueError),
        (int, str, -1, "new", ValueError),
        (str, "uint8", 1, 1, TypeError),
        (str, "uint8", "\ud800", 1, UnicodeError),
        (str, "uint8", "a", 256, ValueError),
        (str, "uint64", "a", -1, ValueError),
        (str, "uint64", "a", 2**64, ValueError),
        (str, "int64", "a", 2**63, ValueError),
        (str, "uint8", "a", 1.0, TypeError),
        (str, "uint8", "a", None, TypeError),
        (str, "float32", "a", 1e39, ValueError),
        (str, "float64", "a", 2**53 + 1, ValueError),
        (str, "float64", "a", "1.5", TypeError),
        (str, str, "a", 1, TypeError),
    ],
)
def test_a_bad_item_changes_nothing(kind, dtype, key, value, error):
    m = keyless.Map(kind, dtype)
    before = pickle.dumps(m)
    with pytest.raises(error):
        m[key] = value
    assert pickle.dumps(m) == before


@pytest.mark.parametrize("values", ["uint8", str])
def test_a_full_map_refuses_until_it_is_given_room(values, any_pieces):
    items = WORDS if values is str else KEYS
    m = keyless.Map(int, values, capacity=4)
    before = pickle.dumps(m)
    with pytest.raises(keyless.CapacityError, match="room for 4"):
        m.insert(KEYS, items)
    assert pickle.dumps(m) == before
    m.insert(KEYS[:4], items[:4])
    with pytest.raises(OverflowError):
        m[5] = items[4]
    m.reserve(5)
    m[5] = items[4]
    assert (m.lookup(KEYS).tolist(), m.capacity) == (items, 5)


@pytest.mark.parametrize(
    ("keys", "values", "options", "error"),
    [
        (float, "uint8", {}, TypeError),
        (["a"], [1], {}, TypeError),
        *[(int, dtype, {}, TypeError) for dtype in (None, object, bytes, "float16", "M8[s]", "U3")],
        (int, "uint8", {"value_bits": 9}, ValueError),
        (int, "uint8", {"value_bits": 0}, ValueError),
        (int, "float32", {"value_bits": 16}, ValueError),
        (int, "uint8", {"capacity": 1e6}, TypeError),
        (int, "uint8", {"capacity": -1}, ValueError),
        (int, "uint8", {"capacity": 2**64}, ValueError),
        (int, "uint8", {"check_bits": 33}, ValueError),
        (int, "uint8", {"engine": "dynamic"}, ValueError),
        (int, "uint8", {"engine": "quick"}, ValueError),
    ],
)
def test_impossible_options(keys, values, options, error):
    with pytest.raises(error):
        keyless.Map(keys, values, **options)


@pytest.mark.parametrize(
    "options", [{}, {"engine": "stable"}, {"capacity": 9, "engine": "dynamic"}]
)
def test_raw_bytes_need_the_stable_engine_which_a_capacity_chooses(options):
    with pytest.raises(ValueError, match='16 bytes need a capacity and engine="stable"'):
        keyless.Map(str, "V16", **options)
    m = keyless.Map(str, "V16", capacity=9)
    m["a"] = bytes(range(16))
    assert (m["a"], "stable" in repr(m)) == (bytes(range(16)), True)


@pytest.mark.parametrize(("values", "bits"), [("uint8", 9), ("uint8", 7), (bool, 2), (float, 32)])
def test_shrink_refuses_a_width_that_the_values_cannot_have(values, bits):
    m = keyless.Map(int, values)
    m[1] = 1
    before = pickle.dumps(m)
    with pytest.raises(ValueError, match="bits"):
        m.shrink(value_bits=bits)
    assert pickle.dumps(m) == before


def test_a_full_map_refuses_to_assign_to_a_present_key_but_overwrites_it():
    m = keyless.Map(str, "uint8", capacity=1, check_bits=16)
    m["a"] = 1
    with pytest.raises(keyless.CapacityError):
        m["a"] += 1
    m.overwrite(["a"], [m["a"] + 1])
    assert (m["a"], len(m)) == (2, 1)


@pytest.mark.parametrize("name", ["insert", "lookup", "find", "overwrite", "erase"])
def test_a_missing_argument_is_blamed_on_the_public_class(name):
    with pytest.raises(TypeError, match=rf"^Map\.{name}\(\) missing"):
        getattr(keyless.Map(str, int), name)()


@pytest.mark.parametrize("absent", [77, -1, 2**70])
def test_a_certainly_absent_key_is_named_and_changes_nothing(absent, any_pieces):
    m = keyless.Map(int, "uint8", seed=1)
    m.insert([*KEYS, 2**63], [*KEYS, 6])
    keys = [2**63, 1, 2, 3, absent, 4]
    for call in (
        lambda: m[absent],
        lambda: m.__delitem__(absent),
        lambda: m.lookup(keys),
        lambda: m.overwrite(keys, [0] * 6),
        lambda: m.erase(keys),
    ):
        with pytest.raises(KeyError) as raised:
            call()
        assert raised.value.args == (absent,)
    assert (absent in m, m.get(absent), m.get(absent, 9)) == (False, None, 9)
    assert [each.tolist() for each in m.find(keys)] == [[6, 1, 2, 3, 0, 4], [1, 1, 1, 1, 0, 1]]


def test_an_absent_arrow_string_is_named(any_pieces):
    m = keyless.Map(str, str, seed=1)
    m.insert(WORDS, WORDS)
    with pytest.raises(KeyError, match="naïve"):
        m.lookup(pa.chunked_array([WORDS, ["a", "naïve"]]))
    assert m.find(["?", "b"])[0].tolist() == [None, "b"]


@pytest.mark.parametrize(
    ("dtype", "value", "default", "result"),
    [
        ("uint8", 200, 0, "uint8"),
        ("uint8", 200, -1, "int16"),
        ("uint8", 200, 0.5, "float64"),
        ("int8", -7, np.int64(300), "int32"),
        ("uint32", 2**32 - 1, np.nan, "float64"),
        ("uint64", 2**64 - 1, -1, "object"),
        ("int64", 2**53 + 1, np.nan, "object"),
        ("int64", 1, 2**70, "object"),
        ("float32", 0.5, np.nan, "float32"),
        ("float32", 0.5, 0.1, "float64"),
        ("bool", True, False, "bool"),
        ("uint8", 1, None, "object"),
        ("uint8", 1, "?", "object"),
        (str, "a", [], "object"),
    ],
)
def test_a_default_changes_neither_itself_nor_a_value(dtype, value, default, result):
    m = keyless.Map(int, dtype, seed=1)
    m[1] = value
    values = m.lookup([1, 2], default=default)
    assert values.dtype == result == m.lookup([1], default=default).dtype
    np.testing.assert_equal(values.tolist(), [value, default])


@pytest.mark.parametrize(
    "call",
    [
        lambda m, key: key in m,
        lambda m, key: m.get(key),
        lambda m, key: m.find([key]),
        lambda m, key: m.lookup([key], default=0),
        lambda m, key: m.overwrite([key], [1]),
        lambda m, key: m.erase([key]),
        lambda m, key: m.__delitem__(key),
    ],
)
@pytest.mark.parametrize(("check_bits", "expected"), [(0, 1), (10, 0)])
def test_a_map_that_passes_many_absent_keys_warns_once(call, check_bits, expected):
    m = keyless.Map(int, "uint16", capacity=999, engine="dynamic", check_bits=check_bits)
    m.insert(range(999), range(999))
    assert (m[1], m.lookup([2])[0]) == (1, 2)
    if expected:
        with pytest.raises(keyless.AbsentKeyWarning):  # the tests turn warnings into errors
            call(m, 5)
        assert (len(m), m[5]) == (999, 5)
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        call(m, 5)
        call(m, 6)
    assert [(w.category, w.filename) for w in given] == [
        (keyless.AbsentKeyWarning, __file__)
    ] * expected


@pytest.mark.parametrize("call", [list, dict, reversed, keyless.Map.items, keyless.Map.values])
def test_iterating_says_that_the_keys_are_gone(call):
    m = keyless.Map(int, "uint8")
    m[0] = 0
    with pytest.raises(TypeError, match="does not store its keys"):
        call(m)


@pytest.mark.filterwarnings("ignore:nanobind")
def test_a_map_that_was_not_made_or_is_made_again_does_not_crash():
    blank = keyless.Map.__new__(keyless.Map)
    for call in (len, repr, lambda m: m[1], lambda m: 1 in m, lambda m: m.insert([1], [1])):
        with pytest.raises(TypeError):
            call(blank)
    m = keyless.Map(int, "uint8")
    m[1] = 2
    with pytest.raises(TypeError):
        m.__init__(str, str)
    assert m.lookup([1]).tolist() == [2]
