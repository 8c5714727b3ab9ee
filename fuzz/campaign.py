"""Runs the libFuzzer targets. `./run fuzz` builds them and calls this."""

import argparse
import concurrent.futures
import configparser
import dataclasses
import math
import os
import pathlib
import re
import subprocess
import sys

BUILD = pathlib.Path("build/fuzz")
COMMITTED = pathlib.Path("fuzz/corpus")
SETTINGS = pathlib.Path("fuzz/settings")
TARGETS = sorted(path.stem for path in SETTINGS.glob("*.options"))

# The targets watch their own CPU time. libFuzzer's clock is only for deadlocks: a short limit would
# report a busy machine as a hang.
FLAGS = ["-timeout=900", "-report_slow_units=900", "-rss_limit_mb=4096", "-malloc_limit_mb=1024"]
FLAGS += ["-print_funcs=0"]  # naming each newly reached function needs a symbolizer

# An input's whole life fits a small quarantine. A large one spends the time on page faults.
# Recording deep stacks for each allocation is slow too; replaying a finding shows them.
SANITIZER_OPTIONS = {
    "ASAN_OPTIONS": "quarantine_size_mb=16:allocator_release_to_os_interval_ms=-1"
    ":malloc_context_size=2",
    "UBSAN_OPTIONS": "print_stacktrace=1",
}


@dataclasses.dataclass
class Run:
    passed: bool
    log: str
    cpu_seconds: float

    def last(self, pattern: str) -> int:
        found = re.findall(pattern, self.log)
        return int(found[-1]) if found else 0


def program(target: str) -> pathlib.Path:
    return BUILD / "bin" / f"fuzz-{target}"


def folder(kind: str, target: str) -> pathlib.Path:
    path = BUILD / kind / target
    path.mkdir(parents=True, exist_ok=True)
    return path


def libfuzzer(target: str, *arguments: object) -> Run:
    findings = folder("findings", target)
    command = [str(program(target)), *FLAGS, f"-artifact_prefix={findings}/", *map(str, arguments)]
    environment = {**SANITIZER_OPTIONS, **os.environ}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env=environment
    ) as child:
        assert child.stdout is not None
        log = child.stdout.read().decode(errors="replace")
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    return Run(child.returncode == 0, log, usage.ru_utime + usage.ru_stime)


def settings(target: str) -> list[str]:
    """The target's flags and dictionary, from the files that ClusterFuzzLite reads too."""
    options = configparser.ConfigParser()
    options.read(SETTINGS / f"{target}.options")
    flags = [f"-{name}={value}" for name, value in options["libfuzzer"].items()]
    dictionary = SETTINGS / f"{target}.dict"
    return [*flags, f"-dict={dictionary}"] if dictionary.exists() else flags


def corpora(target: str) -> list[pathlib.Path]:
    """libFuzzer adds to the first folder, which is how a campaign resumes."""
    return [folder("corpus", target), COMMITTED / target]


def replay_known(target: str) -> Run:
    """Runs the committed corpus. An earlier campaign's finding stays open until it passes."""
    findings = folder("findings", target)
    if any(findings.iterdir()) and not (again := libfuzzer(target, "-runs=0", findings)).passed:
        return again
    return libfuzzer(target, "-runs=0", COMMITTED / target)


def merge(target: str, others: list[pathlib.Path]) -> Run:
    """Copies those inputs of other campaigns that reach something new. One that fails is a finding."""
    sources = [other / target for other in others if (other / target).is_dir()]
    if not sources:
        return replay_known(target)
    own = folder("corpus", target)
    before = len(list(own.iterdir()))
    run = libfuzzer(target, "-merge=1", *settings(target), own, *sources)
    print(f"{target}: merged {len(list(own.iterdir())) - before:,} new files", flush=True)
    # A merge saves an input that fails among the findings, and goes on.
    return replay_known(target) if run.passed else run


def work(target: str, seconds: float) -> list[Run]:
    """Fuzzes until it has had so much CPU time, or finds something."""
    runs: list[Run] = []
    while all(run.passed for run in runs):
        left = seconds - sum(run.cpu_seconds for run in runs)
        if left <= 0:
            break
        limits = [f"-max_total_time={math.ceil(left)}", *settings(target)]
        runs.append(libfuzzer(target, *limits, "-print_final_stats=1", *corpora(target)))
    return runs


def report_finding(target: str, run: Run) -> None:
    progress = re.compile(r"#\d+\s+(NEW|REDUCE|pulse|INITED|RELOAD)|INFO: |\tNEW_FUNC|stat::")
    print(*(line for line in run.log.splitlines() if not progress.match(line)), sep="\n")
    written = re.search(r"Test unit written to (\S+)", run.log)
    if written is None:
        print(f"{target}: FAILED without saving an input")
        return
    finding = pathlib.Path(written[1])
    if libfuzzer(target, finding).passed:
        print(f"{target}: FAILED, but not again on {finding}; the report above is all there is")
        return
    small = finding.with_name(finding.name + "-minimised")
    limits = ["-minimize_crash=1", "-max_total_time=20", f"-exact_artifact_path={small}"]
    libfuzzer(target, *limits, finding)
    if small.exists() and not libfuzzer(target, small).passed:
        finding = small
    print(f"{target}: FINDING of {finding.stat().st_size} bytes. Replay it with:")
    print(f"  {program(target)} {finding}")
    if target == "model":
        script = finding.with_name(finding.name + ".txt")
        with script.open("w") as out:
            subprocess.run(
                [program(target), finding],
                stdout=out,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "KEYLESS_PRINT_SCRIPT": "1"},
                check=False,
            )
        print(f"  keyless-diff --replay {script}  # ./run test builds it in build/test/bin")
    print(f"Once it is fixed, copy the input to {COMMITTED / target}/.")


def report(target: str, replay: Run, runs: list[Run]) -> bool:
    for run in [replay, *runs]:
        if not run.passed:
            report_finding(target, run)
            return False
    edges = [run.last(r"cov: (\d+)") for run in [replay, *runs]]
    inputs = sum(run.last(r"number_of_executed_units: (\d+)") for run in runs)
    files = sum(len(list(corpus.iterdir())) for corpus in corpora(target))
    operations = sum(run.last(r"stat::operations: (\d+)") for run in runs)
    print(
        f"{target}: no finding in {inputs:,} inputs and {sum(r.cpu_seconds for r in runs):.0f} s; "
        f"{max(edges):,} edges covered ({edges[0]:,} by the committed corpus); {files:,} files"
        + (f"; {operations:,} operations" if operations else ""),
        flush=True,
    )
    return True


def whole_number(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number")
    return int(text)


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="./run fuzz",
        description="Replays earlier findings and the committed corpus, "
        f"then fuzzes on from {BUILD}/corpus.",
    )
    parser.add_argument(
        "--time",
        type=whole_number,
        default=60,
        metavar="SECONDS",
        help="CPU time for each target; 0 only replays (default 60)",
    )
    parser.add_argument(
        "--jobs",
        type=whole_number,
        default=len(os.sched_getaffinity(0)),
        metavar="N",
        help="processes at a time (default: one for each CPU)",
    )
    parser.add_argument(
        "--merge",
        type=lambda text: pathlib.Path(os.environ.get("CALLER_FOLDER", "."), text),
        action="append",
        default=[],
        metavar="DIR",
        help=f"first take what is new in another machine's {BUILD}/corpus; may be repeated",
    )
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    options = parser.parse_intermixed_args()
    if options.jobs == 0:
        parser.error("--jobs must be at least 1")
    for target in options.targets:
        if target not in TARGETS:
            parser.error(f"no target is named '{target}'; choose from {', '.join(TARGETS)}")
    for other in options.merge:
        if not any((other / target).is_dir() for target in TARGETS):
            parser.error(f"--merge: {other} has no folder that is named after a target")
    targets = list(dict.fromkeys(options.targets or TARGETS))

    # Spare jobs share a target's time and its corpus.
    workers = max(options.jobs // len(targets), 1)
    pool = concurrent.futures.ThreadPoolExecutor(options.jobs)
    try:
        replays = list(pool.map(lambda target: merge(target, options.merge), targets))
        started = [
            [pool.submit(work, t, options.time / workers) for _ in range(workers) if replay.passed]
            for t, replay in zip(targets, replays)
        ]
        passed = [
            report(target, replay, [run for job in jobs for run in job.result()])
            for target, replay, jobs in zip(targets, replays, started)
        ]
    except KeyboardInterrupt:
        print("Interrupted. The next campaign resumes from here.", file=sys.stderr)
        return 130
    finally:
        pool.shutdown(cancel_futures=True)
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
