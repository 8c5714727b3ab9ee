"""What the package saved when it was released, which every later release must read.

The files in golden/ are never written again. They hold the two things that only the package
stores: a dtype in a map's metadata, and the pickle of a map.
"""

import pickle
import shutil
from pathlib import Path

import keyless
import pytest

GOLDEN = Path(__file__).resolve().parent / "golden"
KEYS = ["apple", "pear", "naïve"]


@pytest.mark.parametrize("read", [keyless.load, keyless.open])
@pytest.mark.parametrize(
    ("dtype", "values"), [("bool", [True, False, True]), ("int64", [-16, 0, 15])]
)
def test_a_file_gives_the_dtype_that_it_noted(read, dtype, values):
    m = read(GOLDEN / f"v2-{dtype}.map")
    assert (m.dtype, m.lookup(KEYS).tolist()) == (dtype, values)


def test_a_pickled_map_can_still_be_changed():
    m = pickle.loads((GOLDEN / "v2-labels.pickle").read_bytes())
    m["fig"] = "purple"
    assert m.lookup([*KEYS, "fig"]).tolist() == ["red", "grün", "red", "purple"]


def test_a_pickled_view_opens_its_path():
    shutil.copy(GOLDEN / "v2-int64.map", "map")
    view = pickle.loads((GOLDEN / "view.pickle").read_bytes())  # of the relative path "map"
    assert view.lookup(KEYS).tolist() == [-16, 0, 15]
