"""The calling convention. A frame holds all that a return needs, so changing one can switch tasks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pentaglot_analyzers.languages.b4.semantics.declarations import FRAME_HEADER, MAIN, Function
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC, RAM, WORDS
from pentaglot_interpreters.ir.builders import ZERO, plus
from pentaglot_interpreters.ir.nodes import Assign, Binary, Const, Expr, Item, Jump, JumpTo, Operator, fail
from pentaglot_interpreters.languages.b4.access import direct_stores, direct_words
from pentaglot_interpreters.languages.b4.arithmetic import exceeds
from pentaglot_interpreters.languages.b4.emitter import Emitter
from pentaglot_interpreters.languages.b4.slots import STACK

_STACK_FULL = fail(
    rules.STACK_OVERFLOW,
    "The stack is full. A function may be calling itself without end, or its local arrays are too large.",
)
_BAD_RETURN = fail(
    rules.BAD_RETURN,
    "This function has nowhere to return to: the first two words of its frame were overwritten. "
    "Look for a write through a pointer, or past the end of an array.",
)


class Resume(NamedTuple):
    """Where a return goes on, and the statement that made the call. A label or an entry has none."""

    position: int
    call: int | None


class Routine(NamedTuple):
    """`entries[n]` is the anchor for a call with n arguments, where the rest get their defaults."""

    entries: list[int]
    size: int


class Frames:
    """The emitter of calls and returns.

    `top` counts the current frame's words in use: its variables, then values held over calls.
    """

    def __init__(self, model: Model, emitter: Emitter) -> None:
        self.routines: dict[Function, Routine] = {}
        self.origin = RAM if model.dialect == CLASSIC else 0
        self.base: Expr = STACK
        self.size = self.top = 0
        self.start = emitter.new_anchor()
        self._out = emitter
        self._addresses = model.addresses
        self._resumes: list[tuple[int, int | None]] = []
        # For each word that a frame may hold: where it leads, and the highest safe stack pointer there.
        self._positions = [0] * WORDS
        self._highest = [-1] * WORDS

    def enter(self, owner: str, size: int) -> None:
        self.base = Const(self._addresses.stack) if owner == MAIN else STACK
        self.size = self.top = size

    def resume_word(self, anchor: int, size: int, call: int | None = None) -> int:
        """The word that leads to code which uses `size` words of its frame."""
        self._resumes.append((anchor, call))
        self._highest[len(self._resumes)] = self._addresses.stack_end - size
        return len(self._resumes)

    def resumes(self) -> dict[int, Resume]:
        """To be asked once every anchor is placed, and before a run."""
        found = {
            word: Resume(self._out.positions[anchor], call)
            for word, (anchor, call) in enumerate(self._resumes, 1)
        }
        self._positions[1 : len(found) + 1] = [resume.position for resume in found.values()]
        return found

    def hold(self, words: Sequence[Expr]) -> list[Expr]:
        """Keeps words in the frame, where they outlast a call."""
        address = self._make_room(self.top, len(words))
        self._out.add(*direct_stores(address, words))
        self.top += len(words)
        return direct_words(address, len(words))

    def call(self, function: Function, given: int, words: Sequence[Expr]) -> list[Expr]:
        """Ends the statement so far with a call. The result's words stay where the callee leaves them."""
        out, routine = self._out, self.routines[function]
        offset = self.top + self.top % 2
        frame = self._make_room(offset, routine.size)
        after = out.new_anchor()
        word = self.resume_word(after, offset + routine.size, len(out.statements) - 1)
        result = plus(frame, function.result_offset)
        out.add(*direct_stores(frame, [Const(word), plus(self.base, -self.origin), *words]))
        out.add(*direct_stores(result, [ZERO] * function.result.size))
        out.add(Assign(STACK, frame), Jump(routine.entries[given]))
        out.bind(after)
        self.top = offset + function.result_offset + function.result.size
        return direct_words(result, function.result.size)

    def leave(self) -> None:
        out = self._out
        word, caller = direct_words(STACK, FRAME_HEADER)
        word, caller = out.pin(word), out.pin(plus(caller, self.origin))
        out.when(Binary(Operator.GREATER, caller, Item(Const(self._highest), word)), _BAD_RETURN)
        out.add(Assign(STACK, caller), JumpTo(Item(Const(self._positions), word)))

    def restart(self) -> None:
        self._out.add(Assign(STACK, Const(self._addresses.stack)), Jump(self.start))

    def _make_room(self, offset: int, size: int) -> Expr:
        self._out.when(exceeds(self.base, self._addresses.stack_end - offset - size), _STACK_FULL)
        return plus(self.base, offset)
