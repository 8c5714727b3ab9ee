"""Runs the two examples, which must be on the PATH."""

import random
import subprocess
import tempfile
import unittest
from pathlib import Path


class ExamplesTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def output(self, *command: str, stdin: str = "", status: int = 0) -> str:
        result = subprocess.run(
            command, input=stdin, cwd=self.folder, capture_output=True, text=True, check=False
        )
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stdout

    def test_log_index_gives_the_latest_text_and_knows_absent_keys(self) -> None:
        lines = "".join(f"user{i}\tfirst {i}\n" for i in range(2000))
        self.assertEqual(self.output("log_index", "log", "put", stdin=lines), "2000 keys\n")
        more = "user7\tsecond\nnewcomer\thello\n"
        self.assertEqual(self.output("log_index", "log", "put", stdin=more), "2001 keys\n")
        for key, text in [("user7", "second"), ("user1999", "first 1999"), ("newcomer", "hello")]:
            self.assertEqual(self.output("log_index", "log", "get", key), text + "\n")
        self.assertEqual(self.output("log_index", "log", "get", "user2000", status=1), "")

    def test_kmer_index_names_the_genome_of_reads_from_either_strand(self) -> None:
        rng = random.Random(1)
        a, b, c, foreign = ("".join(rng.choices("ACGT", k=20_000)) for _ in range(4))
        for name, bases in [("a", a), ("b", b.lower()), ("c", c[:500] + "NNN" + c[500:])]:
            lines = [bases[i : i + 70] for i in range(0, len(bases), 70)]
            (self.folder / name).write_text("\r\n".join([">" + name, *lines]))
        other_strand = b[1000:1150][::-1].translate(str.maketrans("ACGT", "TGCA"))
        reads = [a[50:200], other_strand, c[9000:9150], foreign[:150], "ACGT"]
        (self.folder / "reads").write_text("".join(f">{i}\n{r}\n" for i, r in enumerate(reads)))
        self.assertEqual(
            self.output("kmer_index", "reads", "a", "b", "c"),
            "0\ta\n1\tb\n2\tc\n3\tunknown\n4\tunknown\n",
        )


if __name__ == "__main__":
    unittest.main()
