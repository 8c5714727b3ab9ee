"""The parts of the project that faults are drawn from, and the checks that belong to each."""

import dataclasses
import re

from mutation.fault import ROOT


@dataclasses.dataclass(frozen=True)
class Area:
    name: str
    share: int  # of the drawn faults
    sources: str  # a pattern for the start of a path
    checks: tuple[str, ...]  # patterns for whole names, those that catch most for their cost first


TEST_FOLDERS = {test.parent.name for test in ROOT.glob("optimized/tests/*/*_test.cpp")}
OF_COMMAND = ("command_golden_test", "cli_parts_test", r"cli_\w+")
OF_PLANS = (r"prove_\w+_plan_file", "pins_test", "proofs_test")
OF_PROOFS = ("prove_paper", "prove_budget/.*", "prove_kernel/.*")
OF_LIBRARY = (
    "keyless-diff",
    "(layers|any_map|growing)_test",
    *(f"{folder}_test" for folder in sorted(TEST_FOLDERS - {"scale"})),
    "allocation_test",
    *OF_COMMAND,
    *OF_PLANS,
    "trace_test",
    "differential_test",
    "scale_test",
    *OF_PROOFS,
)

# A file belongs to the first that matches.
AREAS = (
    Area(
        "tail bounds",
        6,
        r"optimized/src/(plan/tail_bounds|\w+/budget)\.",
        ("layers_test", *OF_PLANS, *OF_LIBRARY),
    ),
    Area("library", 30, "optimized/(src|include)/", OF_LIBRARY),
    Area("command", 16, "optimized/(cli|table|help)/", (*OF_COMMAND, *OF_PLANS, "trace_test")),
    Area("prover", 8, "proofs/", (*OF_PLANS, *OF_PROOFS)),
)


def area_of(path: str) -> Area | None:
    if not path.endswith((".cpp", ".hpp")) or re.search("/(tests|demo)/", path):
        return None
    return next((area for area in AREAS if re.match(area.sources, path)), None)
