"""Loads and stores of the word memory.

It is loaded a page at a time, so an access tests its page. One near a base needs no test: that was made when
the base was assigned.

A language may keep its variables in this memory. So a word that is stored is also put in a local, and read
from there until another store may have hit it.
"""

from __future__ import annotations

from typing import NamedTuple

from pentaglot_interpreters.ir import nodes as ir
from pentaglot_interpreters.native.compiler.arithmetic import within
from pentaglot_interpreters.native.compiler.code import Body, Code
from pentaglot_interpreters.native.compiler.facts import Fact, Facts, Word, without_words
from pentaglot_interpreters.native.layout import (
    ABSENT_WORD,
    HAS_NEIGHBOURS,
    INT,
    IS_LOADED,
    PAGE_BITS,
    PAGE_WORDS,
    Layout,
)


class Address(NamedTuple):
    """The offset and operand of an instruction that reaches a word."""

    operand: str
    word: Word | None = None


class Words:
    """The writer of one module's accesses. `assigned` has the slots that it has assigned so far."""

    def __init__(self, body: Body, layout: Layout) -> None:
        self.assigned: set[int] = set()
        self._body, self._layout = body, layout

    def word(self, at: ir.Expr) -> Word | None:
        match at:
            case ir.Const(int(offset)):
                return Word(None, int(offset)) if 0 <= offset < self._layout.words else None
            case ir.Slot(base):
                offset = 0
            case ir.Binary(ir.Operator.ADD, ir.Slot(base), ir.Const(int(offset))) if abs(offset) < PAGE_WORDS:
                pass
            case _:
                return None
        return Word(base, int(offset)) if self._layout.cell(base)[1] == INT else None

    def fixed(self, word: Word) -> Address:
        layout = self._layout
        if word.base is None:
            layout.pages.add(word.offset >> PAGE_BITS)
        else:
            layout.is_outdated |= word.base in self.assigned and word.base not in layout.speculation.bases
            layout.speculation.bases.add(word.base)
            layout.bases.add(word.base)
        start = "0" if word.base is None else f"(shl $v{word.base} 3)"
        return Address(f"+{layout.first_word + 8 * word.offset} (at {start})", word)

    def computed(self, number: Code) -> Address:
        text = self._tested(number, IS_LOADED).text
        return Address(f"+{self._layout.first_word} (at (shl {text} 3))")

    def before_assignment(self, slot: int, value: Code) -> Code:
        self.assigned.add(slot)
        is_base = slot in self._layout.speculation.bases and self._layout.cell(slot)[1] == INT
        return self._tested(value, HAS_NEIGHBOURS) if is_base else value

    def _tested(self, number: Code, least: int) -> Code:
        body, layout = self._body, self._layout
        number = body.keep(within(body, number, 0, layout.words - 1))
        state = f"(load8_u+{layout.page_table} (at (shr_u {number.text} {PAGE_BITS})))"
        body.exits += 1
        body.add(f"(lt_u {state} {least}) if:seldom (store (at {ABSENT_WORD}) {number.text}) (br $exit) end")
        return number

    def load(self, address: Address, facts: Facts) -> Code:
        if address.word is None or (fact := facts.get(address.word)) is None:
            return Code(f"(load{address.operand})", INT, *self._layout.program.integer_range)
        return Code(str(fact.low) if fact.low == fact.high else fact.held.text, INT, fact.low, fact.high)

    def store(self, address: Address, value: Code, facts: Facts) -> tuple[str, Facts]:
        """The text, and what is known after it."""
        self._layout.changes_words = True
        word, text = address.word, value.text
        bases = {at.base for at in facts if isinstance(at, Word)} - ({word.base} if word else set())
        facts = without_words(facts, bases)
        if word:
            held = Code(f"$w{word.base}_{word.offset}")
            text, facts[word] = f"(tee {held.text} {text})", Fact(held, INT, *value.range)
        return f"(store{address.operand} {text})", facts
