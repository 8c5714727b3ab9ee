"""keyless.dask, on Dask's default scheduler and on two worker processes on loopback."""

import os
import pickle
import signal
from pathlib import Path
from types import SimpleNamespace

import dask.dataframe as dd
import keyless
import keyless.dask
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from distributed import Client, LocalCluster
from keyless import _dask_tasks

# Dask's own, as it starts, stops and loses workers.
pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")

ROWS = 6_000
# Four segments, so that several parts have keys.
OPTIONS = {"capacity": 7_000_000, "seed": 5}
NUMBERS = np.random.default_rng(1).permutation(ROWS)
TABLE = pd.DataFrame(
    {
        "int": NUMBERS.astype(np.uint64) + 2**63,
        "str": [f"clé\0{n}" for n in NUMBERS],
        "int32": (NUMBERS - 100).astype(np.int32),
        "float": NUMBERS / 3,
        "label": [f"taxon {n % 300}" for n in NUMBERS],
    },
    index=NUMBERS % 50,
)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=str(tmp_path_factory.mktemp("workers")),
    ) as started:
        yield started


@pytest.fixture
def client(cluster):
    with Client(cluster) as connected:
        connected.wait_for_workers(2, timeout=200)
        yield connected


@pytest.fixture(params=["default", "distributed"])
def any_scheduler(request):
    if request.param == "distributed":
        request.getfixturevalue("client")


def split(table, partitions=7):
    return dd.from_pandas(table, npartitions=partitions, sort=False)


def in_one_process(table, key, value, **options):
    values = str if value == "label" else table[value].dtype
    m = keyless.Map(int if key == "int" else str, values, **options)
    m.insert(table[key], table[value])
    m.save("single")
    return Path("single").read_bytes()


@pytest.mark.parametrize(
    ("key", "value", "options", "parts"),
    [
        ("int", "int32", {"value_bits": 14, "check_bits": 8}, 3),
        ("str", "label", {"value_bits": 9}, 6),
        ("str", "float", {"engine": "dynamic"}, None),
    ],
)
def test_the_file_is_that_of_one_process(any_scheduler, key, value, options, parts):
    options = {**OPTIONS, **options}
    Path("table").mkdir()
    split(TABLE).to_parquet("table")
    frame = dd.read_parquet(Path("table").resolve())
    keyless.dask.build(frame, key=key, value=value, path="map", parts=parts, **options)
    assert Path("map").read_bytes() == in_one_process(TABLE, key, value, **options)
    assert sorted(os.listdir()) == ["map", "single", "table"]

    values = keyless.dask.lookup("map", frame[key])
    assert values.dtype == ("string" if value == "label" else TABLE[value].dtype)
    computed = values.compute()
    assert computed.tolist() == TABLE[value].tolist()
    assert computed.index.tolist() == TABLE.index.tolist()


def replace_task(monkeypatch, name, function):
    tasks = SimpleNamespace(**{**vars(_dask_tasks), name: function})
    monkeypatch.setattr(keyless.dask, "tasks", tasks)


@pytest.mark.parametrize("key", ["int", "str"])
def test_the_last_row_of_a_repeated_key_wins(any_scheduler, monkeypatch, key):
    def in_any_order(rows, job, partition_info=None):
        return _dask_tasks.build_part(rows.sample(frac=1, random_state=3), job, partition_info)

    replace_task(monkeypatch, "build_part", in_any_order)
    table = TABLE.iloc[np.random.default_rng(2).integers(0, 900, ROWS)].assign(row=range(ROWS))
    m = keyless.dask.build(split(table, 12), key=key, value="row", path="map", parts=4, **OPTIONS)
    expected = dict(zip(table[key], table["row"]))
    assert len(m) == len(expected)
    assert m.lookup(list(expected)).tolist() == list(expected.values())


@pytest.mark.parametrize(
    ("keys", "values", "dtype"),
    [
        (pd.array([3, 1, 2], "Int16"), pd.array([True, False, True]), "bool"),
        (pd.Categorical([3, 1, 2]), pd.Categorical(["x", "y", "x"]), "object"),
        (pd.array([b"\xff", b"", b"a"], pd.ArrowDtype(pa.binary())), np.float32([1, 2, 3]), "f4"),
        (pd.array([], "str"), pd.array([], "str"), "object"),
    ],
)
def test_the_columns_choose_the_types_and_the_rows_the_capacity(keys, values, dtype):
    frame = split(pd.DataFrame({0: keys, "part": values}), 2)
    m = keyless.dask.build(frame, key=0, value="part", path=Path("map"))
    assert (m.dtype, m.capacity, m.lookup(keys).tolist()) == (dtype, len(keys), list(values))


@pytest.mark.parametrize("values", [[4, -5, 4], ["x", "y", "x"]])
def test_categories_that_dask_has_not_read_keep_their_type(values):
    frame = split(pd.DataFrame({"k": [3, 1, 2], "v": values}), 2).astype("category")
    m = keyless.dask.build(frame, key="k", value="v", path="map")
    assert m.lookup([3, 1, 2]).tolist() == values


@pytest.mark.parametrize(
    ("claimed", "value", "message"), [("float64", 2**60 + 1, "rounded"), ("int8", 300, "too wide")]
)
def test_a_dtype_that_the_frame_wrongly_claims_changes_no_value(claimed, value, message):
    def build(values):
        frame = split(pd.DataFrame({"k": [1, 2], "v": values}), 2)
        frame = frame.map_partitions(pd.DataFrame.copy, meta={"k": "int64", "v": claimed})
        return keyless.dask.build(frame, key="k", value="v", path="map")

    assert build([7, -8]).lookup([1, 2]).tolist() == [7, -8]
    with pytest.raises(ValueError, match=f"{value} .*{message}"):
        build([7, value])


def test_a_name_must_be_that_of_one_column():
    frame = split(pd.DataFrame([[1, 2, 3, 4]], columns=["i", "k", "v", "v"]).set_index("i"))
    with pytest.raises(KeyError, match=r"no column 'i'.*reset_index"):
        keyless.dask.build(frame, key="i", value="k", path="map")
    with pytest.raises(ValueError, match="several columns named 'v'"):
        keyless.dask.build(frame, key="k", value="v", path="map")


@pytest.mark.parametrize("stage", ["route", "build_part"])
def test_a_killed_worker_changes_nothing(client, monkeypatch, tmp_path, stage):
    real = getattr(_dask_tasks, stage)

    def then_die(*arguments, partition_info=None):
        result = real(*arguments, partition_info=partition_info)
        if partition_info and partition_info["number"] == 2 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return result

    replace_task(monkeypatch, stage, then_die)
    keyless.dask.build(split(TABLE), key="str", value="int32", path="map", parts=4, **OPTIONS)
    assert Path("map").read_bytes() == in_one_process(TABLE, "str", "int32", **OPTIONS)
    assert sorted(os.listdir()) == ["died", "map", "single"]


@pytest.mark.parametrize(
    ("change", "options", "error", "message"),
    [
        ({"k": [*range(99), -1]}, {}, ValueError, "negative"),
        ({"k": pd.array([*range(99), None])}, {}, ValueError, "partitions, the key .* null"),
        ({"v": ["a"] * 99 + [None]}, {}, ValueError, "partitions, the value .* null"),
        ({"v": [1] * 99 + [256]}, {"value_bits": 8}, ValueError, "256"),
        ({"k": np.arange(100.0)}, {}, TypeError, "float64"),
        ({}, {"capacity": 99}, keyless.CapacityError, "99"),
        ({}, {"engine": "stable"}, ValueError, "in parts"),
        ({}, {"path": "no/map"}, FileNotFoundError, "no/map"),
    ],
)
def test_a_failed_job_leaves_the_old_map_and_no_litter(client, change, options, error, message):
    frame = split(pd.DataFrame({"k": range(100), "v": 1, **change}), 3)
    Path("map").write_text("old")
    with pytest.raises(error, match=message):
        keyless.dask.build(
            frame, key="k", value="v", **{"path": "map", **OPTIONS, **options}, parts=4
        )
    assert (os.listdir(), Path("map").read_text()) == (["map"], "old")


def test_lookup_sends_no_map_and_follows_a_new_one(client):
    keys = split(pd.DataFrame({"k": [5, 10**9, 7]}), 2)["k"]
    m = keyless.Map(int, "uint32", seed=1)
    m.save("map")
    stale = keyless.dask.lookup("map", keys, default=0)
    m.insert(np.arange(100_000), np.arange(100_000) + 1)
    m.save("map")
    values = keyless.dask.lookup("map", keys, default=-1)
    assert len(pickle.dumps(values)) < m.nbytes / 20
    assert values.compute().tolist() == [6, -1, 8]
    with pytest.raises(OSError, match="was replaced"):
        stale.compute()
    with pytest.raises(KeyError, match=str(10**9)):
        keyless.dask.lookup("map", keys).compute()


def save_map(values):
    m = keyless.Map(int, type(values[0]), seed=1)
    m.insert([1, 2], values)
    m.save("map")


def test_lookup_follows_a_map_of_the_same_size_and_time_and_lets_the_old_one_go(tmp_path):
    keys = split(pd.DataFrame({"k": [1, 2]}), 2)["k"]
    for values in ([10, 20], [11, 21]):
        save_map(values)
        os.utime("map", (1, 1))
        assert keyless.dask.lookup("map", keys).compute().tolist() == values
    assert f"{tmp_path}/map (deleted)" not in Path("/proc/self/maps").read_text()


def test_lookup_takes_an_index():
    save_map([10, 20])
    frame = split(pd.DataFrame({"x": 0}, index=[1, 2, 2]), 2)
    values = keyless.dask.lookup("map", frame.index).compute()
    assert (values.index.tolist(), values.tolist()) == ([1, 2, 2], [10, 20, 20])


def test_labels_that_were_looked_up_can_be_saved():
    save_map(["red", "green"])
    frame = split(pd.DataFrame({"k": [2, 3, 1]}), 2)
    frame.assign(v=keyless.dask.lookup("map", frame["k"], default=None)).to_parquet("table")
    assert pq.read_table("table")["v"].to_pylist() == ["green", None, "red"]

    save_map(["red", b"\xff"])
    for default in ("none", -1):
        values = keyless.dask.lookup("map", frame["k"], default=default)
        assert values.compute().tolist() == ["\udcff", default, "red"]


def test_lookup_takes_the_map_that_build_returns_until_its_file_is_replaced():
    frame = split(pd.DataFrame({"k": [1, 2], "v": [10, 20]}), 2)
    opened = keyless.dask.build(frame, key="k", value="v", path="map")
    assert keyless.dask.lookup(opened, frame["k"]).compute().tolist() == [10, 20]
    with pytest.raises(TypeError, match="save it, and pass its path"):
        keyless.dask.lookup(keyless.load("map"), frame["k"])
    save_map([11, 21])
    with pytest.raises(OSError, match="replaced after the map was opened"):
        keyless.dask.lookup(opened, frame["k"])


def test_the_module_lists_only_what_is_public():
    assert dir(keyless.dask) == ["build", "lookup"]


def test_only_the_clients_user_can_enter_the_folder_of_the_parts():
    with keyless.dask._folder_beside(os.path.abspath(b"map")) as folder:
        assert Path(folder).parent.stat().st_mode & 0o777 == 0o700
