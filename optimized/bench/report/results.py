"""Running the benchmark program, and reading what it measured."""

import json
import platform
import re
import statistics
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

Figures = dict[str, float]


def with_range(values: list[float], digits: int = 2) -> str:
    """The median, and in brackets the least and the most."""
    median, least, most = (f"{pick(values):.{digits}f}" for pick in (statistics.median, min, max))
    return median if least == most else f"{median} ({least}-{most})"


@dataclass
class Results:
    """The figures of one part: for each workload and subject, one set a repetition."""

    runs: dict[str, dict[str, list[Figures]]] = field(default_factory=dict)
    machine: str = ""

    @property
    def workloads(self) -> list[str]:
        return list(self.runs)

    def has(self, workload: str, subject: str, figure: str) -> bool:
        return subject in self.runs[workload] and figure in self.runs[workload][subject][0]

    def median(self, workload: str, subject: str, figure: str) -> float:
        return statistics.median(self.each(workload, subject, figure))

    def each(self, workload: str, subject: str, figure: str) -> list[float]:
        return [run[figure] for run in self.runs[workload][subject]]

    def ratio(self, workload: str, ours: tuple[str, str], theirs: tuple[str, str]) -> str:
        """Two times, each a subject and a figure, divided repetition by repetition."""
        pairs = zip(self.each(workload, *ours), self.each(workload, *theirs), strict=True)
        return with_range([a / b for a, b in pairs])

    def read(self, workload: str, path: Path) -> None:
        """Adds a JSON file of Google Benchmark."""
        document = json.loads(path.read_text())
        self.machine = document["context"]["machine"]
        subjects = self.runs.setdefault(workload, {})
        for run in document["benchmarks"]:
            if run["run_type"] == "iteration":
                subject = run["name"].removesuffix("/iterations:1").split("/", 1)[1]
                subjects.setdefault(subject, []).append(run)


def first_match(pattern: str, path: str) -> str:
    text = Path(path).read_text() if Path(path).exists() else ""
    match = re.search(pattern, text, re.MULTILINE)
    return match[1] if match else "unknown"


def describe_machine(context: dict[str, object]) -> str:
    name, family = (
        first_match(rf"^{key}\s*: (.*)$", "/proc/cpuinfo") for key in ("model name", "cpu family")
    )
    cache = first_match(r"(\w+)", "/sys/devices/system/cpu/cpu0/cache/index3/size")
    huge_pages = first_match(r"\[(\w+)\]", "/sys/kernel/mm/transparent_hugepage/enabled")
    return (
        f"{name} ({platform.machine()}, family {family}, {context['num_cpus']} cores, L3 {cache}), "
        f"{context['compiler']}, {context['kernels']} kernels, huge pages on `{huge_pages}`"
    )


def measure(
    program: Path | list[str], prefix: str, workload: str, repetitions: int, output: Path
) -> None:
    """Runs the benchmarks whose names start with `prefix`, in a random interleaving."""
    partial = output.with_suffix(".partial")
    command = [
        *(program if isinstance(program, list) else [str(program)]),
        workload,
        f"--benchmark_filter=^{prefix}/",
        f"--benchmark_repetitions={repetitions}",
        "--benchmark_enable_random_interleaving=true",
        f"--benchmark_out={partial}",
    ]
    run = subprocess.run(command, cwd=output.parent, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        sys.exit(f"{run.stderr}{' '.join(command)} ended with status {run.returncode}")
    document = json.loads(partial.read_text())
    document["context"]["machine"] = describe_machine(document["context"])
    output.write_text(json.dumps(document, indent=1))
    partial.unlink()
