"""Tests the tests: puts faults into a copy of the project, and looks for a check that fails.
`./run mutate` calls this. Listing the planted faults needs no package beyond Python's own."""

import argparse
import sys

from mutation.fault import ROOT, Broken, Fault, Files, read_files
from mutation.planted import planted_faults


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="./run mutate", description="Reports which check catches each fault."
    )
    add = parser.add_argument
    add(
        "words",
        nargs="*",
        metavar="TEXT",
        help="part of a planted fault's name or file, or a drawn fault's name",
    )
    add("--random", type=int, metavar="N", help="draw N faults, in place of the planted ones")
    add("--seed", type=int, metavar="S", help="which faults --random draws (default 1)")
    add("--slow", action="store_true", help="include the planted faults that need ./run slow")
    add("--resume", action="store_true", help="keep the last run's verdicts, if no file changed")
    add("--list", action="store_true", help="only check that the faults apply, and list them")
    options = parser.parse_args()
    if options.random is None and options.seed is not None:
        parser.error("--seed needs --random")
    if options.random is not None and (options.random < 1 or options.words or options.slow):
        parser.error("--random needs a count of at least 1, and takes no TEXT and no --slow")
    return options


def chosen_faults(words: list[str], files: Files) -> list[Fault]:
    faults = [
        fault
        for fault in planted_faults(files)
        if any(word in f"{fault.name} {fault.detail}" for word in words or [""])
    ]
    if drawn := [word for word in words if word.count(":") == 3]:
        from mutation.sites import fault_named

        faults += [fault_named(name, files) for name in dict.fromkeys(drawn)]
    if not faults:
        raise Broken("no fault matches")
    return faults


def run_chosen(options: argparse.Namespace, files: Files) -> bool:
    faults = chosen_faults(options.words, files)
    if options.list:
        print(*faults, sep="\n")
        return True
    from mutation.scores import score_chosen

    wanted = [fault for fault in faults if options.slow or not fault.slow]
    if len(wanted) < len(faults):
        print(f"{len(faults) - len(wanted)} faults are left out, for they need --slow.")
    if not wanted:
        raise Broken("no other fault matches")
    return score_chosen(files, wanted, options.resume)


def run_drawn(options: argparse.Namespace, files: Files) -> bool:
    from mutation.draw import draws, shares_of
    from mutation.scores import score_drawn

    shares = shares_of(options.random)
    seed = 1 if options.seed is None else options.seed
    drawn = {area: draws(area, seed, files) for area in shares}
    if options.list:
        print(*(fault for area in shares for fault in drawn[area][: shares[area]]), sep="\n")
        return True
    return score_drawn(files, drawn, shares, options.resume)


def main() -> int:
    options = parse_options()
    try:
        run = run_chosen if options.random is None else run_drawn
        return 0 if run(options, read_files(ROOT)) else 1
    except Broken as error:
        print(error, file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
