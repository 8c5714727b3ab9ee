"""Files, pickles and views, and the command's files in both directions."""

import copy
import multiprocessing
import os
import pickle
import subprocess
from pathlib import Path

import keyless
import numpy as np
import pytest

GOLDEN = Path(__file__).resolve().parents[2] / "tests" / "golden"


def command(*arguments, text=""):
    run = subprocess.run(
        ["keyless", *arguments], input=text, capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stderr
    return run.stdout


def fruit(values="uint32", **options):
    m = keyless.Map(str, values, seed=1, **options)
    m.insert(["apple", "pear"], ["red", "green"] if values is str else [1, 0])
    return m


@pytest.mark.parametrize("engine", ["growing", "incremental", "dynamic", "stable"])
@pytest.mark.parametrize(
    ("values", "bits"), [("uint32", None), ("int64", 5), (bool, None), (float, None), (str, None)]
)
def test_every_copy_has_the_same_values_and_dtype(engine, values, bits):
    m = fruit(values, engine=engine, capacity=100, value_bits=bits)
    m.save(Path("map"))
    copies = [keyless.load("map"), keyless.open(b"map"), copy.copy(m), copy.deepcopy(m)]
    copies += [pickle.loads(pickle.dumps(m, protocol)) for protocol in (0, 5)]
    for each in copies:
        assert (each.dtype, each.capacity, repr(each["apple"])) == (m.dtype, 100, repr(m["apple"]))
        assert each.lookup(["pear", "apple"]).tolist() == [m["pear"], m["apple"]]


@pytest.mark.parametrize("options", [{}, {"capacity": 600}, {"capacity": 600, "engine": "stable"}])
def test_a_map_of_str_takes_any_number_of_labels(options):
    m = keyless.Map(int, str, **options)
    labels = [f"label {n}" for n in range(600)]
    m.insert(range(3), labels[:3])
    if not options:
        m.shrink(capacity=600)
    for n in range(3, 20):
        m[n] = labels[n]
    m.insert(range(20, 600), labels[20:])
    assert m.lookup(range(600)).tolist() == labels
    assert m.lookup([599, 0, 599]).tolist() == [labels[599], labels[0], labels[599]]
    assert m.nbytes > sum(map(len, labels))


@pytest.mark.parametrize(
    ("flag", "dtype", "values"),
    [
        ("uint", "uint16", [300, 7]),
        ("int", "int8", [-100, 7]),
        ("float32", "float32", [0.5, -2.25]),
        ("float64", "float64", [0.1, 1e300]),
        ("label", "object", ["red", "grün"]),
    ],
)
@pytest.mark.parametrize("keys", [["apple", "naïve"], [12, 2**64 - 1]])
def test_the_commands_files_are_ours(keys, flag, dtype, values):
    kind = type(keys[0])
    table = "".join(f"{key}\t{value}\n" for key, value in zip(keys, values))
    key_flag = ["--keys", "int" if kind is int else "string"]
    command("build", "-", "-o", "theirs", "--header", "no", "--values", flag, *key_flag, text=table)
    for m in (keyless.load("theirs"), keyless.open("theirs")):
        assert (m.dtype, m.lookup(keys).tolist()) == (dtype, values)

    ours = keyless.Map(kind, str if flag == "label" else dtype)
    ours.insert(keys[:1], values[:1])
    ours.save("ours")
    command("add", "ours", "-", "--header", "no", text=table.splitlines(keepends=True)[1])
    printed = command("get", "ours", *map(str, keys)).split()
    assert list(map(type(values[0]), printed)) == values
    assert keyless.load("ours").lookup(keys).tolist() == values


@pytest.mark.parametrize("path", sorted(GOLDEN.glob("*.keyless")), ids=lambda path: path.name)
def test_golden_files_open_unless_they_are_parts(path):
    if "-part-" in path.name:
        with pytest.raises(keyless.FormatError, match="join the parts"):
            keyless.open(path)
        return
    loaded, opened = keyless.load(path), keyless.open(path)
    assert len(loaded) == len(opened)
    assert (len(loaded) == 0) == ("empty" in path.name)
    assert loaded.dtype == opened.dtype
    assert (loaded.dtype.kind == "O") == ("label" in path.name)


def test_file_errors_are_the_usual_ones(tmp_path):
    fruit().save("map")
    (tmp_path / "cut").write_bytes((tmp_path / "map").read_bytes()[:-1])
    for read in (keyless.load, keyless.open):
        with pytest.raises(FileNotFoundError, match="missing"):
            read(b"missing\xff")
        with pytest.raises(IsADirectoryError):
            read(tmp_path)
        with pytest.raises(keyless.FormatError, match="cut short") as raised:
            read("cut")
        with pytest.raises(ValueError, match="null byte"):
            read("map\0")
    assert isinstance(pickle.loads(pickle.dumps(raised.value)), ValueError)
    with pytest.raises(FileNotFoundError):
        fruit().save("no/map")


@pytest.mark.parametrize("values", ["uint32", str])
def test_a_view_cannot_be_changed(values):
    fruit(values).save("map")
    view = keyless.open("map")
    value = view["pear"]
    for change in (
        lambda: view.__setitem__("fig", value),
        lambda: view.__delitem__("pear"),
        lambda: view.insert(["fig"], [value]),
        lambda: view.overwrite(["apple"], [value]),
        lambda: view.erase(["apple"]),
        lambda: view.reserve(10),
        view.shrink,
    ):
        with pytest.raises(ValueError, match="read-only"):
            change()


def test_a_view_is_closed_with_its_last_reference(tmp_path):
    fruit().save("map")
    view = keyless.open("map")
    values = view.lookup(["apple"])
    assert f"{tmp_path}/map" in Path("/proc/self/maps").read_text()
    del view
    assert f"{tmp_path}/map" not in Path("/proc/self/maps").read_text()
    assert values.tolist() == [1]


def test_shrink_can_leave_a_map_of_the_commands_room_for_larger_values():
    command("build", "-", "-o", "map", "--engine", "growing", text="a\t1\nb\t300\n")
    narrow, wide = keyless.load("map"), keyless.load("map")
    narrow.shrink(capacity=10)
    with pytest.raises(ValueError, match=r"value_bits is 9.*give value_bits to shrink\(\)"):
        narrow["c"] = 10**6
    with pytest.raises(ValueError, match=r"give value_bits to shrink\(\)"):
        narrow.insert(["c"], [10**6])
    wide.shrink(capacity=10, value_bits=20)
    wide["c"] = 10**6
    wide.save("map")
    for m in (wide, keyless.load("map")):
        assert (m.dtype, m.lookup(list("abc")).tolist()) == ("uint64", [1, 300, 10**6])


def test_a_view_pickles_as_its_path(tmp_path):
    m = keyless.Map(int, "uint32")
    m.insert(range(10_000), range(10_000))
    m.save("map")
    view = keyless.open("map")
    os.chdir("/")
    pickled = pickle.dumps(view)
    assert len(pickled) < len(str(tmp_path)) + 100
    assert pickle.loads(pickled)[9_999] == 9_999


@pytest.mark.filterwarnings("ignore:.*use of fork")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_view_works_in_workers(method):
    fruit().save("map")
    with multiprocessing.get_context(method).Pool(1) as pool:
        answer = pool.apply_async(keyless.open("map").lookup, [["pear", "apple"]])
        assert answer.get(timeout=300).tolist() == [0, 1]


def test_repr_gives_the_size_and_the_bits_a_key(tmp_path):
    m = keyless.Map(int, "uint8")
    assert repr(m) == f"<keyless.Map int -> uint8, growing, 0 keys, {m.nbytes:,} bytes>"
    m.insert(np.arange(100_000), np.ones(100_000, int))
    growing = m.nbytes
    m.shrink()
    bits = 8 * m.nbytes / 100_000
    assert 8 < bits < 16 < 8 * growing / 100_000
    assert repr(m) == (
        f"<keyless.Map int -> uint8, incremental, 100,000 keys, {m.nbytes:,} bytes, "
        f"{bits:.1f} bits a key including values>"
    )
    m.save("map")
    assert repr(keyless.open("map")).endswith(f"opened from '{tmp_path}/map'>")
