"""The diagnostics that read the same in every language."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from pentaglot_analyzers.base import limits
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics import rules
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_analyzers.text.source import Edit, Source, Span

TOO_DEEPLY_NESTED = f"This is nested more than {limits.NESTING} levels deep, which is the limit. Split it up."
_MOST_CAUSES = 3


class SuggestionBudget:
    """A limit on "did you mean" searches, since each takes a pass over all names."""

    def __init__(self, most: int = 20) -> None:
        self._left = most

    def suggesting(self, found: Diagnostic, candidates: Callable[[], Iterable[str]]) -> Diagnostic:
        self._left -= 1
        return found.suggesting(candidates()) if self._left >= 0 else found


def unreachable_code(span: Span, remedy: str = "Jump to it") -> Diagnostic:
    return rules.UNREACHABLE_CODE.at(span, f"No run gets to this code. {remedy}, or remove it.")


def unreachable_statements(
    runs: Iterable[range], does_work: Callable[[int], bool], span: Callable[[int], Span]
) -> Iterator[Diagnostic]:
    """One hint for each run, from the first to the last of its statements that would do something."""
    for run in runs:
        if working := list(filter(does_work, run)):
            yield unreachable_code(span(working[0]).through(span(working[-1])))


def division_by_zero(divisor: Span) -> Diagnostic:
    message = "This divides by zero, which stops the program. Divide by another number."
    return rules.DIVISION_BY_ZERO.at(divisor, message)


def undefined_label(span: Span, name: str, definition: str, where: str = "") -> Diagnostic:
    message = f"There is no label {quote(name)}. Define it with {quote(definition)}{where}."
    return rules.UNDEFINED_LABEL.at(span, message)


def creating_label(found: Diagnostic, name: str, definition: str, *first: Edit) -> Diagnostic:
    """Adds the fix that defines a label at the end of the file. `name` is as the title shows it."""
    return found.fixed_by(f"Create the label {name}", *first, append_line(found.span.source, definition))


def endless_loop(span: Span) -> Diagnostic:
    return rules.ENDLESS_LOOP.at(span, "This loop has no way out. Add a test that leaves it.")


def unused_label(span: Span, name: str) -> Diagnostic:
    return rules.UNUSED_LABEL.at(span, f"Nothing jumps to the label {quote(name)}. Use it, or remove it.")


def unused_variable(span: Span, name: str) -> Diagnostic:
    return rules.UNUSED_VARIABLE.at(span, f"{quote(name)} is never read. Use it, or remove it.")


def duplicate_label(span: Span, name: str, first: Span, severity: Severity) -> Diagnostic:
    message = f"There is already a label {quote(name)}, on line {first.line + 1}. Rename one of the two."
    return rules.DUPLICATE_LABEL.at(span, message, severity).noting(first, "The first one is here.")


def shadowing(span: Span, name: str, hidden: Span) -> Diagnostic:
    message = f"This {quote(name)} hides the one declared on line {hidden.line + 1}. Rename one of the two."
    return rules.SHADOWING.at(span, message).noting(hidden, "The hidden one is declared here.")


def too_deeply_nested(span: Span) -> Diagnostic:
    return rules.SYNTAX_ERROR.at(span, TOO_DEEPLY_NESTED)


def noting_causes(
    found: Diagnostic, statements: Sequence[int], span: Callable[[int], Span], note: str
) -> Diagnostic:
    """Points at the first few statements that lead to a mistake."""
    for statement in statements[:_MOST_CAUSES]:
        found = found.noting(span(statement), note)
    return found


def append_line(source: Source, line: str) -> Edit:
    """The edit that adds a last line."""
    return Edit(source.end, f"\n{line}\n" if source.lines[-1] else f"{line}\n")
