"""The SVG plots, drawn by gnuplot."""

import subprocess
from collections.abc import Sequence
from pathlib import Path

from .results import Results
from .tables import PEERS, SCHEDULES, WIDTHS, label

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7")
GREY = "#777777"

Series = tuple[str, Sequence[Sequence[object]]]  # gnuplot's style, and its rows


def draw(path: Path, settings: Sequence[str], series: Sequence[Series]) -> None:
    lines = [
        'set terminal svg size 760,440 font "sans-serif,13" background "white" noenhanced',
        "set border 3",
        "set tics nomirror",
        'set grid linetype 1 linecolor "#e4e4e4"',
        *settings,
        "plot " + ", ".join(f"'-' {style}" for style, _ in series),
    ]
    for _, rows in series:
        lines += [" ".join(map(str, row)) for row in rows] + ["e"]
    script = "\n".join(lines) + "\n"
    svg = subprocess.run(["gnuplot"], input=script, stdout=subprocess.PIPE, text=True, check=True)
    path.write_text(svg.stdout)


def quoted(name: str) -> str:
    return '"' + name.replace("`", "") + '"'


def phase_transition(results: Results, folder: Path) -> None:
    workload = results.workloads[-1]
    styles = {"incremental": "pt 7", "one-round": "pt 6 ps 1.4", "dynamic": "pt 2 dt 2"}
    draw(
        folder / "phase-transition.svg",
        [
            f'set title "Peak space at {label(workload)}"',
            'set xlabel "Bits in a value (v)"',
            'set ylabel "Bits a key above the values"',
            "set logscale x 2",
            "set xrange [0.85:75]",
            "set yrange [0:*]",
            "set offsets 0, 0, 0.5, 0",
            "set key bottom left Left reverse",
        ],
        [
            (
                f'with linespoints lw 2 {style} lc "{colour}" title {quoted(SCHEDULES[subject])}',
                [(v, results.median(workload, f"{subject}/{v}", "owned_bits")) for v in WIDTHS],
            )
            for (subject, style), colour in zip(styles.items(), COLOURS)
        ],
    )


def space_and_time(results: Results, folder: Path) -> None:
    scatter(results, "get_chain_ns", "Dependent get", folder / "space-and-latency.svg")
    scatter(results, "get_loop_ns", "Independent get", folder / "space-and-throughput.svg")


def scatter(results: Results, figure: str, operation: str, path: Path) -> None:
    """Each table as a point, at 10^7 keys if that workload was run."""
    workload = "10000000" if "10000000" in results.workloads else results.workloads[-1]
    series: list[Series] = []
    hollow_marks = iter((4, 6, 8, 10, 12, 1, 2, 3))
    for index, (subject, name) in enumerate(PEERS.items()):
        point = (
            32 + results.median(workload, subject, "owned_bits"),
            results.median(workload, subject, figure),
        )
        is_keyless = subject in SCHEDULES
        mark = next(hollow_marks) if not is_keyless else 7
        style = f'pt {mark} lc "{COLOURS[index] if is_keyless else GREY}"'
        series.append((f"with points ps 1.2 lw 1.5 {style} title {quoted(name)}", [point]))
    draw(
        path,
        [
            f'set title "{label(workload)}, 32-bit values: lower left is better"',
            'set xlabel "Bits a key, values included"',
            f'set ylabel "{operation}, ns"',
            "set logscale x 2",
            "set xrange [28:512]",
            "set yrange [0:*]",
            "set offsets 0, 0, 5, 0",
            "set key outside right center Left reverse spacing 1.2",
        ],
        series,
    )
