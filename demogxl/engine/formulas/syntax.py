"""The text of a formula as a tree."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

DEEPEST = 64  # as in Excel

_TEXT = r'"(?:[^"\x00]|"")*"(?!")'
_CELL = r"\$?[A-Za-z]{1,3}\$?[0-9]+"
_AREA = rf"{_CELL}(?::{_CELL})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}|\$?[0-9]+:\$?[0-9]+"
_WORD = r"[\w.\\?]"
_INSIDE = r"(?:'.|[^\[\]'])"
_TOKEN = re.compile(
    rf"""(?P<text>{_TEXT})
    |(?P<operator><>|<=|>=|[-+*/^&=<>%:,()@])
    |(?P<space>\s+)
    |(?P<array>\{{(?:{_TEXT}|[^"{{}}\x00])+\}})
    |(?P<place>'(?:[^']|'')+'!|\[[^\]]+\][\w.:]*!|(?!{_CELL}:){_WORD}+(?::{_WORD}+)?!)?
     (?:(?P<error>\#(?:REF!(?:\#REF!|{_AREA})?|N/A|NAME\?|(?:NULL|DIV/0|VALUE|NUM|SPILL|CALC)!))
       |(?P<area>(?:{_AREA})\#?)(?![\w.\\?(\[])
       |(?P<number>(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
       |(?P<call>{_WORD}+)\(
       |(?P<table>{_WORD}*\[(?:{_INSIDE}|\[{_INSIDE}*\])*\])
       |(?P<name>{_WORD}+))""",
    re.VERBOSE,
)
COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
_BINDING = dict.fromkeys(COMPARISONS, 1) | {"&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5, "%": 6, ":": 8}
_SIGN = 7  # -2^2 is 4


class Declined(Exception):
    """A formula that we cannot compute as Excel would. The message says why."""


class Unreadable(Declined):
    """Text that is no formula."""


class Node(NamedTuple):
    """A token, or an operator or call with its operands. `place` is the sheet or file before a `!`."""

    kind: str
    text: str = ""
    start: int = 0
    place: str = ""
    operands: tuple["Node", ...] = ()


OMITTED = Node("omitted")


def tokens(formula: str) -> Iterator[Node]:
    at = 0
    while at < len(formula):
        if not (match := _TOKEN.match(formula, at)):
            raise Unreadable(f"its formula cannot be read from {formula[at : at + 12]!r}")
        kind, at = match.lastgroup or "", match.end()
        if kind != "space":
            yield Node(kind, match[kind], match.start(kind), (match["place"] or "")[:-1])


class _Parser:
    def __init__(self, formula: str) -> None:
        self.waiting = [Node("end"), *reversed(list(tokens(formula)))]
        self.depth = 0

    def takes(self, operator: str) -> bool:
        found = self.waiting[-1][:2] == ("operator", operator)
        if found:
            self.waiting.pop()
        return found

    def expression(self, least: int = 1) -> Node:
        left = self.operand()
        while (token := self.waiting[-1]).kind == "operator" and _BINDING.get(token.text, 0) >= least:
            self.waiting.pop()
            right = () if token.text == "%" else (self.expression(_BINDING[token.text] + 1),)
            left = token._replace(operands=(left, *right))
        if token.kind in ("area", "name", "table") and left.kind in ("area", "name", "table"):
            raise Declined("it intersects two ranges with a space")
        return left

    def operand(self) -> Node:
        token = self.waiting.pop()
        if token.kind == "call":
            return token._replace(operands=self.arguments())
        if token.kind == "end":
            raise Unreadable("its formula ends too soon")
        if token.kind != "operator":
            return token
        if token.text == "(":
            return Node("brackets", operands=self.arguments())
        if token.text in ("+", "-", "@"):
            return token._replace(kind="sign", operands=(self.expression(_SIGN),))
        raise Unreadable(f"its formula has {token.text} out of place")

    def arguments(self) -> tuple[Node, ...]:
        self.depth += 1
        if self.depth > DEEPEST:
            raise Declined(f"its brackets are nested over {DEEPEST} deep")
        found: list[Node] = []
        while not self.takes(")"):
            if found and not self.takes(","):
                raise Unreadable("its formula lacks a comma or a closing bracket")
            omitted = self.waiting[-1][:2] in (("operator", ","), ("operator", ")"))
            found.append(OMITTED if omitted else self.expression())
        self.depth -= 1
        if self.takes("("):
            raise Declined("it calls a LAMBDA in place")
        return tuple(found)


@lru_cache(256)  # a defined name is parsed for each formula that uses it
def parse(formula: str) -> Node:
    """The tree of a formula without its `=`."""
    parser = _Parser(formula)
    tree = parser.expression()
    if parser.waiting[-1].kind != "end":
        raise Unreadable(f"its formula has {parser.waiting[-1].text} out of place")
    return tree


_PREFIXES = re.compile(r"(?:_XL(?:FN|WS|L|UDF)\.|_XLDUDF_)*")
_OURS = re.compile(r"(?:[\w.]*?[._])??(DG_\w+)")


def function_name(stored: str) -> str:
    """A function's name without the prefixes that a file adds, or the namespace that an add-in does."""
    name = stored.upper()
    bare = _PREFIXES.sub("", name, 1)
    namespaced = _OURS.fullmatch(bare) if bare != name or "DEMOGXL" in name else None
    return namespaced[1] if namespaced else bare
