"""Tests the tests: puts each fault of faults/ into a copy of the library, and looks for a check
that fails. `./run mutate` calls this."""

import argparse
import collections
import dataclasses
import os
import pathlib
import re
import resource
import signal
import subprocess
import sys
import tomllib

HERE = pathlib.Path(__file__).resolve().parent
ROOT = HERE.parent.parent
COPY = ROOT / "build/mutate"
BUILD = COPY / "build/mutate"


class Broken(Exception):
    """The run itself cannot be trusted."""


@dataclasses.dataclass(frozen=True)
class Fault:
    name: str
    file: str  # relative to optimized/src
    old: str
    new: str
    equivalent: str = ""  # why it changes nothing; then no check may fail
    slow: bool = False  # only `./run slow` catches it

    def source(self, root: pathlib.Path) -> pathlib.Path:
        return root / "optimized/src" / self.file

    def complaint(self) -> str | None:
        source = self.source(ROOT)
        count = source.read_text().count(self.old) if source.exists() else 0
        if count == 1 and self.old != self.new:
            return None
        return f"'{self.name}' no longer applies: {self.file} has its text {count} times"


def read_faults() -> list[Fault]:
    return [
        Fault(name, **fields)
        for path in sorted((HERE / "faults").glob("*.toml"))
        for name, fields in tomllib.loads(path.read_text()).items()
    ]


def checks(file: str = "") -> list[list[str]]:
    """The commands, with those first that catch most for their cost, for a fault in `file`."""
    folders = {test.parent.name for test in ROOT.glob("optimized/tests/*/*_test.cpp")}
    folders.discard("scale")  # too slow without optimisation
    programs = ["allocation_test", *sorted(f"{name}_test" for name in folders), "differential_test"]
    commands = [["keyless-diff", "--operations", "200000"], *([name] for name in programs)]
    if re.search(r"^file/|^segments/|check|segment_file", file):  # the model makes no bad files
        commands.sort(key=lambda command: command != ["file_test"])
    return commands


def copy_project() -> None:
    """Writes only the files that differ, so that the copy's build stays incremental."""

    def files_of(root: pathlib.Path) -> set[pathlib.Path]:
        tops = [top for top in root.iterdir() if top.name != "build" and top.name[0] != "."]
        paths = [path for top in tops for path in (top.rglob("*") if top.is_dir() else [top])]
        return {path.relative_to(root) for path in paths if path.is_file()}

    COPY.mkdir(parents=True, exist_ok=True)
    wanted = files_of(ROOT)
    for name in files_of(COPY) - wanted:
        (COPY / name).unlink()
    for name in wanted:
        content = (ROOT / name).read_bytes()
        if not (COPY / name).exists() or (COPY / name).read_bytes() != content:
            (COPY / name).parent.mkdir(parents=True, exist_ok=True)
            (COPY / name).write_bytes(content)


def cmake(*arguments: str) -> None:
    result = subprocess.run(
        ["cmake", *arguments], cwd=COPY, capture_output=True, text=True, check=False
    )
    if result.returncode != 0:
        raise Broken(f"the copy does not build:\n{result.stdout}{result.stderr}")


def limit_resources() -> None:
    """A fault may loop, deadlock or allocate for ever."""
    resource.setrlimit(resource.RLIMIT_CPU, (900, 910))
    signal.alarm(3600)
    resource.setrlimit(resource.RLIMIT_DATA, (8 << 30, 8 << 30))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def failure_of(check: list[str], jobs: int) -> str | None:
    """Builds and runs a check, as far as its first failure."""
    cmake("--build", str(BUILD), "--parallel", str(jobs), "--target", check[0])
    test = ""
    with subprocess.Popen(
        [BUILD / "bin" / check[0], *check[1:]],
        cwd=BUILD,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        errors="replace",
        preexec_fn=limit_resources,  # noqa: PLW1509 (this program has no threads)
    ) as child:
        assert child.stdout is not None
        for line in child.stdout:
            if line.startswith("[ RUN      ]"):
                test = line.split()[-1]
            elif line.endswith("the run died: Killed\n"):
                child.kill()
                raise Broken(f"the worker of {check[0]} was killed")
            elif line.startswith(("MISMATCH", "[  FAILED  ]")):
                child.kill()
                return test or line.split(": ", 1)[-1].strip()
        status = child.wait()
    if status == 0:
        return None
    if status in (2, -signal.SIGKILL):
        raise Broken(f"{check[0]} could not run, or was killed (status {status})")
    return f"{test}: {signal.strsignal(-status) if status < 0 else f'status {status}'}"


def catcher_of(fault: Fault, jobs: int) -> tuple[str, str] | None:
    source = fault.source(COPY)
    original = source.read_text()
    source.write_text(original.replace(fault.old, fault.new))
    try:
        for check in checks(fault.file):
            if (failure := failure_of(check, jobs)) is not None:
                return check[0], failure
    except Broken as error:
        raise Broken(f"with the fault '{fault.name}', {error}") from error
    finally:
        source.write_text(original)
    return None


def hunt(faults: list[Fault], jobs: int) -> bool:
    copy_project()
    cmake("--preset", "mutate")
    print("Building the copy, and running every check without a fault.", flush=True)
    for check in checks():
        if (failure := failure_of(check, jobs)) is not None:
            raise Broken(f"{check[0]} fails without a fault: {failure}")

    caught: collections.Counter[str] = collections.Counter()
    equivalent = 0
    for fault in sorted(faults, key=lambda fault: fault.file):
        catcher = catcher_of(fault, jobs)
        verdict = ": ".join(catcher) if catcher else "SURVIVES"
        if fault.equivalent and catcher:
            verdict = f"IS NOT EQUIVALENT, as it claims to be: {verdict}"
        elif fault.equivalent:
            verdict = f"equivalent: {fault.equivalent}"
            equivalent += 1
        elif catcher:
            caught[catcher[0]] += 1
        print(f"{fault.name} ({fault.file})\n    {verdict}", flush=True)
    shares = ", ".join(f"{count} by {check}" for check, count in caught.most_common())
    print(f"{caught.total()} of {len(faults)} faults caught" + (f": {shares}" if shares else ""))
    if equivalent:
        print(f"{equivalent} more equivalent to the code")
    return caught.total() + equivalent == len(faults)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="./run mutate", description="Reports which check catches each fault."
    )
    parser.add_argument("--list", action="store_true", help="only check that the faults apply")
    parser.add_argument("words", nargs="*", metavar="TEXT", help="part of a fault's name or file")
    options = parser.parse_args()
    faults = [
        fault
        for fault in read_faults()
        if any(word in f"{fault.name} {fault.file}" for word in options.words or [""])
    ]
    try:
        if not faults:
            raise Broken("no fault matches")
        if complaints := [text for fault in faults if (text := fault.complaint())]:
            raise Broken("\n".join([*complaints, f"Bring them up to date in {HERE / 'faults'}."]))
        if options.list:
            print(*(f"{fault.name} ({fault.file})" for fault in faults), sep="\n")
            return 0
        return 0 if hunt(faults, len(os.sched_getaffinity(0))) else 1
    except Broken as error:
        print(error, file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
