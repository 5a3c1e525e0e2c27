"""Name resolution: the symbol that each mention of a name means."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pentaglot_analyzers.api.types import Kind, Occurrence, Role, Symbol
from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.semantics.names import LABEL
from pentaglot_analyzers.languages.knl.semantics.scopes import Scopes
from pentaglot_analyzers.languages.knl.spec.vocabulary import RESERVED
from pentaglot_analyzers.languages.knl.syntax.grammar import NAME, Word
from pentaglot_analyzers.languages.knl.syntax.preprocessor import constant_value
from pentaglot_analyzers.languages.knl.syntax.steps import DECLARATIONS, Step


class _Mention(NamedTuple):
    """A name in the text. With no `declaration`, it is a constant or is declared nowhere."""

    row: int
    word: Word
    role: Role
    declaration: int | None = None


class Resolution:
    """Every occurrence of a name. Declarations that one use may mean are one symbol, by union-find."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._scopes = Scopes(model)
        self._merged: dict[int, int] = {}
        self._symbols: dict[int, Symbol] = {}
        mentions = {
            (mention.row + mention.word.row, mention.word.start): mention
            for mention in (*self._in_directives(), *self._in_code())
        }
        self.occurrences = [
            Occurrence(self._symbol(mention), model.text.span(mention.row, mention.word), mention.role)
            for _, mention in sorted(mentions.items())
        ]

    @staticmethod
    def label(name: str) -> Symbol:
        return Symbol(Kind.LABEL, name, detail=f"label {name}")

    def _in_directives(self) -> Iterator[_Mention]:
        text, names = self._model.text, self._model.names
        for row, line in enumerate(text.lines):
            for head, arguments in line.directives:
                values: Sequence[Word] = arguments[:1] if head.text in ("#include", "#allocate") else ()
                if head.text == "#const" and arguments and arguments[0].kind == NAME:
                    yield _Mention(row, arguments[0], Role.DEFINITION)
                    values = constant_value(arguments[1:])
                for word in values:
                    if text.constant_at(word.text, row):
                        yield _Mention(row, word, Role.READ)
                    elif word.kind == NAME:
                        # The constant carries the name to wherever it is used.
                        every = [*names.variables.get(word.text, ()), *names.labels.get(word.text, ())[-1:]]
                        yield _Mention(row, word, Role.READ, self._merge(every))

    def _in_code(self) -> Iterator[_Mention]:
        model = self._model
        for index, row in cancellable(enumerate(model.rows)):
            steps = model.steps(index)
            for step, following in zip(steps, (*steps[1:], None), strict=True):
                own = step.operand if step.op != "$" else None
                for word in (*step.items, own or step.first):
                    if word.constant:
                        yield _Mention(row, word, Role.READ)
                    elif word.kind == NAME and (word.is_soft or word.text not in RESERVED):
                        role = self._role(index, step, following) if word is own else Role.READ
                        if word is own or not self._declares(index - 1, row, word):
                            yield _Mention(row, word, role, self._declaration(index, word.text, role))

    def _declares(self, index: int, row: int, word: Word) -> bool:
        """Whether a word of a broken phrase was kept as the declaration before it."""
        model = self._model
        return index >= 0 and model.rows[index] == row and model.events[index].step.operand is word

    def _role(self, index: int, step: Step, following: Step | None) -> Role:
        if step.op in (*DECLARATIONS, LABEL):
            return Role.DEFINITION
        if step.op == "goto" and step.name not in self._model.names.variables:
            return Role.CALL if self._model.jumps.is_call(index) else Role.JUMP
        is_stored = step.op == NAME and following is not None and following.op == "$"
        return Role.WRITE if is_stored or step.op == "scan" else Role.READ

    def _declaration(self, index: int, name: str, role: Role) -> int | None:
        if role is not Role.DEFINITION:
            return self._merge(self._scopes.reaching(name, index))
        return self._model.names.labels[name][-1] if self._model.events[index].op == LABEL else index

    def _merge(self, declarations: Sequence[int]) -> int | None:
        if len(declarations) > 1:
            roots = set(map(self._root, declarations))
            # A variable stands for the group, so that a group is never taken for a plain label.
            root = min(roots, key=lambda root: (self._model.events[root].op == LABEL, root))
            self._merged.update(dict.fromkeys(roots - {root}, root))
        return declarations[0] if declarations else None

    def _root(self, declaration: int) -> int:
        root = declaration
        while root in self._merged:
            root = self._merged[root]
        if root != declaration:
            self._merged[declaration] = root
        return root

    def _symbol(self, mention: _Mention) -> Symbol:
        model, name = self._model, mention.word.written
        if mention.declaration is None:
            if name in model.text.constants:
                return Symbol(Kind.CONSTANT, name, detail=f"#const {name}")
            return self.label(name) if mention.role in (Role.JUMP, Role.CALL) else Symbol(Kind.VARIABLE, name)
        root = self._root(mention.declaration)
        if root not in self._symbols:
            kind = model.names.kind(root)
            variable = Symbol(Kind.VARIABLE, name, root, f"{kind} {name}")
            self._symbols[root] = self.label(name) if kind == LABEL else variable
        return self._symbols[root]
