"""keyless-diff as its users run it. KEYLESS_DIFF names the program."""

import os
import pathlib
import signal
import subprocess
import tempfile
import time
import unittest
from xml.etree import ElementTree

SCRIPT = """\
keyless-diff 1
seed 1
kernels portable
within_budget no
engine dynamic
keys int
value_bits 8
key_bits 64
check_bits 0
segments 1
buckets 1
rounds 1000:2

insert 1:2  # a comment
insert_batch threads=2 3:4 5:6
erase 3
reload
view 1 3
"""

# One bucket cannot hold this many keys, so the map really does outgrow its budget.
OVER_BUDGET = SCRIPT.replace("within_budget no", "within_budget yes") + "".join(
    f"insert {key}:1\n" for key in range(10, 900)
)


def diff(*arguments: str, stdin: str = "") -> subprocess.CompletedProcess[str]:
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.run(
            [os.environ["KEYLESS_DIFF"], *arguments],
            input=stdin,
            capture_output=True,
            text=True,
            cwd=folder,
            check=False,
        )


def children_of(parent: int) -> list[int]:
    found = subprocess.run(["pgrep", "-P", str(parent)], stdout=subprocess.PIPE, check=False)
    return [int(child) for child in found.stdout.split()]


class DiffCommandTest(unittest.TestCase):
    def expect_refusal(self, result: subprocess.CompletedProcess[str], cause: str) -> None:
        self.assertEqual((result.returncode, result.stdout), (2, ""))
        self.assertIn(cause, result.stderr)

    def test_a_campaign_is_as_long_as_asked_and_follows_its_seed(self) -> None:
        first, again, other = (diff("--seed", seed, "--operations=5000") for seed in "445")
        self.assertEqual(first.returncode, 0)
        self.assertRegex(first.stdout, r"\n5000 operations .* no mismatch\n$")
        self.assertEqual(first.stdout, again.stdout)
        self.assertNotEqual(first.stdout.splitlines()[:-1], other.stdout.splitlines()[:-1])

    def test_jobs_share_out_the_same_scripts(self) -> None:
        one, three = (diff("--operations=20000", "--jobs", jobs) for jobs in "13")
        self.assertEqual((three.returncode, three.stdout), (0, one.stdout))

    def test_the_first_limit_ends_a_campaign(self) -> None:
        self.assertRegex(diff("--time=1", "--jobs=2").stdout, r"\n[1-9]\d* operations .* no mismatch")
        self.assertIn("\n700 operations", diff("--time=1000", "--operations=700").stdout)

    def test_junit_holds_the_verdict(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            report = f"{folder}/report.xml"
            self.assertEqual(diff("--operations=100", "--junit", report).returncode, 0)
            suite = ElementTree.parse(report).getroot()[0]
            self.assertEqual((suite.get("tests"), suite.get("failures")), ("1", "0"))
            self.assertIn("100 operations", suite.findtext("testcase/system-out", ""))

            script = pathlib.Path(folder, '<a & "b">\x01.txt')
            script.write_text(OVER_BUDGET)
            self.assertEqual(diff("--replay", str(script), "--junit", report).returncode, 1)
            suite = ElementTree.parse(report).getroot()[0]
            self.assertEqual(suite.get("failures"), "1")
            self.assertEqual(suite[0].get("name"), f'replay {folder}/<a & "b">?.txt')
            self.assertIn("over its budget", suite[0][0].attrib["message"])

    def test_replay_reads_a_file_from_any_editor(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = pathlib.Path(folder, "script.txt")
            path.write_text(SCRIPT, encoding="utf-8-sig", newline="\r\n")
            result = diff("--replay", str(path))
        self.assertEqual((result.returncode, result.stdout), (0, "5 operations: no mismatch\n"))

    def test_a_mismatch_gives_status_1(self) -> None:
        result = diff("--replay", "-", stdin=OVER_BUDGET)
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stdout, r"MISMATCH by operation \d+: the map is over its budget")

    def test_the_budget_holds_for_inserts_that_nothing_watches(self) -> None:
        unwatched = OVER_BUDGET.replace("\ninsert ", "\ninsert unwatched ")
        for ending in ["", "reload\n"]:
            self.assertIn("over its budget", diff("--replay", "-", stdin=unwatched + ending).stdout)

    def test_a_killed_run_is_saved_but_not_blamed_on_its_script(self) -> None:
        command = [os.environ["KEYLESS_DIFF"], "--seed=3", "--time=1000", "--jobs=2", "--junit=j.xml"]
        with tempfile.TemporaryDirectory() as folder:
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder) as parent:
                while parent.poll() is None and not (workers := children_of(parent.pid)):
                    time.sleep(0.01)
                os.kill(workers[0], signal.SIGKILL)
                output = parent.communicate()[0]
            self.assertEqual(parent.returncode, 1)
            self.assertRegex(output, r"the run died: Killed\nThe script passes on its own")
            self.assertEqual(diff("--replay", f"{folder}/keyless-diff-3.txt").returncode, 0)
            report = ElementTree.parse(f"{folder}/j.xml")
            self.assertIn("\nkeyless-diff 1\nseed ", report.findtext(".//failure", ""))

    def test_bad_usage(self) -> None:
        for arguments, cause in [
            (["--seed", "-1"], "--seed is '-1'"),
            (["--operations", "1e6"], "--operations is '1e6'"),
            (["--operations", "0"], "at least 1"),
            (["--time", "0"], "--time must be at least 1"),
            (["--jobs", "0"], "--jobs must be at least 1"),
            (["--jobs", "1025"], "from 0 to 1024"),
            (["--replay", "x", "--jobs", "2"], "does not go with"),
            (["--junit", "missing/report.xml"], "cannot write missing/report.xml"),
            (["--seed"], "--seed needs a value"),
            (["--frobnicate"], "unknown option --frobnicate"),
            (["file.txt"], "unexpected word file.txt"),
            (["--replay", "x", "--seed", "1"], "does not go with"),
            (["--replay", "missing.txt"], "cannot read missing.txt"),
            (["--replay", "."], "cannot be read"),
        ]:
            with self.subTest(arguments):
                self.expect_refusal(diff(*arguments), cause)

    def test_keys_may_spill_beyond_the_budget_only_after_a_large_reserve(self) -> None:
        for planned, capacity, status in [(56, 900, 0), (900, 990, 1)]:
            script = OVER_BUDGET.replace("1000:2\n", f"{planned}:2\nreserve {capacity}\n")
            result = diff("--replay", "-", stdin=script)
            self.assertEqual(result.returncode, status, result.stdout + result.stderr)

    def test_bad_scripts(self) -> None:
        for old, new, cause in [
            (SCRIPT, "", "ends before its 'keyless-diff' line"),
            ("keyless-diff 1", "keyless-diff 2", "line 1: only version 1"),
            ("seed 1\n", "", "line 2: expected 'seed'"),
            ("value_bits 8", "value_bits 65", "value_bits is 65"),
            ("segments 1\nbuckets 1", "segments 9000\nbuckets 9000", "2^20 buckets"),
            ("engine dynamic", "engine incremental", "line 16: only the dynamic engine"),
            ("insert 1:2", "insert 1", "line 14: '1' is not two numbers"),
            ("insert 1:2", "insert 1:2 3:4", "line 14: insert takes one key"),
            ("erase 3", "erase 18446744073709551616", "line 16: a key is"),
            ("reload", "restart", "line 17: 'restart' is none of insert,"),
        ]:
            with self.subTest(new):
                self.expect_refusal(diff("--replay", "-", stdin=SCRIPT.replace(old, new)), cause)


if __name__ == "__main__":
    unittest.main()
