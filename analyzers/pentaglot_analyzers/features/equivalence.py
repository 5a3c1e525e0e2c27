"""Compares a program before and after an edit that must do no harm. A difference raises RequestError.

The fixes and layouts are meant to be harmless by themselves. This is what holds when one of them is not.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import Kind, RequestError, SemanticToken
from pentaglot_analyzers.diagnostics.diagnostic import Severity
from pentaglot_analyzers.text.source import Edit

_LITERALS = (Kind.STRING, Kind.COMMENT)


def verify_format(before: Analysis, after: Analysis) -> None:
    """Each line keeps its tokens, and the program its errors and its meaning."""
    for old, new in zip_longest(before.semantic_tokens(), after.semantic_tokens()):
        if old is None or new is None or _layout_free(old) != _layout_free(new):
            raise RequestError(f"formatting would change more than the layout of line {_line(old or new)}")
    if _errors(before) != _errors(after) or _meaning(before) != _meaning(after):
        raise RequestError("formatting would change what the program does")


def verify_fixes(before: Analysis, after: Analysis, edits: Sequence[Edit]) -> None:
    """Strings and comments keep their text, and a program that worked keeps its meaning."""
    if altered := _altered_literal(before, after, edits):
        what = altered.kind.name.lower()
        raise RequestError(f"a fix would change the text of a {what} on line {_line(altered)}")
    if _is_working(before) and (after.compile_errors or _meaning(before) != _meaning(after)):
        raise RequestError("a fix would change what the program does")


def _altered_literal(before: Analysis, after: Analysis, edits: Sequence[Edit]) -> SemanticToken | None:
    old, new = _literals(before), _literals(after)
    gained = _without(new, old)
    touched = {line for edit in edits for line in range(edit.span.line, edit.span.end_line + 1)}
    written = "\n".join(before.source.lines[line] for line in sorted(touched))
    # Mending a line can reveal a string or a comment, whose text must have been there already.
    for token in gained:
        if token.span.text.lstrip(before.language.comment + '" ').rstrip('"') not in written:
            return token
    # Until its quotes are mended, a line's strings and comments are not the ones that were meant.
    requoted = {edit.span.line for edit in edits if edit.text == '"'}
    revealed = "\n".join(token.span.text for token in gained)
    lost = (token for token in _without(old, new) if token.span.line not in requoted)
    return next((token for token in lost if token.span.text not in revealed), None)


def _literals(analysis: Analysis) -> list[SemanticToken]:
    return [token for token in analysis.semantic_tokens() if token.kind in _LITERALS]


def _without(tokens: Sequence[SemanticToken], others: Sequence[SemanticToken]) -> list[SemanticToken]:
    """The difference of two multisets, by kind and text: a fix may move a comment to another line."""
    unmatched = Counter((token.kind, token.span.text) for token in others)
    left = []
    # Those whose line is unchanged match first, so that of two equal tokens the edited one is left.
    lines = {token.span.source.lines[token.span.line] for token in others}
    for token in sorted(tokens, key=lambda token: token.span.source.lines[token.span.line] not in lines):
        key = token.kind, token.span.text
        unmatched[key] -= 1
        if unmatched[key] < 0:
            left.append(token)
    return left


def _is_working(analysis: Analysis) -> bool:
    """Whether the program has no error, and a run reads all of it."""
    return not analysis.compile_errors and not any(
        found.severity is Severity.ERROR or found.rule.unparsed for found in analysis.diagnostics
    )


def _layout_free(token: SemanticToken) -> tuple[int, Kind, str]:
    """The spelling of other tokens shows in the listing, where `1` and `01` may be the same."""
    text = token.span.text if token.kind in _LITERALS else ""
    return token.span.line, token.kind, text.rstrip(" \t") if token.kind is Kind.COMMENT else text


def _meaning(analysis: Analysis) -> tuple[str | None, list[str]]:
    """The listing comes from the model that runs. It has some lines as written, so blanks are left out."""
    lines = analysis.listing().replace(" ", "").replace("\t", "").split("\n")
    return analysis.model.dialect, list(filter(None, lines))


def _errors(analysis: Analysis) -> list[str]:
    return sorted(found.code for found in (*analysis.compile_errors, *analysis.load_warnings))


def _line(token: SemanticToken) -> int:
    return token.span.line + 1
