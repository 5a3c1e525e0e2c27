"""The function that is being written, and values as WebAssembly text of the kind that assembler.py reads.

Guards and anything else that must happen in order are lines of the function. A value's own text has no
effect and cannot fail, so it can be put anywhere later in the same operation.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import reduce
from operator import or_
from typing import NamedTuple

from pentaglot_interpreters.native.layout import (
    BOOL,
    FIRST_BOXED,
    FIRST_TAG,
    FLOAT,
    HIGHEST,
    INT,
    LOWEST,
    PENALTY,
    TAG_SHIFT,
    TAGS,
    UNBOXED,
    Kinds,
)

TRUE, FALSE = "true", "false"
_LONGEST_SELECTED = 120  # characters of text


class Unsupported(Exception):
    """Only Python can do this."""


class Code(NamedTuple):
    """A value of one of `kinds`, held as layout.py says. If it is an integer, it is from `low` to `high`."""

    text: str
    kinds: Kinds = INT
    low: int = LOWEST
    high: int = HIGHEST

    @property
    def range(self) -> tuple[int, int]:
        return self.low, self.high


def integer(number: int) -> Code:
    return Code(str(number), INT, number, number)


def truth(test: str) -> Code:
    return Code(f"(extend_i32_u {test})", BOOL, 0, 1)


def negation(test: str) -> str:
    return FALSE if test == TRUE else TRUE if test == FALSE else f"(i32.eqz {test})"


def is_kind(word: Code, kind: Kinds) -> str:
    if word.kinds == kind or not word.kinds & kind:
        return TRUE if word.kinds == kind else FALSE
    return has_tag(word.text, kind)


def has_tag(word: str, kind: Kinds) -> str:
    tag = f"(shr_s {word} {TAG_SHIFT})"
    return f"(lt_s {tag} {FIRST_TAG})" if kind == INT else f"(eq {tag} {TAGS[kind] >> TAG_SHIFT})"


def narrowed(word: Code, kinds: Kinds) -> Code:
    """A value that is known to be of fewer kinds."""
    if word.kinds == kinds:
        return word
    if kinds == BOOL:
        return Code(f"(and {word.text} 1)", BOOL, 0, 1)
    if kinds == FLOAT:
        return Code(f"(f64.reinterpret_i64 (shl {word.text} 8))", FLOAT)
    return Code(word.text, kinds, word.low, min(word.high, FIRST_BOXED - 1))


def each_kind(kinds: Kinds) -> list[Kinds]:
    return [1 << bit for bit in reversed(range(kinds.bit_length())) if kinds >> bit & 1]


def local(name: str, kinds: Kinds) -> str:
    return f"%{name}" if kinds == FLOAT else f"${name}"


def store(address: int, value: Code) -> str:
    return f"({'f64.' * (value.kinds == FLOAT)}store (at {address}) {value.text})"


class Arm(NamedTuple):
    """One side of a choice: its lines, and its value unless it gives up."""

    lines: list[str]
    value: Code | None

    @property
    def is_cheap(self) -> bool:
        """Whether it can be worked out where it does not apply, to save a branch."""
        if self.lines or self.value is None or len(self.value.text) > _LONGEST_SELECTED:
            return False
        return not any(slow in self.value.text for slow in ("load", "div", "rem", "trunc"))


class Body:
    """The lines so far. `exits` counts the ways out among them, and `calls` has the helpers that they use.

    An operation changes nothing until none of its guards can fail. Till then its effects are `pending`.
    """

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.pending: list[str] = []
        self.calls: set[str] = set()
        self.exits = self.scratch = 0

    def add(self, line: str) -> None:
        self.lines.append(line)

    def exit_if(self, test: str) -> None:
        if test != FALSE:
            self.exits += 1
            self.lines.append("(br $exit)" if test == TRUE else f"(exit_if {test})")

    def keep(self, value: Code) -> Code:
        """The same value, worked out now, in a form that is cheap to repeat."""
        if " " not in value.text:
            return value
        self.scratch += 1
        name = local(f"s{self.scratch}", value.kinds)
        self.lines.append(f"(set {name} {value.text})")
        return Code(name, *value[1:])

    def call(self, helper: str, *arguments: object, kinds: Kinds = INT) -> Code:
        """Calls one of helpers.py, and exits if that gives up."""
        self.calls.add(helper)
        result = self.keep(Code(f"(call ${helper} {' '.join(map(str, arguments))})", kinds))
        self.exit_if(f"(eq {result.text} {HIGHEST})")
        return result

    def penalty(self, steps: str) -> str:
        """A line that uses up fuel for slow work, so that a call of the module takes no longer than usual."""
        total = f"(store (at {PENALTY}) (add (load (at {PENALTY})) {steps}))"
        return f"(set $fuel (sub $fuel {steps})) {total}"

    def defer(self, *effect: str) -> None:
        if self.pending:
            raise Unsupported
        self.pending = list(effect)

    def commit(self, *values: Code) -> list[Code]:
        """Carries out what is pending. The result is the values as they were before that."""
        kept = list(map(self.keep, values) if self.pending else values)
        self.lines += self.pending
        self.pending = []
        return kept

    def narrow(self, value: Code, kinds: Kinds) -> Code:
        """Exits unless the value is of one of the kinds."""
        kinds &= value.kinds
        if not kinds:
            raise Unsupported
        if kinds != value.kinds:
            value, others = self.keep(value), each_kind(value.kinds & ~kinds)
            for test in [is_kind(value, kind) for kind in others] if kinds & kinds - 1 else ():
                self.exit_if(test)
            if not kinds & kinds - 1:
                self.exit_if(negation(is_kind(value, kinds)))
        return narrowed(value, kinds)

    def widen(self, value: Code, kinds: Kinds) -> Code:
        """The value as a variable of these kinds holds it."""
        if value.kinds == kinds or value.kinds not in UNBOXED:
            return Code(value.text, kinds, value.low, value.high)
        if value.kinds == BOOL:
            return Code(f"(or {value.text} {TAGS[BOOL]})", kinds, 0, 1)
        if value.kinds == FLOAT:
            bits = self.keep(Code(f"(reinterpret_f64 {value.text})")).text
            if not value.text.startswith("(f64.promote_f32"):
                self.exit_if(f"(ne (and {bits} 255) 0)")
            return Code(f"(or (shr_u {bits} 8) {TAGS[FLOAT]})", kinds, 0, 0)
        if value.high >= FIRST_BOXED:
            value = self.keep(value)
            self.exit_if(f"(ge_s {value.text} {FIRST_BOXED})")
        return Code(value.text, kinds, value.low, min(value.high, FIRST_BOXED - 1))

    def arm(self, write: Callable[[], Code]) -> Arm:
        """Writes one side of a choice apart from the rest."""
        outer, pending, self.lines = self.lines, self.pending, []
        try:
            value = write()
            if self.pending is not pending:
                raise Unsupported
            return Arm(self.lines, value)
        except Unsupported:
            return Arm([], None)
        finally:
            self.lines, self.pending = outer, pending

    def choose(self, test: str, then: Arm, otherwise: Arm) -> Code:
        if then.value is None or otherwise.value is None:
            lines, value = then if then.value else otherwise
            if value is None:
                raise Unsupported
            self.exit_if(negation(test) if then.value else test)
            self.lines += lines
            return value
        kinds = then.value.kinds | otherwise.value.kinds
        ranges = [value.range for value in (then.value, otherwise.value) if value.kinds & (INT | BOOL)]
        low, high = (min(ranges)[0], max(high for _, high in ranges)) if ranges else (0, 0)
        arms = [self._widened(arm, kinds) for arm in (then, otherwise)]
        first, second = (" ".join([*lines, value.text]) for lines, value in arms if value)
        if all(arm.is_cheap for arm in arms):
            return Code(f"(select {first} {second} {test})", kinds, low, high)
        text = f"{test} if:{'f64' if kinds == FLOAT else 'i64'} {first} else {second} end"
        return self.keep(Code(text, kinds, low, high))

    def _widened(self, arm: Arm, kinds: Kinds) -> Arm:
        value = arm.value
        assert value is not None
        boxing = self.arm(lambda: self.widen(value, kinds))
        return Arm(arm.lines + boxing.lines, boxing.value)

    def by_kind(self, value: Code, cases: Mapping[Kinds, Callable[[Code], Code]]) -> Code:
        """Picks a case by the value's kind, and exits if there is none."""
        value = self.narrow(value, reduce(or_, cases))
        kind, *others = each_kind(value.kinds)
        if not others:
            return cases[kind](value)
        word = self.keep(value)
        then = self.arm(lambda: cases[kind](narrowed(word, kind)))
        otherwise = self.arm(lambda: self.by_kind(narrowed(word, sum(others)), cases))
        return self.choose(is_kind(word, kind), then, otherwise)
