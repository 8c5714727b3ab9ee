"""A user's own metadata, which only C++ can set, as the package and the command change a map."""

import pickle
import subprocess
from pathlib import Path

import keyless
import pytest

OWN = [
    b"no final line feed",
    bytes(range(256)) + b"\n\n\r\0",
    b"dtype=int64\ndtype=uint32\nrows=77\nencoding=utf-16\nkey-column=2\n",
    b"my keyless.dtype=uint32\nkeyless.dtype=uint32",
]


def command(*arguments, text=""):
    return subprocess.run(
        ["keyless", *arguments], input=text, capture_output=True, text=True, check=False
    )


def built(own, *flags):
    """A map of the command's, whose metadata is the command's lines and then `own`."""
    assert command("build", "-", "-o", "map", "--values", "row", *flags, text="a\nb\n").stdout
    m = keyless.load("map")
    lines = m._metadata
    m._metadata = lines + own
    m.save("map")
    return lines


@pytest.mark.parametrize("own", OWN)
def test_it_is_not_obeyed_and_stays_as_it_was(own):
    lines = built(own, "--engine", "growing")
    assert command("add", "map", "-", text="c\n").returncode == 0
    lines = lines.replace(b"keyless.rows=2\n", b"keyless.rows=3\n")
    m = keyless.load("map")
    assert (m._metadata, m.lookup(list("abc")).tolist()) == (lines + own, [0, 1, 2])

    m.shrink()
    m = pickle.loads(pickle.dumps(m))
    assert (m.dtype, m._metadata) == ("uint64", b"keyless.dtype=uint64\n" + lines + own)

    built(own)
    assert keyless.open("map").dtype == "uint8"


def test_a_dtype_that_no_longer_holds_is_replaced_where_it_stands():
    lines = built(b"\0\nkeyless.dtype=uint8\n\xff", "--engine", "growing")
    m = keyless.load("map")
    m.shrink()
    assert m._metadata == lines + b"\0\nkeyless.dtype=uint64\n\xff"


def test_none_of_it_is_dropped_to_make_room():
    room = 65_536 - len(built(b"", "--engine", "growing"))
    full = built(b"x" * room, "--engine", "growing") + b"x" * room
    before = Path("map").read_bytes()
    refused = command("add", "map", "-", text="".join(f"key{n}\n" for n in range(8)))
    assert (refused.returncode, Path("map").read_bytes()) == (2, before)
    assert "metadata" in refused.stderr

    m = keyless.load("map")
    m.shrink()
    m = pickle.loads(pickle.dumps(m))
    assert (m._metadata, m.dtype, m["b"]) == (full, "uint8", 1)
