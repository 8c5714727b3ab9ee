"""The manual's programs, the example, and the help that the package itself gives."""

import ast
import doctest
import re
from pathlib import Path

import keyless
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

ROOT = Path(__file__).resolve().parents[3]
PROGRAMS = [
    pytest.param(program, id=f"{page} {number}")
    for page in ("README.md", "docs/python.md", "docs/large-maps.md")
    for number, program in enumerate(
        re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    )
]


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_program_prints_what_it_says(program, run_program):
    promised = re.findall(r"# prints (.*)", program)
    assert promised
    assert run_program(program) == promised


def test_everything_public_has_a_docstring_and_a_place_in_the_manual():
    manual = (ROOT / "docs/python.md").read_text()
    members = [name for name in dir(keyless.Map) if not name.startswith("_")]
    for owner, names in ((keyless, keyless.__all__), (keyless.Map, members)):
        for name in names:
            assert getattr(owner, name).__doc__, name
            assert name in manual, name
    assert tuple(doctest.testmod(keyless)) == (0, 4)


def test_editors_find_the_docstring_of_get_in_the_stub():
    stub = ast.parse(Path(keyless.__file__).with_name("_core.pyi").read_text())
    (get,) = (node for node in ast.walk(stub) if getattr(node, "name", "") == "get")
    assert keyless.Map.get.__doc__.endswith(ast.get_docstring(get))


@pytest.mark.parametrize(
    ("keys", "values"),
    [(["A1", "NA", "C3"], [2**53 + 1, 7, None]), ([2**60 + 1, 2, 3], ["a", "b", None])],
)
def test_the_example_annotates_a_frame(run_program, tmp_path, keys, values):
    pq.write_table(pa.table({"k": keys, "v": values}), "table.parquet", row_group_size=2)
    rows = [keys[1], 404, "", keys[0], keys[2]]
    (tmp_path / "in.csv").write_text("k,n\n" + "".join(f"{key},007\n" for key in rows))
    example = (ROOT / "optimized/examples/annotate_frame.py").read_text()
    assert "2 keys" in run_program(example, "table.parquet", "k", "v", "in.csv", "out.csv")[0]
    expected = [
        f"{key},007,{value}" for key, value in zip(rows, [values[1], "", "", values[0], ""])
    ]
    assert (tmp_path / "out.csv").read_text().splitlines() == ["k,n,v", *expected]
