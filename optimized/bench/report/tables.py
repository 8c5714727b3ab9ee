"""The Markdown of each part, from its results."""

import math
from collections.abc import Callable, Iterable, Sequence

from .results import Results, with_range

WIDTHS = (1, 2, 4, 8, 16, 32, 64)
SPACE_FIGURES = ("owned_bits", "resident_bits")

SCHEDULES = {
    "incremental": "`IncrementalMap`",
    "one-round": "`IncrementalMap`, one round",
    "dynamic": "`DynamicMap`",
    "stable": "`StableMap`",
}

PEERS = {
    "incremental": "`IncrementalMap`",
    "stable": "`StableMap`",
    "dynamic": "`DynamicMap`",
    "boost": "`boost::unordered_flat_map`",
    "boost-huge": "Boost, huge pages",
    "absl": "`absl::flat_hash_map`",
    "sparse": "`google::sparse_hash_map`",
    "std": "`std::unordered_map`",
    "bbhash": "BBHash (static)",
    "cmph": "CMPH (static)",
    "array": "bare array",
}

# A keyless figure, its name, and the figure of a peer that it is compared with.
OPERATIONS = (
    ("get_chain_ns", "`get`, dependent", "get_chain_ns"),
    ("get_loop_ns", "`get`, independent", "get_loop_ns"),
    ("get_batch_ns", "`get_batch`", "get_loop_ns"),
    ("insert_ns", "`insert`", "insert_ns"),
    ("insert_batch_ns", "`insert_batch`", "insert_ns"),
)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---"] + ["--:"] * (len(header) - 1)
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def label(workload: str) -> str:
    if not workload.isdigit():
        return workload
    exponent = round(math.log10(int(workload)))
    return f"10^{exponent} keys" if 10**exponent == int(workload) else f"{int(workload):,} keys"


def duration(nanoseconds: float) -> str:
    for unit, size in (("s", 1e9), ("ms", 1e6), ("µs", 1e3)):
        if nanoseconds >= size:
            return f"{nanoseconds / size:.1f} {unit}"
    return f"{nanoseconds:.0f} ns"


def each_workload(write: Callable[[Results, str], str]) -> Callable[[Results], str]:
    return lambda results: "\n\n".join(write(results, name) for name in results.workloads)


def by_workload(
    subject: str, columns: Sequence[tuple[str, str, Callable[[float], str]]]
) -> Callable[[Results], str]:
    """A row for each workload. A column is its title, its figure and its format."""
    return lambda results: table(
        ["", *(title for title, _, _ in columns)],
        (
            [label(name), *(show(results.median(name, subject, key)) for _, key, show in columns)]
            for name in results.workloads
        ),
    )


@each_workload
def space(results: Results, workload: str) -> str:
    def bits(subject: str) -> str:
        owned, resident = (results.median(workload, subject, figure) for figure in SPACE_FIGURES)
        return f"{owned:.2f} ({resident:.1f})"

    widths = table(
        [label(workload), *(f"v = {v}" for v in WIDTHS)],
        ([name, *(bits(f"{key}/{v}") for v in WIDTHS)] for key, name in SCHEDULES.items()),
    )
    checks = table(
        ["v = 32", "`check_bits` = 8", "`check_bits` = 16"],
        [[SCHEDULES["incremental"], bits("check-bits/8"), bits("check-bits/16")]],
    )
    return f"{widths}\n\n{checks}"


def time(results: Results) -> str:
    """A table for each operation of Boost's. The batch calls are rows beside the plain loops."""

    def row(title: str, subject: str, figure: str, boosts: str) -> list[str]:
        cells = (
            results.ratio(workload, (subject, figure), ("boost", boosts))
            if results.has(workload, subject, figure)
            else ""
            for workload in results.workloads
        )
        return [title, *cells]

    def one_table(title: str, figure: str, batch: tuple[str, str] | None = None) -> str:
        times = (with_range(results.each(name, "boost", figure), 0) for name in results.workloads)
        rows = [[f"{PEERS['boost']}, in ns", *times]]
        for subject, name in PEERS.items():
            if subject != "boost":
                rows.append(row(name, subject, figure, figure))
            if batch and subject in SCHEDULES:
                rows.append(row(f"{name}, `{batch[0]}`", subject, batch[1], figure))
        return table([title, *map(label, results.workloads)], rows)

    return "\n\n".join(
        [
            one_table("Dependent `get`", "get_chain_ns"),
            one_table("Independent `get`", "get_loop_ns", ("get_batch", "get_batch_ns")),
            one_table("`insert`", "insert_ns", ("insert_batch", "insert_batch_ns")),
        ]
    )


def peers(results: Results) -> str:
    def bits(workload: str, subject: str) -> str:
        owned, resident = (results.median(workload, subject, figure) for figure in SPACE_FIGURES)
        return f"{owned:z.1f} ({resident:z.1f})"

    return table(
        ["", *map(label, results.workloads)],
        (
            [name, *(bits(workload, subject) for workload in results.workloads)]
            for subject, name in PEERS.items()
            if subject not in ("boost-huge", "array")  # these are there for their times
        ),
    )


def peers_and_time(results: Results) -> str:
    return f"{peers(results)}\n\n{time(results)}"


@each_workload
def variants(results: Results, workload: str) -> str:
    def ratio(subject: str, base: str, figure: str) -> str:
        return results.ratio(workload, (subject, figure), (base, figure))

    comparisons = (
        ("v = 13 against v = 16", "13", "16"),
        ("v = 27 against v = 32", "27", "32"),
        ("portable kernels against the default", "portable", "32"),
        ("one round against the planned rounds", "one-round", "32"),
    )
    return table(
        [label(workload), *(name for _, name, _ in OPERATIONS)],
        (
            [title, *(ratio(subject, base, figure) for figure, _, _ in OPERATIONS)]
            for title, subject, base in comparisons
        ),
    )


@each_workload
def churn(results: Results, workload: str) -> str:
    generations = range(1, int(results.median(workload, "dynamic", "generations")) + 1)
    bits, ours, theirs = (
        [results.median(workload, "dynamic", f"{figure}_{g}") for g in generations]
        for figure in ("owned_bits", "pair_ns", "boost_ns")
    )
    return table(
        [f"{label(workload)}, {len(generations)} generations", ""],
        [
            ["Bits a key above the values", with_range(bits)],
            ["`erase` and `insert` in Boost, ns", with_range(theirs, 0)],
            ["The same in keyless, times Boost", with_range([a / b for a, b in zip(ours, theirs)])],
        ],
    )


two_places: Callable[[float], str] = "{:.2f}".format


@each_workload
def threads(results: Results, workload: str) -> str:
    speed_up = with_range(results.each(workload, "incremental", "speed_up"))
    return table(["", "Speed-up on two threads"], [[label(workload), speed_up]])


def pauses(results: Results) -> str:
    figures = {"median_ns": "Median", "p99_ns": "p99", "p999_ns": "p99.9", "max_ns": "Maximum"}
    return table(
        ["", *figures.values()],
        (
            [
                f"{name}, {label(workload)}",
                *(duration(results.median(workload, subject, key)) for key in figures),
            ]
            for subject, name in (("incremental", "`IncrementalMap`"), ("growing", "`GrowingMap`"))
            for workload in results.workloads
        ),
    )


billion = by_workload(
    "incremental",
    [
        ("Bits a key above the values", "owned_bits", two_places),
        ("The same, resident", "resident_bits", two_places),
        ("`insert_batch`, a key", "insert_batch_ns", duration),
        ("`get_batch`, a key", "get_batch_ns", duration),
    ],
)

file = by_workload(
    "incremental",
    [
        ("File, bytes", "file_bytes", "{:,.0f}".format),
        ("`save`", "save_ns", duration),
        ("`load`", "load_ns", duration),
        ("First lookup, median", "first_lookup_median_ns", duration),
        ("First lookup, maximum", "first_lookup_max_ns", duration),
    ],
)
