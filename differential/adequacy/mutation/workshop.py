"""The copy of the project under build/mutate, which faults are written into and built in."""

import os
import subprocess
from collections.abc import Iterable

from mutation.fault import ROOT, Broken, Fault, Files, read_files
from mutation.switches import Switch, switched_files, switches_for, to_blame

COPY = ROOT / "build/mutate"
BUILD = COPY / "build/mutate"
JOBS = len(os.sched_getaffinity(0))
# Between them, these compile every source that a fault can be in.
PRODUCTS = ("keyless", "keyless_cli", "keyless-prove")


def complaint_of(*command: str) -> str | None:
    """The output of a command that fails."""
    result = subprocess.run(
        command, cwd=COPY, capture_output=True, text=True, errors="replace", check=False
    )
    output = result.stdout + result.stderr
    if result.returncode < 0 or "Killed signal" in output:
        raise Broken(f"the build was killed:\n{output}")
    return output if result.returncode != 0 else None


def build(targets: Iterable[str], keep_going: bool = False) -> str | None:
    return complaint_of("ninja", f"-C{BUILD}", f"-j{JOBS}", f"-k{int(not keep_going)}", *targets)


def require(complaint: str | None) -> None:
    if complaint is not None:
        raise Broken(f"the copy does not build:\n{complaint}")


class Workshop:
    def __init__(self, files: Files, faults: Iterable[Fault]) -> None:
        """Gives a switch to each fault that compiles behind one."""
        self.files = files
        self.switches: dict[Fault, Switch] = switches_for(faults, files)
        COPY.mkdir(parents=True, exist_ok=True)
        self.written = read_files(COPY)
        self.write()
        require(complaint_of("cmake", "--preset", "mutate", "--log-level=WARNING"))
        for product in PRODUCTS:
            self.build_switched([product])

    def write(self, fault: Fault | None = None) -> None:
        """Writes only the files that differ, so that the build stays incremental."""
        wanted = switched_files(self.files, self.switches.values())
        if fault is not None:
            wanted[fault.path] = fault.applied_to(self.files[fault.path])
        for path in self.written.keys() - wanted.keys():
            (COPY / path).unlink()
        for path, content in wanted.items():
            if self.written.get(path) != content:
                (COPY / path).parent.mkdir(parents=True, exist_ok=True)
                (COPY / path).write_bytes(content)
                if content.startswith(b"#!"):
                    (COPY / path).chmod(0o755)
        self.written = wanted

    def build_switched(self, targets: list[str]) -> None:
        """Takes out the switches that do not compile."""
        self.write()
        while (complaint := build(targets, keep_going=True)) is not None:
            blamed = to_blame(complaint, self.switches.values())
            if not blamed:
                require(complaint)
            for switch in blamed:
                del self.switches[switch.fault]
            self.write()
