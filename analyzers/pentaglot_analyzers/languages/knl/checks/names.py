"""Lints for names that are missing, out of scope, declared twice or never used."""

from __future__ import annotations

from collections.abc import Iterator

from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics import common
from pentaglot_analyzers.diagnostics.common import SuggestionBudget
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.semantics.scopes import Scopes
from pentaglot_analyzers.languages.knl.semantics.state import State
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.spec.vocabulary import DECLARERS
from pentaglot_analyzers.languages.knl.syntax.grammar import NAME
from pentaglot_analyzers.languages.knl.syntax.steps import DECLARE, Step, run_around
from pentaglot_analyzers.text.source import Edit, Span


def undeclared(model: Model) -> Iterator[Diagnostic]:
    missing = model.names.undeclared
    if not missing or model.text.is_incomplete:
        return
    # A phrase that could not be read may have been meant to declare any name in it.
    missing = missing - {word.text for word in model.broken_words()}
    uses = [
        (index, number)
        for start, chunk in zip(model.table.chunk_starts, model.table.chunks, strict=True)
        if not missing.isdisjoint(chunk.used)
        for index, event in enumerate(chunk.events, start)
        if not missing.isdisjoint(event.names)
        for number, step in enumerate(model.steps(index), event.steps.start)
        if step.uses_name and step.name in missing
    ]
    misspelt = {use: name for use in uses if (name := _meant_to_declare(model, *use, missing))}
    reported = set(misspelt.values())
    suggestions = SuggestionBudget(most=30)
    for index, number in uses:
        step = model.units[model.rows[index]].steps[number]
        span = model.span(index, step.operand)
        if step.name in model.text.constants:
            yield _early_constant(model, span, step.name)
        elif model.is_header:
            continue
        elif (index, number) in misspelt:
            example = quote(f"var {misspelt[index, number]};")
            message = f"{quote(step.name)} is not a keyword. A declaration is written as in {example}."
            yield rules.UNDEFINED_NAME.at(span, message).suggesting([*sorted(DECLARERS), "label"])
        elif step.name not in reported:
            # Each jump is a mistake of its own, but one declaration mends every use of a variable.
            if step.op != "goto":
                reported.add(step.name)
            yield _undeclared(model, span, step, suggestions)


def _meant_to_declare(model: Model, index: int, number: int, missing: set[str]) -> str | None:
    """The second name, if a step starts a statement of just two unknown names, such as `vr n;`."""
    steps = model.units[model.rows[index]].steps
    if not steps[number].starts_run or len(run_around(steps, number)) != 2:
        return None
    pair = steps[number : number + 2]
    unknown = [step.name for step in pair if step.op == NAME and step.name in missing]
    return unknown[1] if len(unknown) == 2 and model.text.constants.keys().isdisjoint(unknown) else None


def _early_constant(model: Model, span: Span, name: str) -> Diagnostic:
    constant = model.text.constants[name][0]
    defined = model.text.span(constant.row, constant.name)
    message = f"{quote(name)} is used before its `#const`. Move that above this line."
    if defined.source is not span.source:
        message = (
            f"{quote(name)} is defined in a file that is added after this one, so it is not known here. "
            "Move the `#const` to this file."
        )
    return rules.CONST_BEFORE_DEFINITION.at(span, message).noting(defined, "It is defined here.")


def _undeclared(model: Model, span: Span, step: Step, suggestions: SuggestionBudget) -> Diagnostic:
    name, names = step.name, model.names
    if step.op == "goto":
        definition = f"label {name};"
        found = suggestions.suggesting(common.undefined_label(span, name, definition), names.labels.keys)
        return common.creating_label(found, quote(name), definition)
    message = f"{quote(name)} is not declared. Declare it first, as in {quote(f'var {name};')}."
    found = rules.UNDEFINED_NAME.at(span, message)
    found = suggestions.suggesting(found, lambda: [*names.variables, *model.text.constants, *names.labels])
    first = model.text.span(model.rows[0], model.steps(0)[0].first)
    declaration = Edit(first.source.span(first.line, 0, 0), f"var {name};\n")
    is_clear = not (first.line and model.text.lines[model.rows[0] - 1].ends_in_comment)
    return found.fixed_by(f"Declare {quote(name)}", declaration) if is_clear else found


def out_of_scope(model: Model, severity: Severity) -> Iterator[Diagnostic]:
    flow, labels, scopes = model.flow, model.names.labels, Scopes(model)
    uses = ((i, name, state) for i, event, state in flow.doubts(model.table) for name in event.names)
    warned: set[str] = set()
    for index, name, state in uses:
        if name in labels or name not in flow.first_bits or flow.is_declared(state, name):
            continue
        if not flow.visible(state, name):
            yield _unbound(model, scopes, index, name)._replace(severity=severity)
        elif not state.maybe_infeasible and name not in warned:
            warned.add(name)
            message = f"{quote(name)} is not declared on some ways to here. Declare it before they split."
            found = rules.MAYBE_UNDEFINED.at(_use(model, index, name), message)
            yield found.noting(model.name_span(flow.visible(state, name)[0]), "It is declared here.")


def _use(model: Model, index: int, name: str) -> Span:
    return model.span(index, next(s.operand for s in model.steps(index) if s.uses_name and s.name == name))


def _unbound(model: Model, scopes: Scopes, index: int, name: str) -> Diagnostic:
    declaration = scopes.nearest(name, index)
    end = scopes.ends[declaration]
    is_over = declaration < end < index
    reason = "its declaration has not run. Move that to where it runs first"
    if is_over:
        reason = "its block has ended. Declare it before the block"
    found = rules.UNDEFINED_NAME.at(_use(model, index, name), f"{quote(name)} does not exist here: {reason}.")
    found = found.noting(model.name_span(declaration), "It is declared here.")
    return found.noting(model.keyword_span(end), "It goes away here.") if is_over else found


def shadowed(model: Model) -> Iterator[Diagnostic]:
    names, before = model.names, model.flow.before
    for name, declarations in names.variables.items():
        if len(declarations) > 1 or name in names.labels:
            for declaration in declarations:
                if state := before[declaration]:
                    yield from _shadows(model, declaration, name, state)


def _shadows(model: Model, declaration: int, name: str, state: State) -> Iterator[Diagnostic]:
    flow = model.flow
    if flow.is_declared(state, name):
        visible = flow.visible(state, name)
        hidden = [earlier for earlier in visible if earlier != declaration]
        is_outer = bool(hidden and state.outer and hidden[-1] in flow.visible(state.outer, name))
    else:
        hidden, is_outer = model.names.labels.get(name, []), not state.is_outermost
    if not hidden:
        return
    span, earlier = model.name_span(declaration), model.name_span(hidden[-1])
    if is_outer:
        yield common.shadowing(span, name, earlier)
    else:
        message = (
            f"{quote(name)} is already declared in this scope, and this replaces it. Rename one of the two."
        )
        yield rules.REDECLARED.at(span, message).noting(earlier, "The earlier one is declared here.")


def duplicate_labels(model: Model) -> Iterator[Diagnostic]:
    for name, labels in model.names.labels.items():
        for span in map(model.name_span, labels[1:]) if len(labels) > 1 else ():
            yield common.duplicate_label(span, name, model.name_span(labels[0]), Severity.WARNING)


def unused(model: Model) -> Iterator[Diagnostic]:
    """Only in the main file: what a header offers need not all be used."""
    names = model.names
    labels = names.labels.keys() - names.read
    found = [common.unused_label(model.name_span(names.labels[name][-1]), name) for name in labels]
    if unread := names.variables.keys() - names.read:
        reachable = _reached_by_address(model)
        found += [
            common.unused_variable(model.name_span(declaration), name)
            for name in unread
            for declaration in names.variables[name]
            if declaration not in reachable
        ]
    return (diagnostic for diagnostic in found if diagnostic.span.source is model.source)


def _reached_by_address(model: Model) -> set[int]:
    """Variables declared in a row are neighbours, so the address of one gives access to them all."""
    events, reached = model.events, set[int]()
    for name in model.names.escaping:
        for declaration in model.names.variables.get(name, ()):
            for indexes in (range(declaration + 1, len(events)), range(declaration - 1, -1, -1)):
                for index in indexes:
                    if events[index].op != DECLARE or index in reached:
                        break
                    reached.add(index)
    return reached
