"""The values and sizes that stay the same through a whole program."""

from __future__ import annotations

from pentaglot_analyzers.integers import wrap
from pentaglot_analyzers.lazy import lazy
from pentaglot_analyzers.pongo.expressions import BITS, FALSE, TRUE, Expression, fold
from pentaglot_analyzers.pongo.grammar import NAME
from pentaglot_analyzers.pongo.model import Model
from pentaglot_analyzers.pongo.statements import ASSIGN, BRANCH, SHORT, STORE, UNREADABLE, Statement


class Constants:
    """b1's labels, and the shorts that are declared once with a constant and never changed."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._sizes: dict[str, int | None] = {}

    @lazy
    def _changed(self) -> set[str]:
        changed = {statement.name for _, statement in self._model.of_kind(ASSIGN, STORE)}
        return changed.union(*(statement.variables for _, statement in self._model.of_kind(UNREADABLE)))

    @lazy
    def _tested(self) -> tuple[set[str], set[str]]:
        """The names that are a whole condition, and those that are part of one."""
        whole: set[str] = set()
        part: set[str] = set()
        for _, statement in self._model.of_kind(BRANCH):
            (whole if statement.value and statement.value.kind == NAME else part).update(statement.reads)
        return whole, part

    def _only_value(self, name: str) -> int | None:
        model = self._model
        if model.is_constant(name):
            return model.label_value(name)
        declarations = model.declarations.get(name, [])
        if len(declarations) != 1 or name in self._changed:
            return None
        return _initial_value(model.statements[declarations[0]])

    def settled_jumps(self) -> dict[int, bool]:
        """The jumps on a flag that never changes, and whether each is taken."""
        flags = {
            index: self._only_value(statement.value.token.text)
            for index, statement in self._model.of_kind(BRANCH)
            if statement.value and statement.value.kind == NAME
        }
        return {index: value == TRUE for index, value in flags.items() if value is not None}

    def value(self, name: str) -> int | None:
        """None for a name that a jump tests, since the test may skip the code that would fail with it."""
        if (value := self._only_value(name)) is None:
            return None
        whole, part = self._tested
        return None if name in part or (name in whole and value in (TRUE, FALSE)) else value

    def evaluate(self, root: Expression, *, with_sizes: bool = True) -> int | None:
        """An expression's value on every run that gets through it, if that is known."""
        if root.exact is not None:
            return root.constant
        stack: list[int | None] = []
        for part in root.postorder():
            first = len(stack) - len(part.operands)
            if part.kind == NAME:
                value = self.value(part.token.text)
            elif part.kind == "sizeof" and part.operands[0].kind == NAME:
                value = self.size(part.operands[0].token.text) if with_sizes else None
            else:
                value = fold(part.kind, stack[first:]) if part.operands else part.exact
            stack[first:] = [None if value is None else wrap(value, BITS)]
        return stack[0]

    def declared_size(self, declaration: int) -> int | None:
        """How many elements or bits a declaration gives its variable."""
        statement = self._model.statements[declaration]
        if statement.kind == "short":
            return BITS
        return self.evaluate(statement.value, with_sizes=False) if statement.value else None

    def size(self, name: str) -> int | None:
        """What `sizeof` gives, if all of a name's declarations agree on it."""
        if name not in self._sizes:
            self._sizes[name] = self._common_size(name)
        return self._sizes[name]

    def _common_size(self, name: str) -> int | None:
        if self._model.is_constant(name) or self._model.possible_kinds(name) == SHORT:
            return BITS
        sizes = set(map(self.declared_size, self._model.declarations.get(name, ())))
        return sizes.pop() if len(sizes) == 1 else None


def _initial_value(declaration: Statement) -> int | None:
    if declaration.kind != "short" or declaration.is_broken:
        return None
    return declaration.value.constant if declaration.value else 0
