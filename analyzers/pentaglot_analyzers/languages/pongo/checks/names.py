"""Lints for names that nothing declares, or that are declared as two things."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.common import SuggestionBudget, creating_label, undefined_label
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.spec import rules
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1, VALUES
from pentaglot_analyzers.languages.pongo.syntax.statements import ASSIGN, JUMPS, STORE, UNREADABLE, Use
from pentaglot_analyzers.text.source import Edit, Span


class NameChecker:
    """The checks for undeclared and clashing names.

    The lifetime lints skip the names in `suppressed`, which are already reported here or by the parser.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._suggestions = SuggestionBudget()
        # A statement that could not be read may have been meant to declare any name in it.
        self._unclear = {name for _, statement in model.of_kind(UNREADABLE) for name in statement.variables}
        self._clashing = model.labels.keys() & model.declarations.keys()
        self._undeclared = {
            name
            for chunk in model.chunks
            for name in chunk.outside_variables
            if name not in model.declarations
        }
        if model.dialect == B1:
            self._undeclared -= model.labels.keys()
        self.suppressed = (
            self._unclear | self._undeclared | (self._clashing if model.dialect == B1 else set())
        )

    def clashes(self) -> Iterator[Diagnostic]:
        model = self._model
        for name in self._clashing:
            span = model.subject_span(model.declarations[name][0])
            if model.dialect == B1:
                message = f"{quote(name)} is a label, so b1 cannot make a variable of that name. Rename one."
                found = rules.NAME_CLASH.at(span, message, Severity.ERROR)
            else:
                message = f"{quote(name)} is also a label, which is easy to misread. Rename one of the two."
                found = rules.NAME_CLASH.at(span, message)
            yield found.noting(model.subject_span(model.labels[name]), "The label is here.")

    def undefined_labels(self) -> Iterator[Diagnostic]:
        model = self._model
        missing = {
            name for chunk in model.chunks for name in chunk.outside_targets if name not in model.labels
        }
        missing -= {"", *self._unclear}
        jumps = zip(model.numbers_of(*JUMPS), model.names_of(*JUMPS), strict=True) if missing else ()
        for index, name in jumps:
            if name not in missing:
                continue
            span, definition = model.subject_span(index), f"lbl {name};"
            found = undefined_label(span, name, definition)
            if name in model.declarations:
                message = f"{quote(name)} is a variable, and a jump needs a label. Name one made with `lbl`."
                found = found._replace(message=message)
            found = self._suggestions.suggesting(found, model.labels.keys)
            yield creating_label(found, quote(name), definition, *self._closing_last_statement())

    def undeclared_variables(self) -> Iterator[Diagnostic]:
        """One diagnostic for each name, at its first use. Only a `smash` of it is a separate mistake."""
        model = self._model
        unreported = self._undeclared - self._unclear
        using = [
            placed for placed in model.placed_chunks if not unreported.isdisjoint(placed[0].outside_variables)
        ]
        for index, statement in chain.from_iterable(
            enumerate(chunk.statements, first) for chunk, first in using
        ):
            if unreported.isdisjoint(statement.variables):
                continue
            for token, use in statement.mentions:
                if token.text not in unreported or use in (Use.UNCLEAR, Use.LABEL, Use.JUMP):
                    continue
                if use is Use.SMASH:
                    found = smash_undeclared(model, index)
                    yield self._suggestions.suggesting(found, model.declarations.keys)
                else:
                    unreported.remove(token.text)
                    yield self._undeclared_use(index, model.span(index, token))

    def _undeclared_use(self, index: int, span: Span) -> Diagnostic:
        model, name = self._model, span.text
        message = f"Nothing declares {quote(name)}. Declare it with `short` before this."
        found = rules.UNDEFINED_NAME.at(span, message)
        if (label := model.labels.get(name)) is not None:
            found = found.noting(model.subject_span(label), "In classic, a label is not a value.")
        labels = model.labels if model.dialect == B1 else ()
        found = self._suggestions.suggesting(found, lambda: chain(VALUES, model.declarations, labels))
        statement = model.statements[index]
        if statement.kind == ASSIGN and name not in statement.reads:
            return found.fixed_by(f"Declare {quote(name)} here", Edit(found.span.before(), "short "))
        if statement.kind == STORE and statement.name == name:
            return found
        return found.fixed_by(f"Declare {quote(name)} at the start", declaring_first(model, name))

    def _closing_last_statement(self) -> list[Edit]:
        last = self._model.span(len(self._model.statements) - 1)
        return [] if last.text.endswith(";") else [Edit(last.after(), ";")]


def declaring_first(model: Model, name: str) -> Edit:
    return Edit(model.source.span(model.span(0).line, 0, 0), f"short {name};\n")


def smash_undeclared(model: Model, index: int) -> Diagnostic:
    name = model.statements[index].name
    severity, effect = (
        (Severity.ERROR, "fails") if model.dialect == B1 else (Severity.WARNING, "does nothing")
    )
    message = f"There is no variable {quote(name)} here, so smashing it {effect}. Remove the statement."
    found = rules.SMASH_UNDECLARED.at(model.subject_span(index), message, severity)
    return found.fixed_by("Remove the statement", Edit(model.span(index), ""))
