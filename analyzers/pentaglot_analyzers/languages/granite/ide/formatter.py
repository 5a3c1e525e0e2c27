"""Granite's layout: labels at the margin, what follows them indented, and no blanks around names."""

from __future__ import annotations

from pentaglot_analyzers.languages.granite.semantics.model import Model
from pentaglot_analyzers.languages.granite.syntax.parser import BLANKS, Line

_INDENT = "  "


def formatted_lines(model: Model) -> list[str]:
    formatted = []
    indent = ""
    for line in model.lines:
        text = _compact(line)
        if text.startswith(":@"):
            formatted.append(text)
            indent = _INDENT
        else:
            formatted.append(indent + text if text else "")
    return _with_comments_at_their_labels(formatted, model)


def _compact(line: Line) -> str:
    """A value's blanks are part of its argument, so they stay."""
    parts = sorted((*line.instructions, *line.comments), key=lambda written: written.start)
    return "".join(f":{part.symbol}{','.join(a.text for a in part.arguments)}" for part in parts).rstrip(
        BLANKS
    )


def _with_comments_at_their_labels(formatted: list[str], model: Model) -> list[str]:
    for number in range(len(formatted) - 2, -1, -1):
        if not model.lines[number].instructions and formatted[number + 1].startswith(":"):
            formatted[number] = formatted[number].lstrip(BLANKS)
    return formatted
