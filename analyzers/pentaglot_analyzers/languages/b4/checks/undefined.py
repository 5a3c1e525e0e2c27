"""Explains the names and labels that stand for nothing. Each is reported once in each function."""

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
from pentaglot_analyzers.languages.b4.semantics.unit import Life
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC, V15
from pentaglot_analyzers.languages.b4.spec.types import TYPES, Type
from pentaglot_analyzers.syntax.relocate import relocate_span
from pentaglot_analyzers.text.source import Edit, Span

# Fewer than usual, because the names in reach are gathered anew for each.
_MOST_SUGGESTIONS = 8
_Lives: TypeAlias = dict[tuple[str, str | None], list[Life]]
_KINDS: dict[str, type] = {"variable": Variable, "function": Function, "type": Type}


def names(model: Model) -> Iterator[Diagnostic]:
    firsts: dict[tuple[str, str, str], Span] = {}
    for first, unit in model.units:
        for span, owner, wanted in unit.unresolved:
            firsts.setdefault((span.text, owner, wanted), relocate_span(span, model.source, first))
    lives = _lives(model, {name for name, _, _ in firsts})
    suggestions = SuggestionBudget(_MOST_SUGGESTIONS)
    for (_, owner, wanted), span in firsts.items():
        yield_point()
        found = _elsewhere(model, span, owner, lives) or _other_dialect(model, span, wanted)
        yield found or suggestions.suggesting(
            _unknown(model, span, wanted), partial(_candidates, model, span, wanted)
        )


def _lives(model: Model, wanted: set[str]) -> _Lives:
    lives: _Lives = defaultdict(list)
    for first, unit in model.units:
        for line, declaration, ends in unit.lives:
            if declaration.name in wanted:
                owner = declaration.owner if isinstance(declaration, Variable) else None
                lives[declaration.name, owner].append(Life(first + line, declaration, ends))
    return lives


def _is_library(name: str, wanted: str) -> bool:
    return wanted == "include" or name.startswith("sys.")


def _unknown(model: Model, span: Span, wanted: str) -> Diagnostic:
    name = quote(span.text)
    if _is_library(span.text, wanted):
        return rules.UNKNOWN_LIBRARY.at(span, f"The standard library has no {name}.")
    if wanted == "type":
        return rules.INVALID_TYPE.at(span, f"{name} is not a type. Use `{'`, `'.join(TYPES)}` or a struct.")
    if span.text == RESULT_NAME:
        return rules.UNDEFINED_NAME.at(span, f"Only a function with `-> type` in its header has {name}.")
    keyword = "def" if wanted == "function" else "var" if model.dialect == CLASSIC else "let"
    return rules.UNDEFINED_NAME.at(span, f"There is no {wanted} {name}. Declare it above with `{keyword}`.")


def _candidates(model: Model, span: Span, wanted: str) -> list[str]:
    if wanted == "include":
        return list(LIBRARIES[model.dialect].includable)
    visible = [name for name, found in model.visible(span.line).items() if isinstance(found, _KINDS[wanted])]
    return [*{"type": (*TYPES, "array"), "variable": ("true", "false")}.get(wanted, ()), *visible]


def _other_dialect(model: Model, span: Span, wanted: str) -> Diagnostic | None:
    other = V15 if model.dialect == CLASSIC else CLASSIC
    if span.text not in library_names(other) and span.text not in LIBRARIES[other].includable:
        return None
    if span.text in LIBRARIES[model.dialect].includable:
        return rules.UNKNOWN_LIBRARY.at(span, f"{quote(span.text)} is not a {wanted}. Name it in assembly.")
    message = f"Only the {other} dialect's library has {quote(span.text)}, and this file is {model.dialect}."
    return rules.UNDEFINED_NAME.at(span, message)


def _elsewhere(model: Model, span: Span, owner: str, lives: _Lives) -> Diagnostic | None:
    """The error for a name that exists, but not here."""
    name = quote(span.text)
    in_reach = [*lives[span.text, None], *lives[span.text, owner]]
    freed = next((life for life in reversed(in_reach) if life.ends and life.line <= span.line), None)
    if freed is not None:
        message = f"{name} was freed on line {freed.line + 1}. Use it before that, or declare it again."
        found = rules.UNDEFINED_NAME.at(span, message)
        return found.noting(model.source.line_span(freed.line), "It is freed here.")
    if later := next((life for life in in_reach if not life.ends and life.line >= span.line), None):
        life, found = later, _too_early(model, span, later)
    elif owner != MAIN and lives[span.text, MAIN]:
        life = lives[span.text, MAIN][0]
        found = _in_main(model, span, life.line)
    else:
        return None
    declared = model.definition(life.declaration)
    return found.noting(declared, "It is declared here.") if declared else found


def _too_early(model: Model, span: Span, life: Life) -> Diagnostic:
    name, where, function = quote(span.text), f"on line {life.line + 1}", life.declaration
    if not isinstance(function, Function):
        own = "has no value until its own declaration is over. Use another value here."
        problem = (
            own if life.line == span.line else f"is not declared until later, {where}. Declare it above."
        )
        return rules.UNDEFINED_NAME.at(span, f"{name} {problem}")
    message = f"{name} is defined further down, {where}. Move it above this line, or announce it with `sig`."
    found = rules.UNDEFINED_NAME.at(span, message)
    top, _ = model.sections[bisect_right(model.sections, span.line, key=lambda section: section.line) - 1]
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
