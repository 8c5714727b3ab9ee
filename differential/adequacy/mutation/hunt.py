"""Looks for the first check that each fault fails."""

import concurrent.futures
import dataclasses
import pathlib
import tempfile
import threading
from collections.abc import Iterator

from mutation import sandbox
from mutation.checks import SLOW_TIER, Check, all_checks, checks_for
from mutation.fault import Broken, Fault, Files
from mutation.journal import Journal
from mutation.switches import COUNT
from mutation.workshop import BUILD, COPY, JOBS, Workshop, build


@dataclasses.dataclass(frozen=True)
class Verdict:
    compiles: bool = True
    check: str = ""  # that caught it
    detail: str = ""


@dataclasses.dataclass(frozen=True)
class Baseline:
    """A check's run without a fault."""

    seconds: float
    reached: list[int]  # the switches that it passed


def run(
    check: Check, seconds: float, environment: dict[str, str], writable: pathlib.Path | None = None
) -> sandbox.Outcome:
    words = ["env", *check.environment, *check.command]
    command = sandbox.confined(words, 20 if check == SLOW_TIER else 8, COPY, writable)
    return sandbox.run(command, environment, seconds)


class Hunt:
    def __init__(self, files: Files, faults: list[Fault], resume: bool) -> None:
        """Builds `faults` in. Others can be judged too, at the cost of a rebuild each."""
        self.journal = Journal(files, resume)
        self.workshop = Workshop(files, faults)
        self.checks = all_checks()
        self.locks = {check: threading.Lock() for check in self.checks}
        self.prepare(faults)
        self.numbers = sorted(switch.number for switch in self.workshop.switches.values())

    def prepare(self, faults: list[Fault]) -> None:
        checks = {check for fault in faults for check in checks_for(fault, self.checks)}
        if checks:
            self.workshop.build_switched(sorted({t for check in checks for t in check.targets()}))

    def baseline(self, check: Check) -> Baseline:
        """Measured when it is first needed. The copy must then be `prepare`d."""
        subject = f"{check.name} with {hash(tuple(self.numbers))}"
        with self.locks[check], tempfile.NamedTemporaryFile(dir=BUILD) as marks:
            if subject not in self.journal.findings:
                path = pathlib.Path(marks.name)
                marks.truncate(COUNT)
                path.chmod(0o666)  # some tests give up their privileges
                outcome = run(check, 600, {"KEYLESS_REACHED": marks.name}, path)
                if outcome.failure is not None:
                    raise Broken(f"{check.name} fails without a fault:\n{outcome.output}")
                passed = path.read_bytes()
                reached = [number for number in self.numbers if passed[number]]
                self.journal.add(subject, [outcome.seconds, reached])
        return Baseline(*self.journal.findings[subject])

    def failure_of(self, check: Check, environment: dict[str, str]) -> str | None:
        return run(check, 3 * self.baseline(check).seconds + 15, environment).failure

    def judge_switched(self, fault: Fault) -> Verdict:
        """A check that never reaches the fault's statement cannot fail, and is left out."""
        number = self.workshop.switches[fault].number
        reached = False
        for check in checks_for(fault, self.checks):
            if number in self.baseline(check).reached:
                reached = True
                if failure := self.failure_of(check, {"KEYLESS_FAULT": str(number)}):
                    return Verdict(True, check.name, failure)
        return Verdict(detail="" if reached else "no check reaches it")

    def judge_rebuilt(self, fault: Fault) -> Verdict:
        self.workshop.write(fault)
        for check in checks_for(fault, self.checks):
            if build(check.targets()) is not None:
                return Verdict(compiles=False)
            if failure := self.failure_of(check, {}):
                return Verdict(True, check.name, failure)
        return Verdict()

    def judge(self, fault: Fault) -> tuple[Fault, Verdict]:
        if fault.name not in self.journal.findings:
            judge = self.judge_switched if fault in self.workshop.switches else self.judge_rebuilt
            try:
                self.journal.add(fault.name, dataclasses.astuple(judge(fault)))
            except Broken as error:
                raise Broken(f"with the fault '{fault.name}', {error}") from error
        return fault, Verdict(*self.journal.findings[fault.name])

    def verdicts(self, faults: list[Fault]) -> Iterator[tuple[Fault, Verdict]]:
        """Those behind switches run side by side, and then the others one at a time."""
        self.prepare([fault for fault in faults if fault.name not in self.journal.findings])
        rebuilt = [fault for fault in faults if fault not in self.workshop.switches]
        needed = [check for fault in rebuilt for check in checks_for(fault, self.checks)]
        pool = concurrent.futures.ThreadPoolExecutor(JOBS)
        try:
            yield from pool.map(self.judge, [fault for fault in faults if fault not in rebuilt])
            list(pool.map(self.baseline, dict.fromkeys(needed)))
        finally:
            pool.shutdown(cancel_futures=True)
        yield from map(self.judge, rebuilt)
