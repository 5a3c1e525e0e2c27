"""Markdown that shows exactly a given plain text."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lsprotocol import types

# Only what could start markup is escaped, because some editors show the backslashes.
_MARKUP = re.compile(
    r"""[\\`*_\[\]<>&|~$#@]
    | ^[-+=:]               # a list, a rule, a heading's underline or a table
    | :(?=//) | (?<=www)\.  # a bare link
    """,
    re.VERBOSE | re.IGNORECASE,
)
_LIST_NUMBER = re.compile(r"^\d+(?=[.)])")
_BACKTICKS = re.compile(r"`+")


def escaped(text: str) -> str:
    lines = (_MARKUP.sub(r"\\\g<0>", line.strip()) for line in text.splitlines())
    return "  \n".join(_LIST_NUMBER.sub(r"\g<0>\\", line) for line in lines)


def fenced(code: str) -> str:
    """The fence is longer than any run of backticks in the code, so nothing in it can close the block."""
    fence = "`" * max([3, *(len(run) + 1 for run in _BACKTICKS.findall(code))])
    return f"{fence}text\n{code}\n{fence}"


def content(paragraphs: Sequence[str], *, markdown: bool, code: str = "") -> dict[str, str]:
    if markdown:
        code, paragraphs = code and fenced(code), [escaped(paragraph) for paragraph in paragraphs]
    kind = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText
    return {"kind": kind, "value": "\n\n".join(filter(None, (code, *paragraphs)))}
