"""Terms, which pair an expression's syntax with its typed value, and the rewrite that simplifies them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.portability.message import unportable
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import Storage
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec.types import BOOL
from pentaglot_analyzers.languages.b4.syntax import tree
from pentaglot_analyzers.text.source import Edit


class Term(NamedTuple):
    """An expression. `x += y` is one too, as `x + y`, and so is a call of `append` or `insert`."""

    node: tree.Expr
    value: typed.Value
    parts: tuple[Term, ...] = ()

    @property
    def operator(self) -> str:
        if isinstance(self.node, tree.Binary):
            return self.node.operator.text
        return self.node.operator if isinstance(self.node, tree.Unary) else ""

    @property
    def is_update(self) -> bool:
        return isinstance(self.node, tree.Binary) and self.node.operator.kind != "OPERATOR"

    def walk(self) -> Iterator[Term]:
        yield self
        for part in self.parts:
            yield from part.walk()


class Site(NamedTuple):
    """A statement, or a third of a `for` header. `target` is the item that it assigns."""

    line: int
    text: str
    statement: tree.Statement
    action: typed.Action
    term: Term
    target: Term | None = None

    def walk(self) -> Iterator[Term]:
        if self.target:
            yield from self.target.walk()
        yield from self.term.walk()

    def text_of(self, term: Term) -> str:
        return self.text[term.node.start : term.node.end]


class Fault(NamedTuple):
    """What the reference does with a term. Without `advice`, temporary variables are the cure."""

    term: Term
    behaviour: str
    advice: str = ""
    replacement: str | None = None


def _term(node: tree.Expr, value: typed.Value) -> Term:
    is_cast = isinstance(value, typed.Concat) and len(value.parts) == 1
    if is_cast and not isinstance(node, tree.Raw | tree.StructValue):
        return _term(node, typed.operands_of(value)[0])
    nodes: tuple[tree.Expr, ...] = ()
    values = typed.operands_of(value)
    match node:
        case tree.Binary():
            nodes = node.left, node.right
        case tree.Unary():
            nodes = (node.operand,)
            values = typed.operands_of(values[0]) if node.operator == "sys.odd" else values
        case tree.Index():
            nodes = (node.at,)
        case tree.Call(arguments=nodes) | tree.StructValue(members=nodes):
            pass
    return Term(node, value, tuple(map(_term, nodes, values)))


def _terms(node: tree.Statement, action: typed.Action) -> tuple[Term, Term | None] | None:
    match node, action:
        case tree.Assign(target=target, operator=sign, value=right), typed.Write(lvalue, value):
            if sign.text != "=":
                operation = tree.Binary(node.start, node.end, sign._replace(text=sign.text[0]), target, right)
                return _term(operation, value), None
            return _term(right, value), _term(target, lvalue) if isinstance(target, tree.Index) else None
        case (
            (tree.Declare(value=given), typed.Write(value=result))
            | (tree.Command(keyword="return", value=given), typed.Return(typed.Write(value=result)))
            | (tree.Command(value=given) | tree.For(condition=given), typed.Goto(unless=result))
        ) if given is not None and result is not None:
            return _term(given, result), None
        case tree.Call() as call, typed.Evaluate(invoke) if invoke is not None:
            return _term(call, invoke), None
        case tree.Call() as call, typed.Insert(_, at, value):
            arguments = (value,) if at is None else (at, value)
            return Term(call, typed.INVALID, tuple(map(_term, call.arguments, arguments))), None
    return None


def sites(model: Model) -> Iterator[Site]:
    for first, unit in model.units:
        for step in (step for body in (unit.main, *unit.functions) for step in body.steps):
            line = first + step.line
            node = model.line(line).statement
            if isinstance(node, tree.For):
                node = next((part for part in (node.setup, node.step) if part.start == step.start), node)
            if node is not None and (terms := _terms(node, step.action)):
                yield Site(line, model.source.lines[line], node, step.action, *terms)


def _is_plain(term: Term) -> bool:
    match term.node:
        case tree.Number(has_sign=has_sign):
            return not has_sign
        case tree.String(text=text):
            return re.fullmatch(r"[\w ]*", text) is not None and "else if" not in text
    return isinstance(term.node, tree.Name)


def _can_move(site: Site) -> bool:
    """Whether its parts can be worked out on the lines above, with the same result."""
    match site.statement:
        case tree.For() | tree.Command(keyword="while" | "else if"):
            return False
    if site.text.split()[0] == "for":
        return False
    terms = list(site.walk())
    if any(isinstance(term.node, tree.Raw) or site.text_of(term) == "sys.ov" for term in terms):
        return False
    effects = [term.node.start for term in terms if isinstance(term.value, typed.Invoke)]
    return not any(
        isinstance(term.node, tree.Name)
        and isinstance(term.value, typed.Load)
        and term.value.variable.storage is Storage.GLOBAL
        and term.node.start < max(effects, default=0)
        for term in terms
    )


class Rewriter:
    """Words a fault. Its fix gives each compound operand of the statement a variable of its own."""

    def __init__(self, model: Model) -> None:
        self._source = model.source

    @lazy
    def _taken(self) -> set[str]:
        return set(re.findall(r"\bpart\d+", self._source.text))

    def warning(self, site: Site, fault: Fault) -> Diagnostic:
        span = self._source.span(site.line, fault.term.node.start, fault.term.node.end)
        if fault.advice:
            edits = [] if fault.replacement is None else [Edit(span, fault.replacement)]
        else:
            edits = self._in_steps(site) if _can_move(site) else []
        advice = fault.advice or "Work out each part first, in a variable of its own"
        return unportable(span, fault.behaviour, advice, *edits)

    def _in_steps(self, site: Site) -> list[Edit]:
        names = (name for n in count(1) if (name := f"part{n}") not in self._taken)
        indent = site.text[: site.statement.start]
        lines: list[str] = []

        def simplified(term: Term) -> str:
            pieces: list[str] = []
            done = term.node.start
            for part in term.parts:
                is_word = term.operator == ".." and isinstance(part.node, tree.Number)
                if is_word or not _is_plain(part):
                    pieces += site.text[done : part.node.start], stored(part)
                    done = part.node.end
            return "".join(pieces) + site.text[done : term.node.end]

        def stored(term: Term) -> str:
            value, text, name = term.value, simplified(term), next(names)
            kind = value.operands if isinstance(value, typed.Operation) and value.type != BOOL else value.type
            lines.append(f"{indent}var {kind.name} {name} {text}\n")
            return name

        is_direct = not isinstance(site.statement, tree.Assign) or (
            isinstance(site.statement.target, tree.Name) and "." not in site.statement.target.text
        )
        changes = [(site.target, simplified(site.target))] if site.target else []
        changes.append((site.term, (simplified if is_direct or _is_plain(site.term) else stored)(site.term)))
        text = site.text
        for term, new in reversed(changes):
            text = text[: term.node.start] + new + text[term.node.end :]
        return [Edit(self._source.span(site.line, 0, len(site.text)), "".join(lines) + text)] if lines else []
