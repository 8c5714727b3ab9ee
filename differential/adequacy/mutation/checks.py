"""The checks: the copy's CTest tests, a short campaign of keyless-diff, and the slow tier."""

import dataclasses
import json
import re
import subprocess
from collections.abc import Iterator
from typing import Any

from mutation.areas import area_of
from mutation.fault import Broken, Fault
from mutation.workshop import BUILD

# The long proofs run in parts, so that a fault waits only for those that reach it.
PARTS = {
    "prove_budget": "lemma shrunk growing stable incremental dynamic",
    "prove_kernel": "compare string directory trie mixer leads field locator instruction count query",
}


@dataclasses.dataclass(frozen=True)
class Check:
    name: str
    command: tuple[str, ...]
    environment: tuple[str, ...] = ()  # of NAME=VALUE

    def targets(self) -> list[str]:
        """The programs that it names. A script that names none calls `keyless`."""
        words = " ".join((*self.command, *self.environment))
        return re.findall(rf"{re.escape(str(BUILD))}/(bin/[\w-]+)", words) or ["bin/keyless"]


CAMPAIGN = Check("keyless-diff", (f"{BUILD}/bin/keyless-diff", "--operations", "200000"))
SLOW_TIER = Check("slow_test", (f"{BUILD}/bin/slow_test",))


def checks_of_test(test: dict[str, Any]) -> Iterator[Check]:
    name, command = test["name"], test["command"]
    properties = {each["name"]: each["value"] for each in test.get("properties", [])}
    environment = tuple(properties.get("ENVIRONMENT", []))
    if name in PARTS:
        for part in PARTS[name].split():
            yield Check(f"{name}/{part}", (*command[:-1], f"{command[-1]}/{part}"))
    elif command[-1].endswith("_test.py"):
        yield Check(name, (*command, "--failfast"), environment)
    else:
        yield Check(name, tuple(command), environment)


def all_checks() -> list[Check]:
    """CTest knows a test's command only once its program is built, and so that is filled in."""
    listing = subprocess.check_output(["ctest", "--test-dir", BUILD, "--show-only=json-v1"])
    checks = [CAMPAIGN, SLOW_TIER]
    for test in json.loads(listing)["tests"]:
        checks += checks_of_test({"command": [f"{BUILD}/bin/{test['name']}"], **test})
    return checks


def checks_for(fault: Fault, checks: list[Check]) -> list[Check]:
    area = area_of(fault.path)
    if area is None:
        raise Broken(f"no checks belong to {fault.path}")
    if fault.slow:
        return [SLOW_TIER]
    ordered = (each for name in area.checks for each in checks if re.fullmatch(name, each.name))
    return list(dict.fromkeys(ordered))
