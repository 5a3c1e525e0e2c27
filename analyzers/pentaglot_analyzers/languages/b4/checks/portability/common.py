"""The limits that both dialects' reference compilers have: to them, a comment is a statement."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.portability.message import unportable
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC
from pentaglot_analyzers.languages.b4.syntax.chunks import FENCE
from pentaglot_analyzers.text.source import Edit

_OPENS_BLOCK = re.compile(r" *(?:if|else|for|while|repeat|def|struct)\b").match
_ELSE = re.compile(r" *else\b").match


def findings(model: Model) -> Iterator[Diagnostic]:
    lines = model.source.lines
    rows = [
        first + n for first, text in model.chunks for n, line in enumerate(text.split("\n")) if line.strip()
    ]
    members = {n for b in model.blocks() if b.keyword == "struct" for n in range(b.line + 1, b.last_line + 1)}
    above = ""
    comments: list[int] = []
    for row in cancellable(rows):
        text = lines[row]
        if text.lstrip().startswith(FENCE):
            continue
        if FENCE in text and model.dialect != CLASSIC:
            yield from _fence(model, row)
        if text.lstrip().startswith("//"):
            comments.append(row)
            continue
        yield from _comments(model, comments, above, text, members)
        above, comments = text, []
    yield from _comments(model, comments, above, "", members)


def _fence(model: Model, row: int) -> Iterator[Diagnostic]:
    text = model.source.lines[row].rstrip()
    if found := re.search("###(?: |$)", text):
        span = model.source.span(row, found.start(), found.start() + len(FENCE))
        behaviour = "takes this `###` for the start of a data block"
        if text.lstrip().startswith("//"):
            whole = model.source.span(row, 0, len(text))
            yield unportable(span, behaviour, "Use `=` in place of `#`", Edit(whole, text.replace("#", "=")))
        else:
            yield unportable(span, behaviour, "Use other characters")


def _comments(
    model: Model, rows: list[int], above: str, below: str, members: set[int]
) -> Iterator[Diagnostic]:
    """The comments between two lines of code."""
    opens = bool(_OPENS_BLOCK(above))
    deepest = _indent(above) + 2 * opens
    least = _indent(below) + 2 * bool(_ELSE(below))
    for row in rows:
        text = model.source.lines[row]
        indent, wanted = _indent(text), deepest if opens else least
        span = model.source.span(row, indent, len(text))
        if row in members:
            yield unportable(span, "rejects a comment among a struct's members", "Move it above the struct")
        elif indent % 2 or not wanted <= indent <= deepest:
            edit = Edit(model.source.span(row, 0, indent), " " * wanted)
            behaviour = "rejects a comment that is not indented like the code around it"
            yield unportable(
                span, behaviour, f"Indent it by {wanted} spaces" if wanted else "Unindent it", edit
            )
            indent = wanted
        deepest, opens = indent, False


def _indent(text: str) -> int:
    return len(text) - len(text.lstrip())
