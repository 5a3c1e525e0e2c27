"""The diagnostics that read the same in every language."""

from __future__ import annotations

from pentaglot_analyzers import limits
from pentaglot_analyzers.diagnostics import Diagnostic, Severity, error, hint, warning
from pentaglot_analyzers.source import Edit, Source, Span
from pentaglot_analyzers.wording import quote


def unreachable_code(span: Span) -> Diagnostic:
    return hint("unreachable-code", span, "No run gets to this code. Jump to it, or remove it.")


def endless_loop(span: Span) -> Diagnostic:
    return warning("endless-loop", span, "This loop has no way out. Add a test that leaves it.")


def unused_label(span: Span, name: str) -> Diagnostic:
    return hint("unused-label", span, f"Nothing jumps to the label {quote(name)}. Use it, or remove it.")


def unused_variable(span: Span, name: str) -> Diagnostic:
    return hint("unused-variable", span, f"{quote(name)} is never read. Use it, or remove it.")


def duplicate_label(span: Span, name: str, first: Span, severity: Severity) -> Diagnostic:
    message = f"There is already a label {quote(name)}, on line {first.line + 1}. Rename one of the two."
    return Diagnostic("duplicate-label", severity, span, message).noting(first, "The first one is here.")


def shadowing(span: Span, name: str, hidden: Span) -> Diagnostic:
    message = f"This {quote(name)} hides the one declared on line {hidden.line + 1}. Rename one of the two."
    return warning("shadowing", span, message).noting(hidden, "The hidden one is declared here.")


def too_deeply_nested(span: Span) -> Diagnostic:
    message = f"This is nested more than {limits.NESTING} levels deep, which is the limit. Split it up."
    return error("syntax-error", span, message)


def append_line(source: Source, line: str) -> Edit:
    """The edit that adds a last line, as the fix that creates a label does."""
    return Edit(source.end, f"\n{line}\n" if source.lines[-1] else f"{line}\n")
