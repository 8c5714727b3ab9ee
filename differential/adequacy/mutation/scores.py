"""The two kinds of run, with their reports. Each returns whether the checks did well enough."""

import collections

from mutation.areas import Area, area_of
from mutation.fault import Broken, Fault, Files
from mutation.hunt import Hunt, Verdict

LEAST_SCORE = 0.9


def start(files: Files, faults: list[Fault], resume: bool) -> Hunt:
    print("Building the copy. Each check is first run without a fault.", flush=True)
    return Hunt(files, faults, resume)


def report(fault: Fault, verdict: Verdict) -> None:
    text = ": ".join(filter(None, (verdict.check or "SURVIVES", verdict.detail)))
    if not verdict.compiles:
        text = "does not compile, and is not counted"
    elif fault.equivalent and verdict.check:
        text = f"IS NOT EQUIVALENT, as it claims to be: {text}"
    elif fault.equivalent:
        text = f"equivalent: {fault.equivalent}"
    print(f"{fault}\n    {text}", flush=True)


def print_caught(caught: collections.Counter[str], faults: int) -> None:
    shares = ", ".join(f"{count} by {check}" for check, count in caught.most_common())
    print(f"{caught.total()} of {faults} faults caught" + (f": {shares}" if shares else ""))


def score_chosen(files: Files, faults: list[Fault], resume: bool) -> bool:
    """Each must be caught, unless it is equivalent to the code."""
    caught: collections.Counter[str] = collections.Counter()
    equivalent = 0
    faults = sorted(faults, key=lambda fault: fault.path)
    for fault, verdict in start(files, faults, resume).verdicts(faults):
        if not verdict.compiles:
            raise Broken(f"with the fault '{fault.name}', the copy does not build")
        report(fault, verdict)
        if verdict.check and not fault.equivalent:
            caught[verdict.check] += 1
        equivalent += bool(fault.equivalent and not verdict.check)
    print_caught(caught, len(faults))
    if equivalent:
        print(f"{equivalent} more equivalent to the code")
    return caught.total() + equivalent == len(faults)


def score_drawn(
    files: Files, draws: dict[Area, list[Fault]], shares: dict[Area, int], resume: bool
) -> bool:
    """Counts the first of each area's draws that compile."""
    likely = [fault for area, share in shares.items() for fault in draws[area][: share * 3 // 2]]
    hunt = start(files, likely, resume)
    counted: dict[Area, list[Verdict]] = {area: [] for area in shares}
    remaining = {area: iter(draws[area]) for area in shares}
    while faults := [
        fault
        for area, share in shares.items()
        for _, fault in zip(range(share - len(counted[area])), remaining[area], strict=False)
    ]:
        for fault, verdict in hunt.verdicts(faults):
            report(fault, verdict)
            if verdict.compiles and (area := area_of(fault.path)):
                counted[area].append(verdict)
    for area, verdicts in counted.items():
        print(f"{area.name}: {sum(bool(each.check) for each in verdicts)} of {len(verdicts)}")
    catchers = [verdict.check for verdicts in counted.values() for verdict in verdicts]
    caught = collections.Counter(filter(None, catchers))
    print_caught(caught, len(catchers))
    return caught.total() >= LEAST_SCORE * len(catchers)
