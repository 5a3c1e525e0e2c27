"""Damaged programs, and every question that can be asked of one."""

import re
from contextlib import suppress

from hypothesis import strategies as st

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.features.formatting import format_edits
from pentaglot_analyzers.features.navigation import occurrence_at
from pentaglot_analyzers.features.rename import rename
from pentaglot_analyzers.features.report import report
from pentaglot_analyzers.text.source import Span
from support.running import CASES, EXAMPLES

ODD = [
    *'\n\r\t "\\#;:,()[]{}<>@$&~*/-.0',
    "\r\n",
    "\n  ",
    "###",
    "/*",
    "*/",
    "//",
    "\f",
    "\u00a0",
    "é",
    "😀",
    "٣",
    "²",
]


def texts(language):
    return [case.analysis().source.text for case in (*CASES, *EXAMPLES) if case.language.id == language]


def fragments(language):
    words = {word for text in texts(language) for word in re.findall(r"\w+|[^\w\s]{1,2}", text)}
    return sorted(words)


def edits(language):
    """Each is (where, as a share of the text; how much to delete; what to insert)."""
    pieces = st.sampled_from(ODD) | st.sampled_from(fragments(language))
    return st.tuples(
        st.floats(0, 1), st.sampled_from([0, 0, 1, 2, 9, 40]), st.lists(pieces, max_size=3).map("".join)
    )


def edited(text, edit):
    share, deleted, inserted = edit
    at = int(share * len(text))
    return text[:at] + inserted + text[at + deleted :]


def whole_file_answers(analysis):
    """In a form that can be compared between analyses. Every span must lie within its text."""
    with suppress(RequestError):
        formatting = None
        formatting = format_edits(analysis)
    facts = (
        analysis.occurrences,
        analysis.regions,
        analysis.links,
        analysis.semantic_tokens(),
        analysis.hints(),
    )
    return _plain([report(analysis), facts, formatting, analysis.listing(), analysis.model.dialect])


def answers_at(analysis, position, renaming=False):
    place = occurrence_at(analysis, position)
    if place and renaming:
        with suppress(RequestError):
            _plain(rename(analysis, place.symbol, "renamed"))
    return _plain([analysis.hover(position), analysis.completions(position), analysis.signature(position)])


def _plain(value):
    if isinstance(value, Span):
        lines = value.source.lines
        assert (0, 0) <= value.start <= value.end
        assert value.column <= len(lines[value.line])
        assert value.end_column <= len(lines[value.end_line])
        return (value.source.path, *value[1:])
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value
