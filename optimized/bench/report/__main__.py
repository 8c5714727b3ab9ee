"""`./run bench`: measures, prints each part's tables, and rewrites them in docs/benchmarks.md."""

import argparse
import sys
import time
from pathlib import Path

from .parts import PARTS
from .results import Results
from .tables import label

ROOT = Path(__file__).resolve().parents[3]
BUILD = ROOT / "build" / "bench"
PAGE = ROOT / "docs" / "benchmarks.md"
DATA_SETS = ("words", "31-mers")


def count(text: str) -> int:
    """A positive number, such as 250000 or 1e7."""
    number = float(text)
    if not (1 <= number < 1e12 and number.is_integer()):
        raise ValueError(text)
    return int(number)


def workload_list(text: str) -> list[str]:
    return [name if name in DATA_SETS else str(count(name)) for name in text.split(",")]


def parse_arguments() -> argparse.Namespace:
    parts = "".join(
        f"\n  {name:16}{part.summary}{' (only when named)' if part.on_demand else ''}"
        for name, part in PARTS.items()
    )
    parser = argparse.ArgumentParser(
        prog="./run bench",
        description="Runs the benchmarks, and rewrites their tables in docs/benchmarks.md.",
        epilog=f"parts:{parts}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument(
        "--keys",
        type=workload_list,
        help="other workloads, such as 1e6,words,31-mers; the docs are then left alone",
    )
    parser.add_argument("--repetitions", type=count, help="of every benchmark")
    parser.add_argument(
        "--reuse", action="store_true", help="measure only what has no saved results"
    )
    arguments = parser.parse_intermixed_args()
    arguments.parts = arguments.parts or [name for name in PARTS if not PARTS[name].on_demand]
    for name in arguments.parts:
        if name not in PARTS:
            parser.error(f"there is no part '{name}'; choose from {', '.join(PARTS)}")
        if not PARTS[name].any_keys and set(arguments.keys or ()) & set(DATA_SETS):
            parser.error(f"the part '{name}' takes only numbers of keys")
    return arguments


def run_part(name: str, arguments: argparse.Namespace) -> Results:
    part = PARTS[name]
    usual = {str(workload): times for workload, times in part.repetitions.items()}
    results = Results()
    for workload in arguments.keys or usual:
        output = BUILD / "results" / f"{name}-{workload}.json"
        if not (arguments.reuse and output.exists()):
            repetitions = arguments.repetitions or usual.get(workload, 3)
            print(f"{name}, {label(workload)}: ", end="", file=sys.stderr, flush=True)
            start = time.monotonic()
            program = BUILD / "bin" / "keyless-bench"
            prefix = part.benchmarks or name
            if workload in part.subjects:
                prefix += f"/({part.subjects[workload]})"
            part.measure(program, prefix, workload, repetitions, output)
            print(f"{time.monotonic() - start:.0f} s", file=sys.stderr)
        results.read(workload, output)
    return results


def rewrite_between_markers(name: str, text: str) -> None:
    begin, end = f"<!-- begin {name} -->\n", f"<!-- end {name} -->\n"
    before, _, rest = PAGE.read_text().partition(begin)
    _, found, after = rest.partition(end)
    if not found:
        sys.exit(f"{PAGE} lacks the markers of the part '{name}'")
    PAGE.write_text(f"{before}{begin}\n{text}\n{end}{after}")


def main() -> None:
    arguments = parse_arguments()
    (BUILD / "results").mkdir(parents=True, exist_ok=True)
    figures = BUILD / "results" if arguments.keys else PAGE.parent / "figures"
    figures.mkdir(exist_ok=True)
    for name in arguments.parts:
        part = PARTS[name]
        results = run_part(name, arguments)
        text = f"{part.table(results)}\n\n`./run bench {name}` on {results.machine}.\n"
        print(f"\n{text}", flush=True)
        if part.plot:
            part.plot(results, figures)
        if part.in_manual and not arguments.keys:
            rewrite_between_markers(name, text)


if __name__ == "__main__":
    main()
