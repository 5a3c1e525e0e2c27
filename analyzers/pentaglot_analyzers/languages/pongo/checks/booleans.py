"""The analysis that finds shorts which are tested as booleans, but only get values such as `n % 2`."""

from __future__ import annotations

from collections.abc import Callable

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.syntax.expressions import FALSE, Expression
from pentaglot_analyzers.languages.pongo.syntax.grammar import NAME, NUMBER, STRING
from pentaglot_analyzers.languages.pongo.syntax.statements import ASSIGN, DECLARATIONS, STORE, UNREADABLE

_SIGNLESS = frozenset((NUMBER, STRING, "input", "+", "*", "/", "%"))


class BitVariables:
    """The variables that only ever hold low bits, and so are never true (-1).

    Other arithmetic is left alone: `0 - bit` and `bit - 1` are how a bit is made into true or false.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._never_true: dict[str, bool] = {}
        self._signless: dict[str, bool] = {}

    def is_never_true(self, name: str) -> bool:
        if name not in self._never_true:
            self._never_true[name] = name not in self._unmasked and self._only_gets(name, self._is_low_bits)
        return self._never_true[name]

    def _is_low_bits(self, value: Expression) -> bool:
        if value.kind == "&":
            return any((operand.constant or 0) > 0 for operand in value.operands)
        if value.kind != "%" or value.operands[0].kind != NAME or (value.operands[1].constant or 0) < 2:
            return False
        # The remainder of a number that was made negative can be true on purpose.
        name = value.operands[0].token.text
        if name not in self._signless:
            self._signless[name] = self._only_gets(name, lambda stored: _adds_no_sign(stored, name))
        return self._signless[name]

    def _only_gets(self, name: str, fits: Callable[[Expression], bool]) -> bool:
        values = self._stored.get(name)
        return values is not None and all(value is not None and fits(value) for value in values)

    @lazy
    def _unmasked(self) -> set[str]:
        """These rule out most names, which saves gathering `_stored`."""
        return set[str]().union(*[chunk.unmasked for chunk in self._model.chunks])

    @lazy
    def _stored(self) -> dict[str, list[Expression | None]]:
        """What is put in each variable, apart from 0. None stands for all but a short's whole value."""
        stored: dict[str, list[Expression | None]] = {}
        for _, statement in self._model.of_kind(ASSIGN, STORE, UNREADABLE, *DECLARATIONS):
            if statement.is_broken or statement.kind in (STORE, "buff"):
                for name in statement.variables if statement.is_broken else (statement.name,):
                    stored.setdefault(name, []).append(None)
            elif statement.value and statement.value.exact != FALSE:
                stored.setdefault(statement.name, []).append(statement.value)
        return stored


def _adds_no_sign(value: Expression, name: str) -> bool:
    """Whether a variable's new value is made only of itself, input and numbers from 0 up, with no minus."""
    return all(
        part.token.text == name if part.kind == NAME else part.kind in _SIGNLESS and (part.constant or 0) >= 0
        for part in value.postorder()
    )
