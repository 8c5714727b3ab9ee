"""What `./run bench` measures: each part's workloads, and what it writes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from . import command, growth, plots, python_package, tables
from .results import Results, measure


@dataclass(frozen=True)
class Part:
    summary: str
    repetitions: dict[int | str, int]  # by workload
    table: Callable[[Results], str]
    plot: Callable[[Results, Path], None] | None = None
    on_demand: bool = False
    benchmarks: str | None = None  # their prefix, where it is not the part's name
    subjects: dict[str, str] = field(default_factory=dict)  # where a workload has only some
    in_manual: bool = True
    any_keys: bool = False  # whether it takes the word list and the 31-mers too
    measure: Callable[[Path, str, str, int, Path], None] = measure


PARTS = {
    "space": Part(
        "bits a key by value width, for every map",
        {10**7: 1},
        tables.space,
        plots.phase_transition,
        any_keys=True,
    ),
    "peers": Part(
        "bits a key beside hash maps and perfect hashing",
        {10**3: 1, 10**4: 1, 10**5: 1, 10**6: 1, "words": 1, "31-mers": 1},
        tables.peers,
        any_keys=True,
    ),
    "time": Part(
        "the times of all maps and peers, against Boost",
        {10**5: 5, 10**6: 5, 10**7: 3, 10**8: 3, "words": 5, "31-mers": 3},
        tables.time,
        plots.space_and_time,
        benchmarks="peers",
        subjects={str(10**8): "incremental|boost|boost-huge"},
        any_keys=True,
    ),
    "variants": Part(
        "odd widths, portable kernels, one round", {10**7: 3}, tables.variants, any_keys=True
    ),
    "threads": Part("insert_batch on two threads", {10**7: 5}, tables.threads, any_keys=True),
    "pauses": Part("the time of single inserts", {10**6: 3, 10**7: 3, 10**8: 1}, tables.pauses),
    "churn": Part("DynamicMap under erases and inserts", {10**7: 1}, tables.churn),
    "growth": Part(
        "the memory of a GrowingMap as it grows and shrinks",
        {10**5: 1, 10**6: 1, 10**7: 1, 10**8: 1},
        growth.space,
        growth.plot,
    ),
    "growth-time": Part(
        "GrowingMap against Boost and DynamicMap", {10**7: 5, 10**8: 2}, growth.time, any_keys=True
    ),
    "more-room": Part("shrinking with headroom, and reserve", {10**7: 1}, growth.more_room),
    "command": Part(
        "the keyless command against cut", {10**7: 5}, command.ratios, measure=command.measure
    ),
    "python": Part(
        "the Python package against dict, pandas and static maps",
        {10**7: 3},
        tables.each_workload(python_package.tables),
        on_demand=True,
        measure=python_package.measure,
    ),
    "dask": Part(
        "2 x 10^8 rows of Parquet to a map, on one and two Dask workers",
        {2 * 10**8: 1},
        tables.each_workload(python_package.dask_table),
        on_demand=True,
        measure=python_package.measure,
    ),
    "peers-large": Part(
        "all maps and peers at 10^8 keys",
        {10**8: 1},
        tables.peers_and_time,
        on_demand=True,
        in_manual=False,
        benchmarks="peers",
    ),
    "billion": Part("10^9 keys at v = 8", {10**9: 1}, tables.billion, on_demand=True),
    "growth-billion": Part(
        "a GrowingMap of 10^9 keys, shrunk", {10**9: 1}, growth.space, on_demand=True
    ),
    "view": Part(
        "one lookup in a 1 GB file",
        {125_000_000: 1},
        tables.file,
        on_demand=True,
        benchmarks="file",
    ),
    "large-file": Part(
        "a file above 4 GiB, saved, loaded and viewed",
        {540_000_000: 1},
        tables.file,
        on_demand=True,
        benchmarks="file",
    ),
}
