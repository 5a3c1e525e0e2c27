"""The operations that the classic compiler gets wrong for some values, where the program shows one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.integers import wrap
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.portability.classic.prefix import Prefix
from pentaglot_analyzers.languages.b4.checks.portability.classic.terms import Fault, Rewriter, Site, Term
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import RESULT_NAME, Key
from pentaglot_analyzers.languages.b4.semantics.folding import const_bits
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec.types import BOOL, S16, S32
from pentaglot_analyzers.languages.b4.syntax import tree

_UNTIDY = ("!", "!=", "sys.odd")
"""These leave other bits set beside the lowest."""
_MOST_RERUNS = 8
_MIRRORED = {"<": ">", "<=": ">="}


def findings(model: Model, sites: Sequence[Site]) -> Iterator[Diagnostic]:
    facts, rewriter = _Facts(model, sites), Rewriter(model)
    for site in cancellable(sites):
        for term in site.walk():
            for fault in facts.faults(site, term):
                yield rewriter.warning(site, fault)


class _Facts:
    """What the assignments say of each variable, and the values that the start of a run meets."""

    def __init__(self, model: Model, sites: Sequence[Site]) -> None:
        self._model = model
        self._reruns = 0
        self._untidy: set[Key] = set()
        self._counters: set[Key] = set()
        for site in sites:
            term, action = (
                site.term,
                site.action.result if isinstance(site.action, typed.Return) else site.action,
            )
            if not isinstance(action, typed.Write) or not isinstance(action.lvalue, typed.Load):
                continue
            variable = action.lvalue.variable
            key = ("function", variable.owner) if variable.name == RESULT_NAME else variable.key
            if term.value.type == BOOL and (term.operator in _UNTIDY or _key(term) in self._untidy):
                self._untidy.add(key)
            if (
                term.operator in ("+", "-")
                and _key(term.parts[0]) == key
                and const_bits(term.parts[1].value) == 1
            ):
                self._counters.add(key)

    @lazy
    def _prefix(self) -> Prefix:
        return Prefix(self._model)

    def _met(self, term: Term, count: int) -> list[tuple[int, ...]]:
        """The numbers that the first few operands are known to have together."""
        parts = term.parts[:count]
        fixed = tuple(bits for part in parts if (bits := const_bits(part.value)) is not None)
        met = [fixed] if len(fixed) == count else sorted(self._prefix.operands.get(id(term.value), ()))
        kind = term.value.operands if isinstance(term.value, typed.Operation) else term.value.type
        if isinstance(term.value, typed.Invoke):
            kind = term.value.function.parameters[0].type
        return [tuple(wrap(bits, kind.bits, kind.signed) for bits in each[:count]) for each in met]

    def faults(self, site: Site, term: Term) -> Iterator[Fault]:
        value = term.value
        if isinstance(value, typed.Invoke) and value.function.in_library:
            yield from self._drawn(term, value.function.name)
        elif isinstance(value, typed.Operation) and len(term.parts) == 2:
            if value.operands == BOOL and term.operator in ("==", "!="):
                yield from self._truths(site, term)
            elif value.operands.signed and term.operator in ("<", "<=", ">", ">="):
                yield from self._order(site, term, value)
            elif value.operands.size > 1:
                yield from self._wide(term)

    def _wide(self, term: Term) -> Iterator[Fault]:
        for left, right in self._met(term, 2):
            if term.operator == "!=" and left != right and (left - right) & 0xFFFF == 0:
                behaviour = f"gives leftovers for {left} and {right}, which differ only in their high words"
                yield Fault(term, behaviour, "Compare the words, with `:0` and `:1`")
            elif term.operator in ("/", "%") and right and abs(left) // abs(right) > 0xFFFF:
                behaviour = f"divides {left} by {right} wrongly, as the quotient is over 65535"
                yield Fault(term, behaviour, "Keep the quotient smaller")
            elif term.operator == "*" and left and right and right & 0xFFFF == 0:
                yield Fault(term, "multiplies wrongly by a multiple of 65536", "Join the words with `..`")
            else:
                continue
            return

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
        met = self._met(term, 2)
        if far := next((pair for pair in met if abs(pair[0] - pair[1]) > 1 << value.operands.bits - 1), None):
            behaviour = (
                f"compares signed values by subtracting them, which overflows for {far[0]} and {far[1]}"
            )
            yield Fault(term, behaviour, "Compare each with 0 first")
        elif (term.operator, value.operands) in (("<", S16), ("<=", S16), ("<", S32)) and self._tie_matters(
            site, term, met
        ):
            first, second = map(site.text_of, term.parts)
            text = f"{second} {_MIRRORED[term.operator]} {first}"
            is_simple = all(isinstance(part.node, tree.Name | tree.Number) for part in term.parts)
            is_simple &= term.parts[0].value.type == term.parts[1].value.type
            result = "true" if term.operator == "<" else "false"
            behaviour = f"makes a signed `{term.operator}` {result} when both sides are equal"
            yield Fault(term, behaviour, f"Write `{text}`", text if is_simple else None)

    def _tie_matters(self, site: Site, term: Term, met: Sequence[tuple[int, ...]]) -> bool:
        """Often it does not, as in `if n < 0` before `n = 0`. It does for a loop that counts by one."""
        if any(left == right for left, right in met) and self._reruns < _MOST_RERUNS:
            self._reruns += 1
            if Prefix(self._model, term.value).differs_from(self._prefix):
                return True
        is_loop = isinstance(site.statement, tree.For) or site.text.split()[0] == "while"
        return (
            is_loop and not self._prefix.is_whole and any(_key(part) in self._counters for part in term.parts)
        )

    def _drawn(self, term: Term, function: str) -> Iterator[Fault]:
        if function == "sys.vram.draw_line":
            if any(abs(x1 - x0) == 1 and abs(y1 - y0) <= 1 for x0, y0, x1, y1 in self._met(term, 4)):
                behaviour = f"has a `{function}` that runs away on a line of one step across, as here"
                yield Fault(term, behaviour, "Set the two pixels")
        elif function in ("sys.print_s16", "sys.print_s32", "sys.print_u32"):
            numbers = [number for (number,) in self._met(term, 1)]
            if "_s" in function and (small := [n for n in numbers if n in (0, 1)]):
                behaviour = f"has a `{function}` that draws {small[0]} as a negative number"
                yield Fault(term.parts[0], behaviour, "Print 0 and 1 as unsigned numbers")
            elif "32" in function and (tens := [n for n in numbers if n and n % 10 == 0]):
                behaviour = (
                    f"has a `{function}` that draws wrong digits for a multiple of 10, such as {tens[0]}"
                )
                yield Fault(term.parts[0], behaviour, "Print it in parts of 16 bits")


def _key(term: Term) -> Key:
    if isinstance(term.value, typed.Invoke):
        return term.value.function.key
    return term.value.variable.key if isinstance(term.value, typed.Load) else ()
