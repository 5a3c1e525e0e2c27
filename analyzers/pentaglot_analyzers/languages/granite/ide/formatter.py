"""Granite's formatter: labels at the margin, what follows them indented, and no blanks around names."""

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
    # The comments above a label go to the margin with it.
    for number in range(len(formatted) - 2, -1, -1):
        if not model.lines[number].instructions and formatted[number + 1].startswith(":"):
            formatted[number] = formatted[number].lstrip(BLANKS)
    return formatted


def _compact(line: Line) -> str:
    """A value's blanks are part of its argument, so they stay."""
    parts = (f":{part.symbol}{','.join(a.text for a in part.arguments)}" for part in line.parts)
    return "".join(parts).rstrip(BLANKS)
