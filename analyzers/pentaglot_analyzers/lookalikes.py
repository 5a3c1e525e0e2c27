"""Characters that arrive by pasting from a web page, a word processor or a terminal, and are hard to see."""

from __future__ import annotations

import re

from pentaglot_analyzers.diagnostics import Diagnostic, error
from pentaglot_analyzers.source import Edit, Span

_PLAIN_FORMS = {
    "\u00a0\u2007\u202f": ("a no-break space", " "),
    "\u2002\u2003\u2009\u200a\u3000": ("a typographic space", " "),
    "\u200b\u200c\u200d\u2060\ufeff\u00ad": ("an invisible character", ""),
    "\u201c\u201d\u201e": ("a curly quote", '"'),
    "\u2018\u2019": ("a curly apostrophe", "'"),
    "\u2010\u2011\u2013\u2014\u2212": ("a typographic dash", "-"),
    "\u00d7": ("a multiplication sign", "*"),
    "\uff1a": ("a full-width colon", ":"),
    "\uff1b\u037e": ("a look-alike of a semicolon", ";"),
}
_LOOKALIKES = {character: form for characters, form in _PLAIN_FORMS.items() for character in characters}
_COLOUR_CODE = r"\x1b\[[0-9;]*[mK]"


def pasted_character(span: Span) -> Diagnostic | None:
    """The `syntax-error` for the first look-alike in a one-line span that did not parse, if it has one."""
    if "\x1b" in span.text and (coloured := _colour_code(span)):
        return coloured
    found = [(span.column + at, c) for at, c in enumerate(span.text) if c in _LOOKALIKES]
    if not found:
        return None
    column, character = found[0]
    name, plain = _LOOKALIKES[character]
    remedy = {"": "Delete it", " ": "Use a plain space"}.get(plain, f"Use a plain `{plain}`")
    message = f"This is {name} (U+{ord(character):04X}), probably pasted in. {remedy}."
    # Quotes come in pairs, so one fix mends all of the same kind.
    edits = [
        Edit(span.source.span(span.line, at, at + 1), plain) for at, c in found if _LOOKALIKES[c][0] == name
    ]
    place = span.source.span(span.line, column, column + 1)
    return error("syntax-error", place, message).fixed_by(remedy, *edits, safe=True)


def without_colour_codes(text: str) -> str:
    """Blanks take their place, so that all else keeps its column."""
    return re.sub(_COLOUR_CODE, lambda code: " " * len(code[0]), text)


def _colour_code(span: Span) -> Diagnostic | None:
    """The span may hold only the code's start. The fix mends the whole line, as codes come in pairs."""
    source, line = span.source, span.line
    codes = [source.span(line, *code.span()) for code in re.finditer(_COLOUR_CODE, source.lines[line])]
    first = next((code for code in codes if span.column <= code.column < span.end_column), None)
    if first is None:
        return None
    message = "This is a terminal's colour code, probably copied with the text. Delete it."
    edits = (Edit(code, "") for code in codes)
    return error("syntax-error", first, message).fixed_by("Delete the line's colour codes", *edits, safe=True)
