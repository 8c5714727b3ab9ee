"""Golden files that the `keyless` command made, with each line that it writes in the metadata.

With --write, makes those of the current format version, unless they exist.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parent
KEYS = [f"key {i}" for i in range(200)]


class Specimen(NamedTuple):
    flags: str
    values: list[str]
    claims: list[str]  # lines of its metadata, without the prefix
    header: str = ""
    row: str = "{key}\t{value}\n"
    encoding: str = "utf-8"


SPECIMENS = {
    "labels": Specimen(
        "--header no --labels",
        [f"café {i % 7}" for i in range(200)],
        ["delimiter=tab", "quotes=unseen"],
    ),
    "wide": Specimen(
        "--header no --engine stable --value-bits 131 --check-bits 20",
        [hex(3**i % 2**130 + 2**130) for i in range(200)],
        ["delimiter=tab"],
    ),
    "columns": Specimen(
        "--engine growing --encoding cp1252 --delimiter | --quotes csv --header yes"
        " --key-column clé --value-column 1 --values uint",
        [str(7 * i) for i in range(200)],
        [
            "delimiter=|",
            "quotes=csv",
            "encoding=cp1252",
            "key-column=clé",
            "value-column=1",
            'header=1 "n" "other" "clé"',
            "numbers=whole",
        ],
        header="n|other|clé\n",
        row='{value}|0|"{key}"\n',
        encoding="cp1252",
    ),
    "rows": Specimen(
        "--engine growing --values row --header yes",
        [str(i) for i in range(200)],
        ["rows=200", 'header=1 "key name"'],
        header="key name\n",
        row="{key}\n",
    ),
}


def keyless(*arguments: str | Path, table: bytes = b"") -> str:
    return subprocess.check_output(["keyless", *arguments], input=table).decode()


def table_of(specimen: Specimen, keys: list[str], values: list[str]) -> bytes:
    rows = (specimen.row.format(key=key, value=value) for key, value in zip(keys, values))
    return (specimen.header + "".join(rows)).encode(specimen.encoding)


def write() -> None:
    for name, specimen in SPECIMENS.items():
        table = table_of(specimen, KEYS, specimen.values)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "map")
            keyless("build", "-", "-o", path, "--seed", "1", *specimen.flags.split(), table=table)
            content = path.read_bytes()
        golden = FOLDER / f"v{int.from_bytes(content[8:12], 'little')}-{name}.keyless"
        if not golden.exists():
            golden.write_bytes(content)


class Golden(unittest.TestCase):
    def copy_of(self, name: str) -> Path:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        return Path(shutil.copyfile(FOLDER / f"v2-{name}.keyless", Path(folder.name, "map")))

    def test_every_version_gives_its_values(self) -> None:
        for name, specimen in SPECIMENS.items():
            paths = list(FOLDER.glob(f"v?-{name}.keyless"))
            self.assertTrue(paths, name)
            for path in paths:
                with self.subTest(path=path.name):
                    keyless("info", path)  # loads and checks the whole file
                    self.assertEqual(keyless("get", path, *KEYS).splitlines(), specimen.values)

    def test_each_file_has_the_lines_that_it_claims(self) -> None:
        for name, specimen in SPECIMENS.items():
            content = (FOLDER / f"v2-{name}.keyless").read_bytes()
            lines = b"".join(re.findall(rb"keyless\..*\n", content)).decode()
            self.assertRegex(lines, r"keyless\.input=\d+\n")
            for claim in specimen.claims:
                self.assertIn(f"keyless.{claim}\n", lines)

    def test_a_later_table_is_read_as_the_first_was(self) -> None:
        path = self.copy_of("columns")
        keyless("add", path, "-", table=table_of(SPECIMENS["columns"], ["Zoë|2"], ["5"]))
        self.assertEqual(keyless("get", path, "Zoë|2"), "5\n")

    def test_the_header_is_known_again_and_row_numbers_go_on(self) -> None:
        path = self.copy_of("rows")
        keyless("erase", path, "-", table=b"key 7\n")  # so that they do not follow from the size
        keyless("add", path, "-", table=b"key name\nnew\n")
        self.assertEqual(keyless("get", path, "new"), "200\n")


if __name__ == "__main__":
    if sys.argv[1:] == ["--write"]:
        write()
    else:
        unittest.main()
