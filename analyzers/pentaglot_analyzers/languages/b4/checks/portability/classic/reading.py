"""The expressions that the classic compiler misreads, because it cuts up their text instead of parsing it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.languages.b4.checks.portability.classic.terms import Fault, Site, Term
from pentaglot_analyzers.languages.b4.syntax import tree

_PAIRS = ("<<", ">>", "<=", ">=", "==", "!=", "..", "sys.ov", "sys.odd")
_CODE = re.compile(r"\+\+|--|else if|(?:def|sig) [\w.]+\(").search
_SINGLES = "+-*/%^&|<>!:"


def signs(text: str) -> list[int]:
    """The columns of all that looks like an operator, also in brackets, in strings and before numbers."""
    found, at = [], 0
    while at < len(text):
        sign = next((pair for pair in _PAIRS if text.startswith(pair, at)), text[at])
        if len(sign) > 1 or sign in _SINGLES:
            found.append(at)
        at += len(sign)
    return found


def faults(site: Site) -> Iterator[Fault]:
    for term in site.walk():
        text = site.text_of(term)
        if isinstance(term.node, tree.Call | tree.Index) and (gap := re.match(r"([\w.]+) +", text)):
            tight = gap[1] + text[gap.end() :]
            yield Fault(term, "rejects a space between a name and its bracket", "Remove the space", tight)
        if isinstance(term.node, tree.Raw):
            yield from _raw(site, term, term.node)
        elif isinstance(term.node, tree.Call | tree.StructValue):
            yield from _list(site, term)
        elif term.operator and not term.is_update:
            yield from _operation(site, term, text)
        if term is site.target and "]" in (value := site.text_of(site.term)) and _equals_after_item(value):
            yield Fault(site.term, "takes this `==` for the assignment's `=`, and rejects the line")


def _equals_after_item(text: str) -> bool:
    return "]=" in text.replace(" ", "")


def _list(site: Site, term: Term) -> Iterator[Fault]:
    for part in term.parts:
        text = site.text_of(part)
        if "," in text:
            yield Fault(part, "cuts a list at every comma, even one inside an item, and rejects this")
        elif (
            isinstance(part.node, tree.String) and isinstance(term.node, tree.Call) and (code := _CODE(text))
        ):
            yield Fault(part, f"takes the {quote(code[0])} in this string for code, and rejects the line")


def _operation(site: Site, term: Term, text: str) -> Iterator[Fault]:
    first, last = term, term
    while first.operator and first.parts[0].node.start == term.node.start:
        first = first.parts[0]
    while last.operator and last.parts[-1].node.end == term.node.end:
        last = last.parts[-1]
    kinds = type(first.node), type(last.node)
    if isinstance(first.node, tree.Index) and _equals_after_item(text):
        yield Fault(term, "takes `==` after an item for an assignment, and rejects it")
    elif kinds == (tree.Index, tree.Index):
        yield Fault(
            term, "takes an expression that starts and ends with an item for one item, and rejects it"
        )
    elif kinds == (tree.Call, tree.Call):
        yield Fault(term, "takes an expression that starts and ends with a call for one call, and rejects it")
    elif kinds == (tree.Raw, tree.Raw):
        yield Fault(term, "takes an expression that starts and ends with braces for one raw value")
    columns = signs(text)
    if isinstance(term.node, tree.Binary):
        own = term.node.operator.start - term.node.start
    else:
        own = 0 if first is term else len(text) - len(term.operator)
    if len(columns) not in (1, 3) or columns[len(columns) // 2] != own:
        counts = "counts signs, pointer stars and operators in brackets with the rest"
        yield Fault(term, f"{counts}, so it finds no main operator here and rejects this")
    elif text.count(term.operator) > 1:
        yield Fault(term, f"cuts this at every {quote(term.operator)}, and loses all after the second one")


def _raw(site: Site, term: Term, node: tree.Raw) -> Iterator[Fault]:
    text = site.text_of(term)
    if any(word.sigil in ("$", "&") for word in node.words):
        yield Fault(
            term,
            "does not look up variables between braces, so its assembler rejects this",
            "Join two variables with `..`, take a word with `:`, or use a `#write …#` line",
        )
    elif ", " in text or text.startswith("{ "):
        tight = "".join(text.split())
        yield Fault(
            term, "keeps spaces between braces, and its assembler rejects them", f"Write `{tight}`", tight
        )
