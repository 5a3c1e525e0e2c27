"""One `check_*` function a feature. In a fixture `$0` is the cursor, and a comment that holds
`^^^ code` marks a diagnostic in the line above."""

import re
from textwrap import dedent

import pytest

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.registry import LANGUAGES
from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.diagnostics.diagnostic import Severity
from pentaglot_analyzers.features.equivalence import verify_fixes
from pentaglot_analyzers.features.fixing import apply_safe_fixes
from pentaglot_analyzers.features.formatting import format_edits
from pentaglot_analyzers.features.navigation import occurrence_at, references
from pentaglot_analyzers.features.rename import rename
from pentaglot_analyzers.features.report import report
from pentaglot_analyzers.text.source import Edit, Source, apply_edits

# The comment sign may be left out, so that a marker can point at the first columns.
_MARKER = re.compile(r"\s*(?:;;|:0|//|#)?\s*(\^+) (?:(error|warning|info|hint) )?([a-z-]+)(?:: (.*))?")


def clean(text):
    return dedent(text).removeprefix("\n")


def analyse(language, text, **options):
    source = Source(clean(text), "main" + LANGUAGES[language].extension)
    return Analysis(LANGUAGES[language], source, **options)


def at_cursor(language, text, **options):
    before, after = clean(text).split("$0")
    source = Source(before + after, "main" + LANGUAGES[language].extension)
    return Analysis(LANGUAGES[language], source, **options), source.position(len(before))


def check_diagnostics(language, text, hints=False, **options):
    """A marker is `^^^ [severity] code[: part of the message]`. Hints count if asked for or marked,
    and `not-portable` only if marked.

    Every fix is tried too: it must not add a syntax error, and the safe ones must settle and leave
    strings and comments alone.
    """
    lines, expected = [], []
    for line in clean(text).split("\n"):
        if marker := _MARKER.fullmatch(line):
            expected.append(((len(lines) - 1, *marker.span(1), marker[3]), marker[2], marker[4]))
        else:
            lines.append(line)
    source = Source("\n".join(lines), "main" + LANGUAGES[language].extension)
    analysis = Analysis(LANGUAGES[language], source, **options)
    marked = {place[3] for place, _, _ in expected}
    found = {
        _place(diagnostic): diagnostic
        for diagnostic in report(analysis)
        if diagnostic.code in marked
        or (diagnostic.code != "not-portable" and (hints or diagnostic.severity is not Severity.HINT))
    }
    assert sorted(found) == sorted(place for place, _, _ in expected), [d.message for d in found.values()]
    for place, severity, words in expected:
        assert severity in (None, found[place].severity.label)
        assert (words or "") in found[place].message
    _check_fixes(analysis)
    return list(found.values())


def _place(diagnostic):
    span = diagnostic.span
    end = span.end_column if span.end_line == span.line else len(span.source.lines[span.line])
    return span.line, span.column, max(end, span.column + 1), diagnostic.code


def _check_fixes(analysis):
    def syntax_errors(checked):
        return sum(diagnostic.code == "syntax-error" for diagnostic in checked.diagnostics)

    for diagnostic in analysis.diagnostics:
        assert diagnostic.code in analysis.language.rules()
        for fix in diagnostic.fixes:
            fixed = analysis.revised(apply_edits(analysis.source, fix.edits))
            assert fixed.source.text != analysis.source.text, fix.title
            assert syntax_errors(fixed) <= syntax_errors(analysis), fix.title
            if fix.safe:
                assert diagnostic.rule.has_safe_fix
                verify_fixes(analysis, fixed, fix.edits)
    settled, _ = apply_safe_fixes(analysis)
    assert not any(fix.safe for diagnostic in report(settled) for fix in diagnostic.fixes)


def check_fix(language, text, title, expected, **options):
    """Applies the first fix whose title holds `title`, and returns it."""
    analysis = analyse(language, text, **options)
    fixes = [fix for diagnostic in analysis.diagnostics for fix in diagnostic.fixes]
    chosen = next((fix for fix in fixes if title in fix.title), None)
    assert chosen, [fix.title for fix in fixes]
    fixed = apply_edits(analysis.source, chosen.edits)
    assert fixed.text == clean(expected)
    if chosen.safe:
        verify_fixes(analysis, analysis.revised(fixed), chosen.edits)
    return chosen


def check_hover(language, text, code, *phrases, **options):
    analysis, cursor = at_cursor(language, text, **options)
    hover = analysis.hover(cursor)
    assert hover.code == code
    for phrase in phrases:
        assert phrase in "\n".join(hover.paragraphs)


def check_references(language, text, expected, **options):
    """`expected` lists (line counted from 1, role) for the symbol at the cursor."""
    analysis, cursor = at_cursor(language, text, **options)
    places = references(analysis, occurrence_at(analysis, cursor).symbol)
    assert [(place.span.line + 1, place.role.name.lower()) for place in places] == expected


def check_rename(language, text, name, expected, **options):
    analysis, cursor = at_cursor(language, text, **options)
    edits = rename(analysis, occurrence_at(analysis, cursor).symbol, name)
    assert apply_edits(analysis.source, edits).text == clean(expected)


def check_rename_refused(language, text, name, reason, **options):
    analysis, cursor = at_cursor(language, text, **options)
    with pytest.raises(RequestError, match=reason):
        rename(analysis, occurrence_at(analysis, cursor).symbol, name)


def completion_labels(language, text, **options):
    analysis, cursor = at_cursor(language, text, **options)
    return [completion.label for completion in analysis.completions(cursor) if not completion.is_snippet]


def check_completion(language, text, label, expected, **options):
    analysis, cursor = at_cursor(language, text, **options)
    offered = {completion.label: completion for completion in reversed(analysis.completions(cursor))}
    assert label in offered
    edit = Edit(offered[label].span, offered[label].text)
    assert apply_edits(analysis.source, [edit]).text == clean(expected)


def check_signature(language, text, label, active, **options):
    analysis, cursor = at_cursor(language, text, **options)
    signature = analysis.signature(cursor)
    assert (signature.label, signature.parameters[signature.active]) == (label, active)


def check_hints(language, text, expected, **options):
    """`expected` is the text with each inlay hint in place, between « and »."""
    analysis = analyse(language, text, **options)
    edits = [Edit(hint.span.before(), f"«{hint.text}»") for hint in analysis.hints()]
    assert apply_edits(analysis.source, edits).text == clean(expected)


def highlighted(language, text, **options):
    return [
        (token.span.text, token.kind.name.lower())
        for token in analyse(language, text, **options).semantic_tokens()
    ]


def check_format(language, text, expected, **options):
    analysis = analyse(language, text, **options)
    formatted = apply_edits(analysis.source, format_edits(analysis))
    assert formatted.text == clean(expected)
    assert format_edits(analysis.revised(formatted)) == []
