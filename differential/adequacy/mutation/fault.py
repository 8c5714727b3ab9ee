"""A fault, and the project's files that it is a change to."""

import dataclasses
import pathlib

ROOT = pathlib.Path(__file__).resolve().parents[3]

# The content of each file, by its path from the project's root.
Files = dict[str, bytes]


class Broken(Exception):
    """The run itself cannot be trusted."""


@dataclasses.dataclass(frozen=True)
class Fault:
    """Replaces the bytes from `start` to `end` of a file with `new`."""

    name: str
    path: str
    start: int
    end: int
    new: bytes
    detail: str  # shown after the name
    equivalent: str = ""  # why it changes nothing; then no check may fail
    slow: bool = False  # only `./run slow` catches it

    def applied_to(self, source: bytes) -> bytes:
        return source[: self.start] + self.new + source[self.end :]

    def __str__(self) -> str:
        return f"{self.name} ({self.detail})"


def read_files(root: pathlib.Path) -> Files:
    """All but the build folder, the dot files and Python's caches."""
    tops = [top for top in root.iterdir() if top.name != "build" and top.name[0] != "."]
    paths = [path for top in tops for path in (top.rglob("*") if top.is_dir() else [top])]
    return {
        str(path.relative_to(root)): path.read_bytes()
        for path in sorted(paths)
        if path.is_file() and "__pycache__" not in path.parts
    }
