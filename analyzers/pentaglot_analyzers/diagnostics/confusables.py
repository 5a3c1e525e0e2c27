"""Characters that arrive by pasting from a web page, a word processor or a terminal, and are hard to see.

The same characters are legal in strings and comments, and in some languages' names. So one is blamed only
where its plain form helps. The fix is safe only if it makes the line readable and has no second reading.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pentaglot_analyzers.diagnostics import rules
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.text.source import Edit, Source, Span

_NAMED_FORMS = {
    "\u00a0\u2007\u202f": ("a no-break space", " "),
    "\u201c\u201d\u201e\u201f": ("a curly quote", '"'),
    "\u2018\u2019": ("a curly apostrophe", "'"),
    "\u2010\u2011\u2012\u2013\u2014\u2212": ("a typographic dash", "-"),
    "\u00d7": ("a multiplication sign", "*"),
    "\u00f7": ("a division sign", "/"),
    "\uff1a": ("a full-width colon", ":"),
    "\uff1b\u037e": ("a look-alike of a semicolon", ";"),
    "\ufe0e\ufe0f": ("an invisible character", ""),
}
_NAMED = {character: form for characters, form in _NAMED_FORMS.items() for character in characters}
# Word processors make an em dash of two hyphens, and people type it for one.
_EM_DASH = "\u2014"
_COLOUR_CODE = r"\x1b\[[0-9;]*[mK]"
_COLOUR_NAME = "a terminal's colour code"
_SUSPECT = re.compile(rf"{_COLOUR_CODE}|[^\x00-\x7f]")
_AFTER_STRING = re.compile(r"[ \t;,)\]}>#/]|\Z")
# Each one tried costs a reading of its line.
_MOST_TRIED = 40


class _Pasted(NamedTuple):
    """`start` and `end` are columns."""

    start: int
    end: int
    name: str
    plain: str


def _form_of(text: str) -> tuple[str, str] | None:
    """The name and the plain form of a look-alike."""
    if text[0] == "\x1b":
        return _COLOUR_NAME, ""
    if text in _NAMED:
        return _NAMED[text]
    if "\uff01" <= text <= "\uff5e":
        return "a full-width character", unicodedata.normalize("NFKC", text)
    if "\ufb00" <= text <= "\ufb06":
        return "a ligature", unicodedata.normalize("NFKC", text)
    by_category = {"Zs": ("a typographic space", " "), "Cf": ("an invisible character", "")}
    return by_category.get(unicodedata.category(text))


def _pasted_in(line: str, start: int = 0, end: int | None = None) -> list[_Pasted]:
    """Those that start between two columns. A colour code may reach further."""
    suspects = (match for match in _SUSPECT.finditer(line, start) if end is None or match.start() < end)
    return [_Pasted(*match.span(), *form) for match in suspects if (form := _form_of(match[0]))]


def _mended(line: str, pasted: Sequence[_Pasted]) -> str:
    pieces: list[str] = []
    done = 0
    for start, end, _, plain in pasted:
        pieces += line[done:start], plain
        done = end
    return "".join(pieces) + line[done:]


def _other_reading(line: str, pasted: Sequence[_Pasted]) -> list[_Pasted] | None:
    """With two hyphens for each em dash, if there is one."""
    other = [one._replace(plain="--") if line[one.start] == _EM_DASH else one for one in pasted]
    return other if other != pasted else None


def plain_form(text: str) -> str:
    return _mended(text, _pasted_in(text))


def without_colour_codes(text: str) -> str:
    """Blanks take their place, so that all else keeps its column."""
    return re.sub(_COLOUR_CODE, lambda code: " " * len(code[0]), text)


def _blamed(source: Source, line: int, first: _Pasted, pasted: Sequence[_Pasted], safe: bool) -> Diagnostic:
    place = source.span(line, first.start, first.end)
    title = {"": "Delete it", " ": "Use a plain space"}.get(first.plain, f"Use a plain `{first.plain}`")
    if first.name == _COLOUR_NAME:
        message = f"This is {_COLOUR_NAME}, probably copied with the text. Delete it."
        title = "Delete the line's colour codes"
    else:
        message = f"This is {first.name} (U+{ord(place.text):04X}), probably pasted in. {title}."
    edits = [Edit(source.span(line, start, end), plain) for start, end, _, plain in pasted]
    return rules.SYNTAX_ERROR.at(place, message).fixed_by(title, *edits, safe=safe)


def pasted_character(span: Span, *, safe: bool = False) -> Diagnostic | None:
    """The `syntax-error` for the first look-alike in a one-line span. Its fix mends all in the span."""
    pasted = _pasted_in(span.source.lines[span.line], span.column, span.end_column)
    return _blamed(span.source, span.line, pasted[0], pasted, safe) if pasted else None


def pasted_in_free_text(
    span: Span, is_readable: Callable[[str], bool], is_certain: Callable[[str], bool] = lambda line: True
) -> Diagnostic | None:
    """For a language whose strings have no quotes: blames as few look-alikes as make the line readable.

    Both functions are given a mended line.
    """
    line = span.source.lines[span.line]
    pasted = _pasted_in(line, span.column, span.end_column)[:_MOST_TRIED]
    prefixes = (pasted[:count] for count in range(1, len(pasted) + 1))
    needed = next((prefix for prefix in prefixes if is_readable(_mended(line, prefix))), None)
    if needed is None:
        return None
    for one in needed[:-1]:
        fewer = [other for other in needed if other != one]
        if is_readable(_mended(line, fewer)):
            needed = fewer
    # Colour codes come in pairs, but one in a string or a comment may be meant.
    left = [one for one in _pasted_in(line) if one.name == _COLOUR_NAME and one not in needed]
    if left and any(one.name == _COLOUR_NAME for one in needed):
        return _blamed(span.source, span.line, needed[0], sorted(needed + left), False)
    other = _other_reading(line, needed)
    is_safe = is_certain(_mended(line, needed)) and not (other and is_readable(_mended(line, other)))
    return _blamed(span.source, span.line, needed[0], needed, is_safe)


def pasted_in_code(
    token: Span, comment: str, is_readable: Callable[[str], bool], *, start: int = 0, escapes: bool = False
) -> Diagnostic | None:
    """For a language whose strings are in double quotes: blames a look-alike in a token that did not parse.

    The fix mends the line from `start`, except for the insides of strings, and of what the pattern `comment`
    matches. `is_readable` is given that much of the mended line.
    """
    line = token.source.lines[token.line]
    pasted = _pasted_in(line, start)
    # As the line was meant, but with every column kept, and with pasted quotes told from plain ones.
    shadow = list(line)
    for one in pasted:
        stand_in = "\u201c" if one.plain == '"' else one.plain[:1] or " "
        shadow[one.start : one.end] = stand_in * (one.end - one.start)
    meant = "".join(shadow)
    escape = r"\\.|" if escapes else ""
    literal = (
        rf'(?P<comment>{comment})|"(?>(?:{escape}[^"])*)"'
        rf'|(?P<pasted>["\u201c](?>(?:{escape}[^"\u201c])*)["\u201c])|(?P<open>["\u201c].*)'
    )
    is_inside, is_certain = bytearray(len(line)), True
    for match in re.compile(literal).finditer(meant, start):
        first, last = match.start() + 1, match.end() - (match.lastgroup not in ("comment", "open"))
        is_inside[first:last] = b"\1" * (last - first)
        # A quote that text follows may open a quotation within the string.
        if match.lastgroup == "pasted" and not _AFTER_STRING.match(meant, match.end()):
            is_certain = False
        if match.lastgroup != "comment" and "\x1b" in line[first:last] and "\x1b" in line[: match.start()]:
            is_certain = False
    # None of these languages has a use for an apostrophe, so a plain one would be no better.
    in_code = [one for one in pasted if not is_inside[one.start] and one.plain != "'"]
    at = next((n for n, one in enumerate(in_code) if token.column <= one.start < token.end_column), None)
    if at is None:
        return None
    readings = filter(None, (in_code, _other_reading(line, in_code)))
    readable = [reading for reading in readings if is_readable(_mended(line, reading)[start:])]
    chosen = readable[0] if readable else in_code
    return _blamed(token.source, token.line, chosen[at], chosen, is_certain and len(readable) == 1)
