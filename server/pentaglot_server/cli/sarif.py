"""Diagnostics as a SARIF 2.1.0 log."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from pentaglot_analyzers.api.registry import all_rules
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Fix, Severity
from pentaglot_analyzers.text.source import Span
from pentaglot_server import __version__
from pentaglot_server.cli.commands.explain import explanation

_LEVELS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.INFO: "note", Severity.HINT: "note"}


def sarif_log(diagnostics: Sequence[Diagnostic], failures: Mapping[str, str]) -> dict[str, object]:
    """`failures` has a message for each path that could not be read or written."""
    codes = sorted({diagnostic.code for diagnostic in diagnostics})
    notifications = [
        {
            "level": "error",
            "message": _message(message),
            "locations": [{"physicalLocation": {"artifactLocation": _artifact(path)}}],
        }
        for path, message in failures.items()
    ]
    run = {
        "tool": {"driver": {"name": "pentaglot", "version": __version__, "rules": list(map(_rule, codes))}},
        "invocations": [{"executionSuccessful": not failures, "toolExecutionNotifications": notifications}],
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": [_result(diagnostic) for diagnostic in diagnostics],
    }
    return {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}


def _message(text: str) -> dict[str, str]:
    """In a message, `{0}` would be a placeholder and `[a](b)` a link."""
    return {"text": text.replace("{", "{{").replace("}", "}}").replace("](", "\\](")}


def _rule(code: str) -> dict[str, object]:
    rule = all_rules()[code]
    return {
        "id": code,
        "shortDescription": _message(rule.summary),
        "fullDescription": _message(rule.why),
        "defaultConfiguration": {"level": _LEVELS[rule.severity]},
        "help": _message(explanation(rule)),
    }


def _result(diagnostic: Diagnostic) -> dict[str, object]:
    return {
        "ruleId": diagnostic.code,
        "level": _LEVELS[diagnostic.severity],
        "message": _message(diagnostic.message),
        "locations": [_location(diagnostic.span)],
        "relatedLocations": [
            {"id": number, **_location(note.span), "message": _message(note.message)}
            for number, note in enumerate(diagnostic.notes)
        ],
        "fixes": [_fix(fix) for fix in diagnostic.fixes],
    }


def _fix(fix: Fix) -> dict[str, object]:
    changes = [
        {
            "artifactLocation": _artifact(source.path),
            "replacements": [
                {"deletedRegion": _region(edit.span), "insertedContent": {"text": edit.text_in_file}}
                for edit in fix.edits
                if edit.span.source is source
            ],
        }
        for source in dict.fromkeys(edit.span.source for edit in fix.edits)
    ]
    return {"description": _message(fix.title), "artifactChanges": changes}


def _location(span: Span) -> dict[str, object]:
    return {"physicalLocation": {"artifactLocation": _artifact(span.source.path), "region": _region(span)}}


def _artifact(path: str) -> dict[str, str]:
    """Code scanning shows a result only at a real file, named from the root of the checkout."""
    real, here = Path(os.path.realpath(path)), os.path.realpath(os.curdir)
    if not real.is_relative_to(here):
        return {"uri": real.as_uri()}
    return {"uri": quote(os.fsencode(real.relative_to(here).as_posix()))}


def _region(span: Span) -> dict[str, int]:
    return {
        "startLine": span.line + 1,
        "startColumn": span.column + 1,
        "endLine": span.end_line + 1,
        "endColumn": span.end_column + 1,
    }
