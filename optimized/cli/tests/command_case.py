"""What the end-to-end tests share. The `keyless` command must be on the PATH."""

import json
import os
import subprocess
import tempfile
import unittest
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ENGINES = ("incremental", "stable", "dynamic")


@dataclass
class Output:
    out: str
    err: str


def tsv(pairs: Iterable[tuple[object, object]]) -> str:
    return "".join(f"{key}\t{value}\n" for key, value in pairs)


def lines(items: Iterable[object]) -> str:
    return "".join(f"{item}\n" for item in items)


def numbered(start: int, stop: int) -> str:
    """A table in which key7 has the value 7."""
    return tsv((f"key{i}", i) for i in range(start, stop))


def fields(summary: str) -> dict[str, str]:
    """The lines of a summary, by name."""
    return {line[:16].strip(): line[16:] for line in summary.splitlines()}


def as_bytes(data: str | bytes) -> bytes:
    return data.encode() if isinstance(data, str) else data


class CommandCase(unittest.TestCase):
    """Each test runs in an empty folder, with a temporary directory of its own. Its map is `map`."""

    def setUp(self) -> None:
        root = tempfile.TemporaryDirectory()
        self.addCleanup(root.cleanup)
        self.folder = Path(root.name, "work")
        self.temporary = Path(root.name, "tmp")
        self.folder.mkdir()
        self.temporary.mkdir()
        self.map = self.folder / "map"
        self.environment = {**os.environ, "TMPDIR": str(self.temporary)}

    def write(self, name: str, data: str | bytes) -> str:
        (self.folder / name).write_bytes(as_bytes(data))
        return name

    def start(
        self, *command: str, stdin: int = subprocess.PIPE, stderr: int = subprocess.PIPE
    ) -> "subprocess.Popen[bytes]":
        process = subprocess.Popen(
            command,
            cwd=self.folder,
            env=self.environment,
            stdin=stdin,
            stdout=subprocess.PIPE,
            stderr=stderr,
        )
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def execute(self, *command: str, stdin: str | bytes = b"", status: int = 0) -> Output:
        process = self.start(*command)
        out, err = (text.decode(errors="replace") for text in process.communicate(as_bytes(stdin)))
        self.assertEqual(process.returncode, status, f"{command}: {err}")
        return Output(out, err)

    def keyless(self, *arguments: str, stdin: str | bytes = b"", status: int = 0) -> Output:
        return self.execute("keyless", *arguments, stdin=stdin, status=status)

    def shell(self, script: str, status: int = 0) -> Output:
        return self.execute("bash", "-c", script, status=status)

    def build(self, table: str | bytes, *flags: str, status: int = 0) -> Output:
        name = self.write("input", table)
        return self.keyless("build", name, "-o", "map", "--seed", "1", *flags, status=status)

    def get(self, *keys: str) -> list[str]:
        return self.keyless("get", "map", "--", *keys).out.split("\n")[:-1]

    def info(self) -> Any:
        return json.loads(self.keyless("info", "map", "--json").out)

    def assert_mentions(self, text: str, *phrases: str) -> None:
        for phrase in phrases:
            self.assertIn(phrase, text)

    def assert_refused(self, arguments: str, stdin: str | bytes, *phrases: str) -> None:
        """The command exits with 2, says the phrases, and leaves the folder as it was."""
        before = {path: path.read_bytes() for path in self.folder.iterdir()}
        output = self.keyless(*arguments.split(), stdin=stdin, status=2)
        self.assert_mentions(output.err, *phrases)
        self.assertEqual({path: path.read_bytes() for path in self.folder.iterdir()}, before)
