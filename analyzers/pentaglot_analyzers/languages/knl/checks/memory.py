"""The abstract memory: what reading, writing or allocating at an address means to the abstract interpreter.

A flow-insensitive points-to analysis gives each value its origins: the places that it may point into. An
allocation that runs at most once is an array, at its real address. A pointer is taken to stay in its own one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.flow.absint import program as ap
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.spec.values import number_of, text_of
from pentaglot_analyzers.languages.knl.spec.vocabulary import BLOCK_CELLS, CELLS_PER_ALLOCATE, FIRST_ADDRESS
from pentaglot_analyzers.languages.knl.syntax.grammar import NUMBER, STRING
from pentaglot_analyzers.languages.knl.syntax.steps import LIST, Step
from pentaglot_analyzers.text.source import Span

# An origin is one of these, a variable's name, or a site: a place in the text that allocates.
ANYWHERE, LABEL = "\0anywhere", "\0label"
_SITE = "\0site"
_SCANNED = f"{_SITE} scan"
_NEXT_FREE = "\0heap"
ANY_CELL = ap.Unknown(-(1 << 63), (1 << 63) - 1)
ValueOf: TypeAlias = Callable[[ap.Term], int | None]


class Value(NamedTuple):
    """A term, and the places that it may point into. One that `is_small` is too small to overflow soon."""

    term: ap.Term
    origins: frozenset[str] = frozenset()
    is_small: bool = False


class Memory:
    """The cells of one program. `held` has the origins of all that is ever stored in each place."""

    def __init__(self, model: Model) -> None:
        self.size = model.text.allocate * CELLS_PER_ALLOCATE
        self.held: defaultdict[str, set[str]] = defaultdict(set)
        self._writable = FIRST_ADDRESS + sum(map(len, model.names.labels.values()))
        self._arrays: dict[str, tuple[ap.Term, ap.Term]] = {}  # The address and the length, by site.
        self._literals: dict[object, Value] = {}
        self._next_free = self.size // 2
        self._has_bare_address = self._is_settled = False
        self.start: list[ap.Action] = [ap.Set(_SCANNED, ap.Unknown())]
        for row, unit in enumerate(model.units):
            for step in unit.steps:
                if step.op in (STRING, LIST):
                    self.literal(row, step)
        self.start.append(ap.Set(_NEXT_FREE, self._next_free))

    def literal(self, row: int, step: Step) -> Value:
        if step.op == STRING:
            return self._text(step.first.text)
        key = row, step.first.location
        if key not in self._literals:
            items = [Value(number_of(w.text)) if w.kind == NUMBER else self._text(w.text) for w in step.items]
            self._literals[key] = self._placed(items)
        return self._literals[key]

    def origins(self, place: str) -> frozenset[str]:
        return frozenset(self.held[place] | self.held[ANYWHERE])

    def settle(self) -> bool:
        """From now on, an address with no origin is a plain number. True if that calls for another pass.

        Until the origins stop growing, it may only be a pointer whose assignment comes later in the text.
        """
        is_needed = self._has_bare_address and not self._is_settled
        self._is_settled = True
        return is_needed

    def allocate(self, key: str, cells: ap.Term, is_once: bool) -> tuple[list[ap.Action], Value]:
        site, base = f"{_SITE} {key}", f"\0base {key}"
        actions: list[ap.Action] = []
        if isinstance(cells, int):
            length: ap.Term = _in_whole_blocks(cells)
        else:
            blocks = ap.Binary("/", ap.Binary("+", cells, BLOCK_CELLS - 1), BLOCK_CELLS)
            blocks = ap.Binary("+", blocks, ap.Binary("==", cells, 0))
            length = name = f"\0length {key}"
            actions.append(ap.Set(name, ap.Binary("*", blocks, BLOCK_CELLS)))
        if is_once:
            self._arrays[site] = base, length
        actions += [
            ap.Set(site, ap.NewArray(length, 0) if is_once else ap.Unknown()),
            ap.Set(base, ap.Wrap(_NEXT_FREE, 64)),
            ap.Set(_NEXT_FREE, ap.Binary("+", _NEXT_FREE, length)),
        ]
        return actions, Value(base, frozenset({site}))

    def scan(self, name: str) -> Iterator[ap.Action]:
        self.held[name].add(_SCANNED)
        yield from self._clobber(self.origins(name))
        yield from (self.fragment(), ap.Set(name, ap.Unknown(self._writable, self.size - 1)))

    def fragment(self) -> ap.Action:
        """After this, where the next allocation goes is not known."""
        return ap.Set(_NEXT_FREE, ap.Unknown())

    def load(self, address: Value) -> Value:
        places = self._places(address)
        origins = frozenset[str]().union(*map(self.origins, places), places & {ANYWHERE})
        if not places or not all(map(is_site, places)):
            return Value(ANY_CELL, origins)
        if site := self._array(address):
            offset = ap.Binary("-", address.term, self._arrays[site][0])
            return Value(ap.Wrap(ap.Item(site, offset), 64), origins)
        return Value(ap.Wrap(ap.Opaque((address.term, *sorted(places))), 64), origins)

    def store(self, address: Value, value: Value, span: Span) -> Iterator[ap.Action]:
        for place in self._places(address):
            self.held[place] |= value.origins
            if value.origins and not address.origins:
                # Any variable may now have these origins, which must not hide that it may be a plain number.
                self.held[place].add(ANYWHERE)
        yield self.valid(address.term, span, is_written=True)
        if address.origins == {LABEL}:
            message = "This uses a label's value as an address. To store in the variable, remove its `@`."
            yield ap.Check(0, span, lambda _: rules.SWAPPED_STORE.at(span, message))
        if site := self._array(address):
            base, length = self._arrays[site]
            offset = ap.Binary("-", address.term, base)
            yield _inside(offset, length, span)
            yield ap.SetItem(site, offset, value.term)
        else:
            yield from self._clobber(address.origins)

    def valid(self, address: ap.Term, span: Span, is_written: bool = False) -> ap.Check:
        lowest = self._writable if is_written else FIRST_ADDRESS

        def report(value_of: ValueOf) -> Diagnostic:
            value = value_of(address)
            if value is not None and FIRST_ADDRESS <= value < lowest:
                message = f"This stores at address {value}, where a label is kept. Check the address."
                return rules.ASSIGN_TO_CONST.at(span, message)
            shown = "This address" if value is None else f"Address {value}"
            advice = "Give the pointer an address first" if value == 0 else "Check the pointer and the index"
            message = f"{shown} is outside the memory, which goes from {FIRST_ADDRESS} to {self.size - 1}."
            return rules.INDEX_OUT_OF_RANGE.at(span, f"{message} {advice}.")

        return ap.Check(between(lowest, address, self.size - 1), span, report)

    def _places(self, address: Value) -> frozenset[str]:
        if not address.origins and (self._is_settled or isinstance(address.term, int)):
            return frozenset({ANYWHERE})
        self._has_bare_address |= not address.origins
        return address.origins

    def _array(self, address: Value) -> str | None:
        site = min(address.origins, default="")
        return site if len(address.origins) == 1 and site in self._arrays else None

    def _clobber(self, places: frozenset[str]) -> Iterator[ap.Action]:
        if not places or ANYWHERE in places:
            yield ap.Forget()
        else:
            yield ap.Forget(places)

    def _text(self, literal: str) -> Value:
        text = text_of(literal)
        if text not in self._literals:
            cells = (*text.encode("utf-8", "surrogateescape"), 0)
            self._literals[text] = self._placed([Value(cell) for cell in cells])
        return self._literals[text]

    def _placed(self, items: Sequence[Value]) -> Value:
        address, length = self._next_free, _in_whole_blocks(len(items))
        site = f"{_SITE} {address}"
        self._next_free += length
        self._arrays[site] = address, length
        self.held[site].update(*(item.origins for item in items))
        self.start.append(ap.Set(site, ap.NewArray(length, 0, [item.term for item in items])))
        return Value(address, frozenset({site}))


def _in_whole_blocks(cells: int) -> int:
    return max(-(-cells // BLOCK_CELLS), 1) * BLOCK_CELLS


def is_site(origin: str) -> bool:
    return origin.startswith(_SITE)


def between(lowest: int, term: ap.Term, highest: int) -> ap.Term:
    return ap.Binary("&&", ap.Binary(">=", term, lowest), ap.Binary("<=", term, highest))


def _inside(offset: ap.Term, length: ap.Term, span: Span) -> ap.Check:
    """Only for stores: `&` works out both sides, so sound programs read one cell too far."""

    def report(value_of: ValueOf) -> Diagnostic:
        index, cells = value_of(offset), value_of(length)
        where = "outside its allocation" if index is None else f"at index {index}, outside its allocation"
        message = f"This stores {where}{'' if cells is None else f' of {cells} cells'}. Check the index."
        return rules.INDEX_OUT_OF_RANGE.at(span, message, Severity.WARNING)

    return ap.Check(ap.in_bounds(offset, length), span, report)
