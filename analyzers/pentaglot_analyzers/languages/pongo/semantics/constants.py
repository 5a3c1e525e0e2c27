"""Constant propagation for the values and sizes that stay the same through a whole program."""

from __future__ import annotations

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.syntax.expressions import BITS, FALSE, TRUE, Expression, evaluate
from pentaglot_analyzers.languages.pongo.syntax.statements import ASSIGN, SHORT, STORE, UNREADABLE


class Constants:
    """b1's labels, and the shorts that are declared once with a constant and never changed."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._sizes: dict[str, int | None] = {}

    @lazy
    def _changed(self) -> set[str]:
        changed = set(self._model.names_of(ASSIGN, STORE))
        return changed.union(*(statement.variables for _, statement in self._model.of_kind(UNREADABLE)))

    @lazy
    def _tested(self) -> tuple[set[str], set[str]]:
        """The names that are a whole condition, and those that are part of one."""
        whole: set[str] = set()
        part: set[str] = set()
        for chunk in self._model.chunks:
            whole.update(chunk.tested[0])
            part.update(chunk.tested[1])
        return whole, part

    def value(self, name: str) -> int | None:
        """None for a name that a jump tests, since the test may skip the code that would fail with it."""
        model, declarations = self._model, self._model.declarations.get(name, ())
        if model.is_constant(name):
            value: int | None = model.label_value(name)
        elif len(declarations) == 1 and name not in self._changed:
            value = model.statements[declarations[0]].stored_constant
        else:
            return None
        whole, part = self._tested
        return None if name in part or (name in whole and value in (TRUE, FALSE)) else value

    def evaluate(self, root: Expression, *, with_sizes: bool = True) -> int | None:
        """An expression's value on every run that gets through it, if that is known."""
        return evaluate(root, self.value, self.size if with_sizes else lambda _: None)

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
