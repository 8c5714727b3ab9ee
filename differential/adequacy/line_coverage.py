"""Runs test programs, and reports the lines and branches of the library that they reach.
`./run coverage` builds them and calls this, with their names.

A template's line or branch counts once, and is covered if any instantiation covers it."""

import collections
import json
import os
import pathlib
import shutil
import subprocess
import sys

BUILD = pathlib.Path("build/coverage").resolve()
PROFILE = BUILD / "all.profdata"
LIBRARY = pathlib.Path("optimized").resolve()
LEAST_PERCENT = {"lines": 95, "branches": 90}

# By file, whether each line, or each way out of each condition, was taken.
Covered = dict[str, dict[tuple[int, ...], bool]]


def run_tests(programs: list[pathlib.Path]) -> None:
    profiles = BUILD / "profiles"
    shutil.rmtree(profiles, ignore_errors=True)
    environment = {**os.environ, "LLVM_PROFILE_FILE": str(profiles / "%m.profraw")}
    for program in programs:
        subprocess.run([program, "--gtest_brief=1"], cwd=BUILD, env=environment, check=True)
    subprocess.run(["llvm-profdata", "merge", "-o", PROFILE, *profiles.iterdir()], check=True)


def llvm_cov(programs: list[pathlib.Path], *arguments: str) -> str:
    objects = [programs[0], *(f"-object={program}" for program in programs[1:])]
    sources = [LIBRARY / "src", LIBRARY / "include"]
    command = ["llvm-cov", *arguments, f"-instr-profile={PROFILE}", *map(str, objects + sources)]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def lines_of(programs: list[pathlib.Path]) -> Covered:
    covered: Covered = collections.defaultdict(dict)
    file = ""
    for record in llvm_cov(programs, "export", "-format=lcov", "-skip-functions").splitlines():
        kind, _, fields = record.partition(":")
        if kind == "SF":
            file = fields
        elif kind == "DA":
            line, count = map(int, fields.split(","))
            covered[file][(line,)] = count > 0
    return covered


def branches_of(programs: list[pathlib.Path]) -> Covered:
    covered: Covered = collections.defaultdict(dict)
    for file in json.loads(llvm_cov(programs, "export", "-skip-functions"))["data"][0]["files"]:
        ways = covered[file["filename"]]
        for branch in file["branches"]:
            for way, count in enumerate(branch[4:6]):
                place = (*branch[:4], way)
                ways[place] = ways.get(place, False) or count > 0
    return covered


def tally(covered: Covered, prefix: pathlib.Path) -> tuple[int, int]:
    files = [places for file, places in covered.items() if pathlib.Path(file).is_relative_to(prefix)]
    return sum(sum(places.values()) for places in files), sum(map(len, files))


def main() -> int:
    programs = [BUILD / "bin" / name for name in sys.argv[1:]]
    try:
        run_tests(programs)
        kinds = {"lines": lines_of(programs), "branches": branches_of(programs)}
        page = BUILD / "html"
        llvm_cov(programs, "show", "-format=html", "-show-instantiations=false", f"-o={page}")
    except subprocess.CalledProcessError as error:
        print(f"{error.cmd[0]} failed, so there is no report", file=sys.stderr)
        return 1

    print(f"{'':24}" + "".join(f"{kind:>22}" for kind in kinds))
    parts = sorted(folder for folder in (LIBRARY / "src").iterdir() if folder.is_dir())
    for part in [*parts, LIBRARY]:
        counts = [tally(covered, part) for covered in kinds.values()]
        cells = [f"{hit} of {total}  {hit / max(total, 1):6.1%}" for hit, total in counts]
        name = "the whole library" if part == LIBRARY else f"src/{part.name}"
        print(f"{name:24}" + "".join(f"{cell:>22}" for cell in cells))

    missed = sorted(
        (file, place[0], kind)
        for kind, covered in kinds.items()
        for file, places in covered.items()
        for place, taken in places.items()
        if not taken
    )
    listing = BUILD / "missed.txt"
    listing.write_text("".join(f"{file}:{line}: {kind}\n" for file, line, kind in missed))
    print(f"What is missed: {listing}\nThe annotated source: file://{page}/index.html")

    status = 0
    for kind, least in LEAST_PERCENT.items():
        hit, total = tally(kinds[kind], LIBRARY)
        if total == 0 or 100 * hit < least * total:
            print(f"FAILED: less than {least}% of the {kind} are covered")
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
