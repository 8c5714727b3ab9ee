"""Finds the sites of a C++ file: the places where one small slip can be made by rule."""

import re
from collections.abc import Iterator

from tree_sitter import Node

from mutation.fault import Broken, Fault, Files
from mutation.syntax import parse

# For each kind of slip, what takes the place of an operator.
OPERATORS = {
    "boundary": {"<": "<=", "<=": "<", ">": ">=", ">=": ">"},
    "negate": {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "==", "!": ""},
    "arithmetic": {"+": "-", "-": "+", "*": "/", "/": "*", "%": "/", "++": "--", "--": "++"}
    | {"+=": "-=", "-=": "+=", "*=": "/=", "/=": "*=", "%=": "/="},
    "logic": {"&&": "||", "||": "&&"},
    "bits": {"&": "|", "|": "&", "^": "|", "&=": "|=", "|=": "&=", "^=": "|=", "~": ""},
    "shift": {"<<": ">>", ">>": "<<", "<<=": ">>=", ">>=": "<<="},
}
WITH_OPERATOR = {
    "binary_expression",
    "unary_expression",
    "update_expression",
    "assignment_expression",
}
OPPOSITES = {"min": "max", "max": "min", "true": "false", "false": "true"}
WITHOUT_SITES = {
    "static_assert_declaration",
    "requires_clause",
    "attribute_declaration",
    "attribute_specifier",
    "ERROR",
}
INTEGER = re.compile(r"(0x[0-9a-f]+|0b[01]+|-?[0-9]+)([ul]*)")

# The faults of one site, of which a draw takes one.
Site = list[Fault]


def neighbours(literal: str) -> dict[str, str]:
    """A whole number is off by one, and any other by a factor of two."""
    whole = INTEGER.fullmatch(literal.replace("'", "").lower())
    if whole is None:
        return {"double": f"({literal} * 2)", "halve": f"({literal} / 2)"}
    digits, suffix = whole.groups()
    octal = digits.isdigit() and digits[0] == "0"
    value = int(digits, 8 if octal else 0)
    spell = hex if digits.startswith("0x") else str  # only then may it be unsigned unasked
    steps = {"plus-one": 1, "minus-one": -1} if value != 0 else {"plus-one": 1}
    return {kind: spell(value + by) + suffix for kind, by in steps.items()}


def slips_at(node: Node) -> tuple[Node, dict[str, str]]:
    """The part of `node` that can slip, and the new text for each kind of slip."""
    operator = node.child_by_field_name("operator")
    if node.type in WITH_OPERATOR and operator is not None:
        old = operator.type
        return operator, {kind: new[old] for kind, new in OPERATORS.items() if old in new}
    if node.type in ("expression_statement", "throw_statement") and node.named_child_count > 0:
        return node, {"delete": ";"}
    if node.child_count == 0 and node.text is not None:
        text = node.text.decode()
        if node.type == "number_literal":
            return node, neighbours(text)
        if node.type in ("identifier", "true", "false") and text in OPPOSITES:
            return node, {"opposite": OPPOSITES[text]}
    return node, {}


def code_below(node: Node) -> Iterator[Node]:
    if node.type not in WITHOUT_SITES:
        yield node
        for child in node.named_children:
            yield from code_below(child)


def sites_of(path: str, source: bytes) -> list[Site]:
    """A fault's name is PATH:LINE:COLUMN:KIND."""
    sites = []
    for node in code_below(parse(source)):
        part, slips = slips_at(node)
        if not slips:
            continue
        start, end = part.start_byte, part.end_byte
        line, column = source.count(b"\n", 0, start) + 1, start - source.rfind(b"\n", 0, start)
        old = " ".join(source[start:end].decode().split())
        site = []
        for kind, new in slips.items():
            detail = f"`{old}` is deleted" if new in ("", ";") else f"`{old}` becomes `{new}`"
            name = f"{path}:{line}:{column}:{kind}"
            site.append(Fault(name, path, start, end, f" {new} ".encode(), detail))
        sites.append(site)
    return sites


def fault_named(name: str, files: Files) -> Fault:
    path = name.partition(":")[0]
    for site in sites_of(path, files.get(path, b"")):
        for fault in site:
            if fault.name == name:
                return fault
    raise Broken(f"there is no site {name}: has the file changed since the draw?")
