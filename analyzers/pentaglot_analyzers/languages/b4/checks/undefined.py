"""The errors for undefined names. Each name is reported once in each function."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import TypeAlias

from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.common import SuggestionBudget
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.semantics.declarations import MAIN, RESULT_NAME, Function, Variable
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.semantics.scope import library_names
from pentaglot_analyzers.languages.b4.semantics.unit import Binding
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC, V15
from pentaglot_analyzers.languages.b4.spec.types import TYPES, Type
from pentaglot_analyzers.syntax.relocate import relocate_span
from pentaglot_analyzers.text.source import Edit, Span

# Fewer than usual, because the names in reach are gathered anew for each.
_MOST_SUGGESTIONS = 8
_Bindings: TypeAlias = dict[tuple[str, str | None], list[Binding]]
_KINDS: dict[str, type] = {"variable": Variable, "function": Function, "type": Type}


def names(model: Model) -> Iterator[Diagnostic]:
    firsts: dict[tuple[str, str, str], Span] = {}
    for first, unit in model.notable_units:
        for span, owner, expected in unit.unresolved:
            firsts.setdefault((span.text, owner, expected), relocate_span(span, model.source, first))
    bindings = _bindings(model, {name for name, _, _ in firsts})
    suggestions = SuggestionBudget(_MOST_SUGGESTIONS)
    for (_, owner, expected), span in firsts.items():
        yield_point()
        found = _elsewhere(model, span, owner, bindings) or _other_dialect(model, span, expected)
        yield found or suggestions.suggesting(
            _unknown(model, span, expected), partial(_candidates, model, span, expected)
        )


def _bindings(model: Model, wanted: set[str]) -> _Bindings:
    bindings: _Bindings = defaultdict(list)
    for first, unit in model.units:
        for line, declaration, ends in unit.bindings:
            if declaration.name in wanted:
                owner = declaration.owner if isinstance(declaration, Variable) else None
                bindings[declaration.name, owner].append(Binding(first + line, declaration, ends))
    return bindings


def _is_library(name: str, expected: str) -> bool:
    return expected == "include" or name.startswith("sys.")


def _unknown(model: Model, span: Span, expected: str) -> Diagnostic:
    name = quote(span.text)
    if _is_library(span.text, expected):
        return rules.UNKNOWN_LIBRARY.at(span, f"The standard library has no {name}.")
    if expected == "type":
        return rules.INVALID_TYPE.at(span, f"{name} is not a type. Use `{'`, `'.join(TYPES)}` or a struct.")
    if span.text == RESULT_NAME:
        return rules.UNDEFINED_NAME.at(span, f"Only a function with `-> type` in its header has {name}.")
    keyword = "def" if expected == "function" else "var" if model.dialect == CLASSIC else "let"
    return rules.UNDEFINED_NAME.at(span, f"There is no {expected} {name}. Declare it above with `{keyword}`.")


def _candidates(model: Model, span: Span, expected: str) -> list[str]:
    if expected == "include":
        return list(LIBRARIES[model.dialect].includable)
    visible = [
        name for name, found in model.visible(span.line).items() if isinstance(found, _KINDS[expected])
    ]
    return [*{"type": (*TYPES, "array"), "variable": ("true", "false")}.get(expected, ()), *visible]


def _other_dialect(model: Model, span: Span, expected: str) -> Diagnostic | None:
    other = V15 if model.dialect == CLASSIC else CLASSIC
    if span.text not in library_names(other) and span.text not in LIBRARIES[other].includable:
        return None
    if span.text in LIBRARIES[model.dialect].includable:
        return rules.UNKNOWN_LIBRARY.at(span, f"{quote(span.text)} is not a {expected}. Name it in assembly.")
    message = f"Only the {other} dialect's library has {quote(span.text)}, and this file is {model.dialect}."
    return rules.UNDEFINED_NAME.at(span, message)


def _elsewhere(model: Model, span: Span, owner: str, bindings: _Bindings) -> Diagnostic | None:
    """The error for a name that exists, but not here."""
    name = quote(span.text)
    in_reach = [*bindings[span.text, None], *bindings[span.text, owner]]
    freed = next(
        (binding for binding in reversed(in_reach) if binding.ends and binding.line <= span.line), None
    )
    if freed is not None:
        message = f"{name} was freed on line {freed.line + 1}. Use it before that, or declare it again."
        found = rules.UNDEFINED_NAME.at(span, message)
        return found.noting(model.source.line_span(freed.line), "It is freed here.")
    if later := next(
        (binding for binding in in_reach if not binding.ends and binding.line >= span.line), None
    ):
        binding, found = later, _too_early(model, span, later)
    elif owner != MAIN and bindings[span.text, MAIN]:
        binding = bindings[span.text, MAIN][0]
        found = _in_main(model, span, binding.line)
    else:
        return None
    declared = model.definition(binding.declaration)
    return found.noting(declared, "It is declared here.") if declared else found


def _too_early(model: Model, span: Span, binding: Binding) -> Diagnostic:
    name, where, function = quote(span.text), f"on line {binding.line + 1}", binding.declaration
    if not isinstance(function, Function):
        own = "has no value until its own declaration is over. Use another value here."
        problem = (
            own if binding.line == span.line else f"is not declared until later, {where}. Declare it above."
        )
        return rules.UNDEFINED_NAME.at(span, f"{name} {problem}")
    message = f"{name} is defined further down, {where}. Move it above this line, or announce it with `sig`."
    found = rules.UNDEFINED_NAME.at(span, message)
    top, _ = model.chunks[bisect_right(model.chunks, span.line, key=lambda chunk: chunk.line) - 1]
    edit = Edit(model.source.span(top, 0, 0), f"sig {function.header}\n")
    return found.fixed_by(f"Add a `sig` for {name}", edit) if function.complete else found


def _in_main(model: Model, span: Span, line: int) -> Diagnostic:
    name = quote(span.text)
    problem = "is a local of the main program, which functions cannot see"
    found = rules.UNDEFINED_NAME.at(span, f"{name}, on line {line + 1}, {problem}. Make it `global`.")
    keyword = model.line(line).tokens[0]
    if keyword.text not in ("var", "let") or line > span.line:
        return found
    edit = Edit(model.source.span(line, keyword.start, keyword.end), "global")
    return found.fixed_by(f"Make {name} global", edit)
