"""Diagnostics that blame a pasted look-alike character, if replacing it removes the error.

Any character is legal in a name or a value.
"""

from __future__ import annotations

from collections.abc import Container

from pentaglot_analyzers.diagnostics.confusables import pasted_character, pasted_in_free_text, plain_form
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.granite.spec.operations import Use
from pentaglot_analyzers.languages.granite.syntax.parser import parse_line
from pentaglot_analyzers.text.source import Span


def pasted_operation(broken: Span) -> Diagnostic | None:
    """The search goes to the end of the line, because the rest of the mistake is not reported."""
    rest = broken._replace(end_column=len(broken.source.lines[broken.line]))
    # In a value that lacks its variable, a full-width comma may well be part of the text.
    text = broken.source.lines[broken.line]
    is_value = any(i.problem and text.startswith(":>", i.start) for i in parse_line(text).instructions)
    return pasted_in_free_text(rest, _parses, lambda line: not is_value and _is_certain(line))


def _parses(line: str) -> bool:
    return not any(instruction.problem for instruction in parse_line(line).instructions)


def _is_certain(line: str) -> bool:
    """Whether no look-alike is left that may have been meant as a separator or a blank, or in a name."""
    arguments = [argument for part in parse_line(line).parts for argument in part.arguments]
    return all(
        plain_form(a.text).count(":") == 0 and plain_form(a.text).count(",") == a.text.count(",")
        if a.use in (Use.VALUE, Use.TEXT)
        else plain_form(a.text) == a.text
        for a in arguments
    )


def pasted_name(name: Span, known: Container[str]) -> Diagnostic | None:
    """For a name that does not exist as written."""
    plain = plain_form(name.text).strip(" \t")
    return pasted_character(name, safe=True) if plain != name.text and plain in known else None
