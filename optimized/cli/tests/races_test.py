"""An input that changes between a command's passes, and writers that wait for one another."""

import contextlib
import fcntl
import os
import signal
import time
import unittest
from collections.abc import Callable
from pathlib import Path

from command_case import CommandCase, numbered

ROOM = ("--engine", "growing", "--check-bits", "8")
STAMP = 1_700_000_000_123_456_000  # in nanoseconds


def write_at(path: Path, text: str, stamp: int = STAMP) -> None:
    path.write_text(text, encoding="latin-1")
    os.utime(path, ns=(stamp, stamp))


def put_in_its_place(path: Path, text: str) -> None:
    write_at(path.with_name("next"), text)
    path.with_name("next").replace(path)


# Each leaves only one sign of itself: the length, a part of the time, or the inode. The last makes
# a row fail first.
CHANGES: dict[str, Callable[[Path, str], None]] = {
    "longer": lambda path, text: write_at(path, text + text.replace("key1", "key2")),
    "shorter": lambda path, text: write_at(path, ""),
    "a second later": lambda path, text: write_at(path, text.replace("1", "2"), STAMP + 10**9),
    "a moment earlier": lambda path, text: write_at(path, text.replace("1", "2"), STAMP - 10**6),
    "replaced": lambda path, text: put_in_its_place(path, text.replace("1", "2")),
    "with a bad row": lambda path, text: write_at(path, text + "caf\xe9\n"),
}


class RaceCase(CommandCase):
    """A test that waits for what never comes fails, instead of hanging."""

    def setUp(self) -> None:
        super().setUp()
        signal.signal(signal.SIGALRM, lambda *_: self.fail("it waited for 30 seconds"))
        signal.alarm(30)
        self.addCleanup(signal.alarm, 0)


class ChangingInputTest(RaceCase):
    def setUp(self) -> None:
        super().setUp()
        self.build(numbered(0, 4), *ROOM)
        self.before = self.map.read_bytes()
        self.rows = self.folder / "rows"

    def test_every_change_after_the_first_pass_is_refused_by_every_command(self) -> None:
        os.mkfifo(self.folder / "pipe")
        for command, text, piped in [
            ("build rows pipe -o map --capacity 9", "key1\t1\n", "key3\t3\n"),
            ("add map rows pipe", "key1\t1\n", "key3\t3\n"),
            ("erase map rows pipe", "key1\n", "key3\n"),
        ]:
            for name, change in CHANGES.items():
                write_at(self.rows, text)
                process = self.start("keyless", *command.split())
                # The command opens the pipe once it has read the file before it.
                with open(self.folder / "pipe", "w") as pipe:
                    change(self.rows, text)
                    pipe.write(piped)
                said = process.communicate()[1]
                self.assertIn(b"rows: it changed while it was being read", said, (command, name))
                self.assertEqual((process.returncode, self.map.read_bytes()), (2, self.before))

    def test_so_is_a_change_of_a_single_file_before_the_last_pass(self) -> None:
        """The note about the repeat comes before the last pass, and waits in a full pipe."""
        for command in ("build rows -o map", "add map rows"):
            write_at(self.rows, "key1\t1\nkey1\t1\n")
            reader, writer = os.pipe2(os.O_NONBLOCK)
            with contextlib.suppress(BlockingIOError):
                while True:
                    os.write(writer, bytes(4096))
            os.set_blocking(reader, True)
            os.set_blocking(writer, True)
            process = self.start("keyless", *command.split(), stderr=writer)
            os.close(writer)
            status = Path(f"/proc/{process.pid}/stat")
            while status.read_text().rpartition(")")[2].split()[0] not in "SZ":
                time.sleep(0.002)
            write_at(self.rows, "key1\t1\nkey2\t0\n", STAMP + 10**9)
            with open(reader, "rb") as messages:
                self.assertIn(b"it changed while it was being read", messages.read())
            self.assertEqual((process.wait(), self.map.read_bytes()), (2, self.before))


class WaitingTest(RaceCase):
    def test_writers_say_that_they_wait_and_then_change_the_file_that_is_there(self) -> None:
        self.build(numbered(0, 4) + "late\t9\n", *ROOM)
        self.map.rename(self.folder / "next")
        self.build(numbered(0, 4), *ROOM)
        commands = [
            ("add", "map", self.write("added", "new\t5\n")),
            ("update", "map", self.write("updated", "key1\t6\n")),
            ("erase", "map", self.write("erased", "key2\n")),
        ]
        with open(self.map) as held:
            fcntl.flock(held, fcntl.LOCK_EX)
            writers = [self.start("keyless", *command) for command in commands]
            for writer in writers:
                assert writer.stderr
                self.assertIn(b"waiting for another writer of map", writer.stderr.readline())
            self.assertEqual(self.get("key1"), ["1"])  # readers never wait
            (self.folder / "next").replace(self.map)
        self.assertEqual([writer.communicate()[1] for writer in writers], [b""] * 3)
        self.assertEqual(self.get("new", "key1", "key2", "late"), ["5", "6", "", "9"])

    def test_shrink_waits_for_its_output_and_not_for_its_input(self) -> None:
        self.build(numbered(0, 4), *ROOM)
        with open(self.map) as held:
            fcntl.flock(held, fcntl.LOCK_EX)
            self.assertEqual(self.keyless("shrink", "map", "-o", "small").err, "")
            shrink = self.start("keyless", "shrink", "map")
            assert shrink.stderr
            self.assertIn(b"waiting", shrink.stderr.readline())
            self.keyless("build", "-", "-o", "next", *ROOM, stdin="late\t9\n")
            (self.folder / "next").replace(self.map)
        self.assertEqual((shrink.wait(), self.get("late")), (0, ["9"]))
        self.assertEqual(self.info()["engine"], "incremental")


if __name__ == "__main__":
    unittest.main()
