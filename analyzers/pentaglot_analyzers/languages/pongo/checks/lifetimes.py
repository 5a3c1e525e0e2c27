"""Lints for a variable used outside its lifetime, and for uses of the wrong kind of name."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.flow.graph import EXIT
from pentaglot_analyzers.languages.pongo.checks.names import declaring_first, smash_undeclared
from pentaglot_analyzers.languages.pongo.semantics.flow import (
    NOT_TO_DECLARE,
    NOT_TO_SMASH,
    Flow,
    UnprovenCheck,
)
from pentaglot_analyzers.languages.pongo.semantics.model import Model
from pentaglot_analyzers.languages.pongo.semantics.returns import has_many_callers
from pentaglot_analyzers.languages.pongo.spec import rules
from pentaglot_analyzers.languages.pongo.spec.vocabulary import B1
from pentaglot_analyzers.languages.pongo.syntax.statements import (
    ABSENT,
    BUFF,
    DECLARATIONS,
    FORBIDDEN,
    LABEL,
    PRESENT,
    SHORT,
    SMASHED,
    UNDECLARED,
    Mention,
    Use,
)
from pentaglot_analyzers.text.source import Edit, Span

# Finding the cause takes a search of the paths that lead to the mistake.
_MOST_EXPLAINED = 50
_SMASH_LATER = "Smash it later, or declare it again."


def lifetime_lints(
    model: Model, flow: Flow, unproven: list[UnprovenCheck], suppressed: Collection[str]
) -> Iterator[Diagnostic]:
    checks = (check for check in unproven if check.name not in suppressed)
    reports = [(check, found) for check in checks if (found := _diagnose(model, check))]
    if any(found.is_tentative for _, found in reports) and has_many_callers(model):
        # Most of them would come from paths that enter from one caller and return to another.
        reports = [(check, found) for check, found in reports if not found.is_tentative]
    yield from (_noting_causes(model, flow, *report) for report in reports[:_MOST_EXPLAINED])
    yield from (found for _, found in reports[_MOST_EXPLAINED:])


def certain_failure(model: Model, flow: Flow, check: UnprovenCheck) -> Diagnostic:
    """The error for a check that the abstract interpreter saw fail, with the warning's notes and fixes."""
    span, name = lifetime_span(model, check), quote(check.name)
    if check.forbidden == NOT_TO_DECLARE:
        message = f"{name} already exists here. Declare it once, before any loop, or smash it first."
        found = rules.REDECLARED.at(span, message)._replace(fixes=_redeclared(model, check).fixes)
    elif check.held & check.forbidden & BUFF:
        found = rules.INVALID_TYPE.at(span, f"{name} is not a short here. Declare it as one first.")
    else:
        advice = _SMASH_LATER if check.held & SMASHED else "Declare it earlier."
        found = rules.UNDEFINED_NAME.at(span, f"{name} does not exist here. {advice}")
    return _noting_causes(model, flow, check, found)


def lifetime_span(model: Model, check: UnprovenCheck) -> Span:
    mention = _mention(model, check)
    return model.span(check.statement, mention.token) if mention else model.subject_span(check.statement)


def _mention(model: Model, check: UnprovenCheck) -> Mention | None:
    """The use that is checked. None for a declaration or a `smash`."""
    mentions = model.statements[check.statement].mentions
    return next((m for m in mentions if (m.token.text, FORBIDDEN.get(m.use)) == check[1:3]), None)


def _diagnose(model: Model, check: UnprovenCheck) -> Diagnostic | None:
    index, name, forbidden, held = check
    statement = model.statements[index]
    if forbidden == NOT_TO_DECLARE:
        return _redeclared(model, check)
    is_smash = statement.kind == "smash" and forbidden == NOT_TO_SMASH
    if held == LABEL:
        verb = "smashed" if is_smash else "changed"
        message = f"{quote(name)} is a label, so it cannot be {verb}. Use a variable instead."
        return rules.ASSIGN_TO_CONST.at(model.subject_span(index), message)
    if is_smash:
        if not held & PRESENT:
            return smash_undeclared(model, index)
        return _absent(model.subject_span(index), held) if model.dialect == B1 else None
    span, mention = lifetime_span(model, check), _mention(model, check)
    if mention and held & forbidden & BUFF:
        return _buff_as_number(span, mention.use, held)
    return _absent(span, held)


def _absent(span: Span, held: int) -> Diagnostic:
    name = quote(span.text)
    if held & PRESENT:
        if held & SMASHED:
            message = f"{name} is smashed on some ways to here. {_SMASH_LATER}"
        else:
            message = f"{name} is not declared on some ways to here. Declare it before the paths split."
        return rules.MAYBE_UNDEFINED.at(span, message)
    if held & ABSENT == UNDECLARED:
        message = f"{name} does not exist yet: no way to here passes its declaration. Declare it earlier."
    else:
        message = f"{name} no longer exists here, because it was smashed. {_SMASH_LATER}"
    return rules.UNDEFINED_NAME.at(span, message)


def _buff_as_number(span: Span, use: Use, held: int) -> Diagnostic:
    name, element = quote(span.text), f"{span.text} @ 0"
    severity, verb = (Severity.WARNING, "may be") if held & SHORT else (Severity.ERROR, "is")
    why = "cannot be assigned as a whole" if use is Use.ASSIGN else "cannot be used as a number"
    message = f"{name} {verb} a buff here, which {why}. Pick one element, as in {quote(element)}."
    return rules.INVALID_TYPE._replace(tentative=True).at(span, message, severity).replaced_by(element)


def _redeclared(model: Model, check: UnprovenCheck) -> Diagnostic:
    index, name, _, held = check
    statement, span = model.statements[index], model.subject_span(index)
    if held & ABSENT:
        message = (
            f"{quote(name)} may already exist here, and declaring it again stops the program. "
            "Declare it once, before any loop, or smash it first."
        )
        found = rules.REDECLARED.at(span, message, Severity.WARNING)
    else:
        found = rules.REDECLARED.at(span, f"{quote(name)} already exists. Assign to it, or smash it first.")
    whole = model.span(index)
    if statement.kind == "short" and not held & BUFF:
        assigning = Edit(whole.before().through(span), name if statement.value else f"{name} = 0")
        if not held & ABSENT:
            found = found.fixed_by("Assign instead", assigning)
        elif len(model.declarations[name]) == 1 and not held & SMASHED:
            found = found.fixed_by("Declare it once, at the start", declaring_first(model, name), assigning)
    # In b1, smashing fails on the ways where the name does not exist.
    if name not in statement.reads and not (model.dialect == B1 and held & ABSENT):
        found = found.fixed_by("Smash it first", Edit(whole.before(), f"smash {name}; "))
    return found


def last_lifetime_changes(model: Model, flow: Flow, index: int, name: str) -> list[int] | None:
    """The statements that last declared or smashed a name on the ways to one, if they are near enough."""

    def changes_lifetime(earlier: int) -> bool:
        statement = model.statements[earlier]
        return statement.kind == "smashall" or (
            statement.name == name and statement.kind in ("smash", *DECLARATIONS)
        )

    found = flow.lookback.last_before(index, changes_lifetime)
    return None if found is None else sorted(found - {EXIT})


def _noting_causes(model: Model, flow: Flow, check: UnprovenCheck, found: Diagnostic) -> Diagnostic:
    index, name, forbidden, held = check
    if held == LABEL:
        return found.noting(model.subject_span(model.labels[name]), "The label is here.")
    if held & forbidden == UNDECLARED and name in model.declarations:
        return found.noting(model.subject_span(model.declarations[name][0]), "It is declared here.")
    is_smashed = held & forbidden & (SHORT | BUFF) == 0
    changes = last_lifetime_changes(model, flow, index, name) or ()
    causes = [at for at in changes if (model.statements[at].kind in DECLARATIONS) != is_smashed]
    for cause in causes[:3]:
        note = "It is smashed here." if is_smashed else "It is declared here."
        found = found.noting(model.span(cause), "A loop comes back here." if cause == index else note)
    return found
