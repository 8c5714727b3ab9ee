"""Golden files that the `keyless` command made: with labels, and with wide values and check bits.

With --write, makes those of the current format version, unless they exist.
"""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

FOLDER = Path(__file__).parent
KEYS = [f"key {i}" for i in range(200)]
SPECIMENS = {
    "labels": (["--labels"], [f"café {i % 7}" for i in range(200)]),
    "wide": (
        ["--engine", "stable", "--value-bits", "131", "--check-bits", "20"],
        [hex(3**i % 2**130 + 2**130) for i in range(200)],
    ),
}


def keyless(*arguments: str | Path, text: str = "") -> str:
    return subprocess.check_output(["keyless", *arguments], input=text, encoding="utf-8")


def write() -> None:
    for name, (flags, values) in SPECIMENS.items():
        table = "".join(f"{key}\t{value}\n" for key, value in zip(KEYS, values))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "map")
            keyless("build", "-", "-o", path, "--seed", "1", "--header", "no", *flags, text=table)
            content = path.read_bytes()
        golden = FOLDER / f"v{int.from_bytes(content[8:12], 'little')}-{name}.keyless"
        if not golden.exists():
            golden.write_bytes(content)


class Golden(unittest.TestCase):
    def test_every_version_gives_its_values(self) -> None:
        for name, (_, values) in SPECIMENS.items():
            paths = list(FOLDER.glob(f"v*-{name}.keyless"))
            self.assertTrue(paths, name)
            for path in paths:
                with self.subTest(path=path.name):
                    keyless("info", path)  # loads and checks the whole file
                    self.assertEqual(keyless("get", path, *KEYS).splitlines(), values)


if __name__ == "__main__":
    if sys.argv[1:] == ["--write"]:
        write()
    else:
        unittest.main()
