"""Runs a faulty program where it can harm nothing, and stops it if it loops or hangs.

Bubblewrap shows it the machine read-only, with an empty /tmp of its own, no network and no other
process. Its time is CPU time plus the time for which all its processes sleep, so a busy or paused
machine does not look like a fault.
"""

import contextlib
import dataclasses
import os
import pathlib
import re
import select
import signal
import subprocess
import time
from collections.abc import Mapping, Sequence

import psutil

from mutation.fault import Broken

POLL_SECONDS = 0.2
KEPT_BYTES = 1 << 16
ASLEEP = (psutil.STATUS_SLEEPING, psutil.STATUS_ZOMBIE)
# How GoogleTest, unittest, keyless-diff and keyless-prove name what failed.
FAILURE = re.compile(
    r"^(?:\[  FAILED  \]|FAIL:|ERROR:|MISMATCH.*?:|(?=(?:refuted|vacuous|toothless|unknown) +\S+$))"
    r" *(.+?)(?:, where .*| \(\d+ ms\))?\n",
    re.MULTILINE,
)


@dataclasses.dataclass(frozen=True)
class Outcome:
    failure: str | None
    seconds: float
    output: str  # its end


class Meter:
    """The time of a process and all its descendants."""

    def __init__(self, pid: int) -> None:
        self.root = psutil.Process(pid)
        self.cpu = self.asleep = 0.0
        self.read_at = time.monotonic()

    def seconds(self) -> float:
        if time.monotonic() - self.read_at >= POLL_SECONDS:
            with contextlib.suppress(psutil.NoSuchProcess):
                processes = self.root.children(recursive=True)
                cpu = sum(sum(process.cpu_times()[:4]) for process in processes)
                if cpu <= self.cpu and all(process.status() in ASLEEP for process in processes):
                    self.asleep += POLL_SECONDS
                self.cpu = max(self.cpu, cpu)
            self.read_at = time.monotonic()
        return self.cpu + self.asleep


def confined(
    command: Sequence[str], gibibytes: int, readable: pathlib.Path, writable: pathlib.Path | None
) -> list[str]:
    """`gibibytes` limits /tmp, and each process's data."""
    size = gibibytes << 30
    return [
        *("bwrap", "--ro-bind", "/", "/", "--dev", "/dev", "--proc", "/proc"),
        *("--ro-bind", "/proc/sys", "/proc/sys"),
        *("--perms", "1777", "--size", str(size), "--tmpfs", "/tmp", "--chdir", "/tmp"),
        *("--setenv", "TMPDIR", "/tmp", "--ro-bind", str(readable), str(readable)),
        *(("--bind", str(writable), str(writable)) if writable else ()),
        *("--unshare-pid", "--unshare-net", "--unshare-ipc", "--new-session", "--die-with-parent"),
        *("prlimit", f"--data={size}", "--core=0", *command),
    ]


def last_words(output: str, status: int) -> str:
    """For a program that failed without naming a test."""
    if status in (-signal.SIGKILL, 128 + signal.SIGKILL) or output.startswith("bwrap:"):
        raise Broken(f"a check could not start, or was killed (status {status}):\n{output}")
    running = re.findall(r"^\[ RUN      \] (.*)", output, re.MULTILINE)[-1:]
    crashed = 128 < status <= 128 + signal.SIGRTMAX
    return ": ".join(
        [*running, str(signal.strsignal(status - 128)) if crashed else f"status {status}"]
    )


def run(command: Sequence[str], environment: Mapping[str, str], seconds: float) -> Outcome:
    """Runs a `confined` command as far as its first failure."""
    with subprocess.Popen(
        command,
        env={**os.environ, **environment},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as child:
        assert child.stdout is not None
        meter, output, failure = Meter(child.pid), "", None
        while failure is None:
            if meter.seconds() > seconds:
                failure = "it loops or hangs"
            elif select.select([child.stdout], [], [], POLL_SECONDS)[0]:
                if not (more := os.read(child.stdout.fileno(), KEPT_BYTES)):
                    break
                output = output[-KEPT_BYTES:] + more.decode(errors="replace")
                if named := FAILURE.search(output):
                    failure = " ".join(named[1].split())
        if failure is not None:
            child.kill()
        elif status := child.wait():
            failure = last_words(output, status)
    if "the run died: Killed" in output:
        raise Broken("the worker of keyless-diff was killed")
    return Outcome(failure, meter.seconds(), output)
