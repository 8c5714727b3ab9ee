"""Compiles many faults into one build, so that trying one costs no compiler time.

The statement S that holds a fault becomes `{ if (is_on(N)) { S with the fault } else S }`.
"""

import dataclasses
import re
import zlib
from collections.abc import Iterable

from mutation.fault import Fault, Files
from mutation.syntax import ancestry, parse

HEADER = "differential/adequacy/mutation/switch.hpp"
COUNT = 1 << 20  # as in that header
STATEMENTS = {
    f"{kind}_statement"
    for kind in ("compound", "expression", "return", "throw", "if", "for", "while", "do", "switch")
} | {"for_range_loop"}
# A block of cases cannot stand twice, and these parents take no other statement than their own.
FIXED_PARENTS = {"switch_statement", "init_statement", "attributed_statement"}


@dataclasses.dataclass(frozen=True)
class Switch:
    fault: Fault
    number: int
    start: int  # of the statement
    end: int


def statement_around(fault: Fault, source: bytes) -> tuple[int, int] | None:
    """The smallest that declares nothing for its neighbours. None outside a function's body."""
    old = source[fault.start : fault.end]
    inner = parse(source).descendant_for_byte_range(
        fault.end - len(old.lstrip()), fault.start + len(old.rstrip())
    )
    for node in ancestry(inner):
        parent = node.parent
        if node.type in STATEMENTS and parent is not None and parent.type not in FIXED_PARENTS:
            return node.start_byte, node.end_byte
    return None


def switches_for(faults: Iterable[Fault], files: Files) -> dict[Fault, Switch]:
    """A number follows from the fault's name, so other faults do not cause a file's rebuild."""
    by_number = {}
    for fault in faults:
        if span := statement_around(fault, files[fault.path]):
            number = zlib.crc32(fault.name.encode()) % COUNT
            by_number[number] = Switch(fault, number, *span)
    return {switch.fault: switch for switch in by_number.values()}


def with_switches(path: str, source: bytes, switches: list[Switch]) -> bytes:
    """`#line` makes the compiler name the switch whose fault does not compile."""
    insertions = []
    for switch in switches:
        fault = switch.fault
        faulty = source[switch.start : fault.start] + fault.new + source[fault.end : switch.end]
        line = source.count(b"\n", 0, switch.start) + 1
        opening = (
            f'\n#line 1 "switch-{switch.number}"\n'
            f"{{ if (::keyless_switches::is_on({switch.number})) {{ {faulty.decode()} }} else\n"
            f'#line {line} "{path}"\n'
        )
        insertions += [(switch.start, 1, -switch.end, opening), (switch.end, 0, 0, "}")]
    for position, _, _, text in sorted(insertions, reverse=True):
        source = source[:position] + text.encode() + source[position:]
    return f'#include "{"../" * path.count("/")}{HEADER}"\n#line 1\n'.encode() + source


def switched_files(files: Files, switches: Iterable[Switch]) -> Files:
    by_path: dict[str, list[Switch]] = {}
    for switch in switches:
        by_path.setdefault(switch.fault.path, []).append(switch)
    return files | {path: with_switches(path, files[path], own) for path, own in by_path.items()}


def to_blame(compiler_output: str, switches: Iterable[Switch]) -> list[Switch]:
    """The switches that the messages name most directly. An innocent one only loses its switch."""
    errors = "\n".join(re.findall(r".*(?:error:|expansion of .*is_on).*", compiler_output))
    switches = list(switches)
    for text in (errors, compiler_output):
        numbers = {int(number) for number in re.findall(r"(?:switch-|is_on\()(\d+)", text)}
        if named := [switch for switch in switches if switch.number in numbers]:
            return named
    return [switch for switch in switches if switch.fault.path in compiler_output]
