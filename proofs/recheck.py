"""Asks cvc5 the questions that `keyless-prove --smt2` wrote. `./run recheck` calls this."""

import argparse
import collections
import concurrent.futures
import os
import pathlib
import re
import subprocess
import sys


def verdict(path: pathlib.Path, seconds: float) -> str:
    """'agrees', 'undecided', or what went wrong."""
    text = path.read_text()
    status = re.search(r"\(set-info :status (\w+)\)", text)
    if status is None:
        return "states no answer"
    # Without the stated answer, so that cvc5 gives its own instead of aborting on a different one.
    question = text.replace(status[0], "")
    command = ["cvc5", "--lang=smt2"]
    if "(set-logic QF_BV)" in question:
        command.append("--bitblast=eager")
    try:
        run = subprocess.run(
            command, input=question, capture_output=True, text=True, timeout=seconds, check=False
        )
    except subprocess.TimeoutExpired:
        return "undecided"
    answer = run.stdout.strip()
    if answer == "unknown":
        return "undecided"
    return "agrees" if answer == status[1] else f"DISAGREES: {answer or run.stderr.strip()}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run recheck", description=__doc__)
    parser.add_argument("folder", type=pathlib.Path, help=argparse.SUPPRESS)
    parser.add_argument(
        "--time", type=float, default=10, metavar="SECONDS", help="for each question (default 10)"
    )
    options = parser.parse_args()
    paths = sorted(options.folder.rglob("*.smt2"))
    if not paths:
        parser.error(f"{options.folder} holds no .smt2 file")
    counts: collections.Counter[str] = collections.Counter()
    with concurrent.futures.ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for path, found in zip(paths, pool.map(lambda p: verdict(p, options.time), paths)):
            counts[found] += 1
            if found != "agrees":
                print(f"{path.relative_to(options.folder)}: {found}", flush=True)
    wrong = len(paths) - counts["agrees"] - counts["undecided"]
    print(
        f"Of {len(paths)} questions, cvc5 agrees on {counts['agrees']}, "
        f"leaves {counts['undecided']} undecided, and disagrees on {wrong}."
    )
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
