"""The operations that the classic compiler gets wrong for some values, where the program shows one."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.integers import wrap
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.portability.classic.terms import Fault, Rewriter, Site, Term
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import RESULT_NAME, Key, Storage
from pentaglot_analyzers.languages.b4.semantics.folding import apply, const_bits
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec.types import BOOL, S16, S32
from pentaglot_analyzers.languages.b4.syntax import tree

_UNTIDY = ("!", "!=", "sys.odd")
"""These leave other bits set beside the lowest."""
_MIRRORED = {"<": ">", "<=": ">="}


def findings(model: Model, sites: Sequence[Site]) -> Iterator[Diagnostic]:
    facts, rewriter = _Facts(model, sites), Rewriter(model)
    for site in cancellable(sites):
        for term in site.walk():
            for fault in facts.faults(site, term):
                yield rewriter.warning(site, fault)


class _Facts:
    """What is known of each variable from all the statements that write it, in whatever order they run."""

    def __init__(self, model: Model, sites: Sequence[Site]) -> None:
        self._known: dict[Key, tuple[int, float]] = {}
        """A variable's first value, and the last line on which it surely has it."""
        self._line = 0
        self._starts: dict[Key, int | None] = {}
        self._untidy: set[Key] = set()
        self._counters: dict[Key, bool] = {}
        writes: dict[Key, list[Site]] = {}
        for site in sites:
            action = site.action.result if isinstance(site.action, typed.Return) else site.action
            if isinstance(action, typed.Write) and isinstance(action.lvalue, typed.Load):
                variable = action.lvalue.variable
                key = ("function", variable.owner) if variable.name == RESULT_NAME else variable.key
                writes.setdefault(key, []).append(site)
                self._learn(key, site)
        addressed = {key for _, unit in model.units for key in unit.addressed}
        has_jumps = any(unit.label_definitions for _, unit in model.units)
        for key, (first, *later) in writes.items():
            self._line = first.line
            if not isinstance(first.statement, tree.Declare) or key in addressed:
                continue
            if later and (has_jumps or first.statement.keyword == "global"):
                continue
            if (bits := self._bits(first.term.value)) is not None:
                self._known[key] = bits, _before_change(model, later[0].line) if later else math.inf

    def _learn(self, key: Key, site: Site) -> None:
        term, in_header = site.term, site.text.split()[0] == "for"
        if in_header and isinstance(site.statement, tree.Declare):
            self._starts[key] = const_bits(term.value)
        if term.value.type == BOOL and (term.operator in _UNTIDY or _key(term) in self._untidy):
            self._untidy.add(key)
        if (
            term.operator in ("+", "-")
            and _key(term.parts[0]) == key
            and const_bits(term.parts[1].value) == 1
        ):
            self._counters[key] = self._counters.get(key, False) or in_header

    def _bits(self, value: typed.Value) -> int | None:
        if isinstance(value, typed.Load) and value.type == value.variable.type:
            if value.variable.storage is not Storage.CONSTANT:
                bits, until = self._known.get(value.variable.key, (None, 0))
                return bits if self._line <= until else None
        elif isinstance(value, typed.Operation):
            left, right = self._bits(value.left), self._bits(value.right)
            return (
                None if left is None or right is None else apply(value.operator, value.operands, left, right)
            )
        return const_bits(value)

    def _number(self, term: Term) -> int | None:
        bits, kind = self._bits(term.value), term.value.type
        return None if bits is None else wrap(bits, kind.bits, kind.signed)

    def faults(self, site: Site, term: Term) -> Iterator[Fault]:
        value, self._line = term.value, site.line
        if isinstance(value, typed.Invoke) and value.function.name == "sys.vram.draw_line":
            x0, y0, x1, y1 = map(self._number, term.parts[:4])
            if x0 is None or y0 is None or x1 is None or y1 is None:
                return
            if abs(x1 - x0) == 1 and abs(y1 - y0) <= 1:
                yield Fault(
                    term, "has a `sys.vram.draw_line` that runs away on this line", "Set the two pixels"
                )
        elif isinstance(value, typed.Invoke) and value.function.in_library and term.parts:
            yield from self._printed(term.parts[0], value.function.name)
        elif isinstance(value, typed.Operation) and len(term.parts) == 2:
            if value.operands == BOOL and term.operator in ("==", "!="):
                yield from self._truths(site, term)
            elif value.operands.signed and term.operator in ("<", "<=", ">", ">="):
                yield from self._order(site, term, value)
            elif value.operands.size > 1:
                yield from self._wide(term)

    def _wide(self, term: Term) -> Iterator[Fault]:
        left, right = map(self._number, term.parts)
        if left is None or right is None:
            return
        if term.operator == "!=" and left != right and (left - right) & 0xFFFF == 0:
            behaviour = "gives leftovers for 32-bit values that differ only in their high words"
            yield Fault(term, behaviour, "Compare the words, with `:0` and `:1`")
        elif term.operator in ("/", "%") and right and abs(left) // abs(right) > 0xFFFF:
            yield Fault(
                term, "divides 32-bit values wrongly if the quotient is over 65535", "Divide in two steps"
            )
        elif term.operator == "*" and left and right and right & 0xFFFF == 0:
            yield Fault(term, "multiplies wrongly by a multiple of 65536", "Join the words with `..`")

    def _truths(self, site: Site, term: Term) -> Iterator[Fault]:
        left, right = term.parts
        if (_key(left) in self._untidy) == (_key(right) in self._untidy):
            return
        behaviour = "compares all 16 bits of a `bool`, and `!`, `!=` and `sys.odd` leave stray ones"
        if (truth := const_bits(right.value)) is None:
            yield Fault(term, behaviour, "Test each side with an `if` of its own")
        else:
            text = ("" if bool(truth) == (term.operator == "==") else "!") + site.text_of(left)
            yield Fault(term, behaviour, f"Write `{text}`", text if term is site.term else None)

    def _order(self, site: Site, term: Term, value: typed.Operation) -> Iterator[Fault]:
        left, right = map(self._number, term.parts)
        if left is not None and right is not None and abs(left - right) > 1 << value.operands.bits - 1:
            behaviour = "compares signed values by subtracting them, which overflows for these"
            yield Fault(term, behaviour, "Compare each with 0 first")
            return
        if (term.operator, value.operands) not in (("<", S16), ("<=", S16), ("<", S32)):
            return
        is_loop = isinstance(site.statement, tree.For) or site.text.split()[0] == "while"
        counts = [self._counters[key] for part in term.parts if (key := _key(part)) in self._counters]
        if (left is not None and left == right) or any(counts) or (is_loop and counts):
            first, second = map(site.text_of, term.parts)
            text = f"{second} {_MIRRORED[term.operator]} {first}"
            is_simple = all(isinstance(part.node, tree.Name | tree.Number) for part in term.parts)
            is_simple &= term.parts[0].value.type == term.parts[1].value.type
            result = "true" if term.operator == "<" else "false"
            behaviour = f"makes a signed `{term.operator}` {result} when both sides are equal"
            yield Fault(term, behaviour, f"Write `{text}`", text if is_simple else None)

    def _printed(self, term: Term, function: str) -> Iterator[Fault]:
        number = self._number(term)
        if function in ("sys.print_s16", "sys.print_s32") and self._starts.get(_key(term), number) in (0, 1):
            behaviour = f"has a `{function}` that draws 0 and 1 as negative numbers"
            yield Fault(term, behaviour, "Print those as unsigned numbers")
        elif function in ("sys.print_u32", "sys.print_s32") and number and number % 10 == 0:
            behaviour = f"has a `{function}` that draws wrong digits for a multiple of 10"
            yield Fault(term, behaviour, "Print the last digit apart from the rest, or use 16 bits")


def _key(term: Term) -> Key:
    if isinstance(term.value, typed.Invoke):
        return term.value.function.key
    return term.value.variable.key if isinstance(term.value, typed.Load) else ()


def _before_change(model: Model, line: int) -> int:
    """The last line that runs only before the assignment on this one takes effect."""
    around = (block for block in model.blocks(range(line, line + 1)) if block.line <= line <= block.last_line)
    return min((b.line - 1 for b in around if b.keyword in ("for", "while", "repeat")), default=line)
