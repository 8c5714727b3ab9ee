"""Parses C++ with tree-sitter, which needs no compiler flags and reads templates as written."""

import functools
from collections.abc import Iterator

import tree_sitter_cpp
from tree_sitter import Language, Node, Parser

MACRO = b"KEYLESS_INLINE"


@functools.cache
def parse(source: bytes) -> Node:
    """The nodes' offsets are those of `source`."""
    plain = source.replace(MACRO, b"inline".ljust(len(MACRO)))
    return Parser(Language(tree_sitter_cpp.language())).parse(plain).root_node


def ancestry(node: Node | None) -> Iterator[Node]:
    """The node, its parent and so on."""
    while node is not None:
        yield node
        node = node.parent
