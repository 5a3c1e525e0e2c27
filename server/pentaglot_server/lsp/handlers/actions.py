"""Code actions: each diagnostic's fixes, silencing it, and all safe fixes at once."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Fix
from pentaglot_analyzers.features.actions import safe_fix_edits, silencing_fix
from pentaglot_server.framing import Json
from pentaglot_server.lsp.handlers.commands import APPLY_EDIT
from pentaglot_server.lsp.publisher import merged_diagnostics
from pentaglot_server.lsp.state.session import Session
from pentaglot_server.lsp.state.workspace import AnalysedFile

QUICK_FIX = types.CodeActionKind.QuickFix.value
FIX_ALL = f"{types.CodeActionKind.SourceFixAll.value}.pentaglot"


def code_actions(session: Session, params: types.CodeActionParams) -> list[Json]:
    file = session.file(params)
    context = params.context
    actions: list[Json] = []
    if _is_wanted(QUICK_FIX, context):
        actions += _quick_fixes(session, file, params.range)
    # Editors ask unprompted whenever the cursor moves, and this one takes several analyses.
    prompted = context.only or context.trigger_kind != types.CodeActionTriggerKind.Automatic
    if prompted and _is_wanted(FIX_ALL, context):
        actions += _fix_all(session, file)
    if session.client.action_literals:
        return actions
    return [{"title": a["title"], "command": APPLY_EDIT, "arguments": [a["edit"]]} for a in actions]


def _is_wanted(kind: str, context: types.CodeActionContext) -> bool:
    prefixes = [only.value if isinstance(only, types.CodeActionKind) else only for only in context.only or ()]
    return not prefixes or any(prefix == "" or f"{kind}.".startswith(f"{prefix}.") for prefix in prefixes)


def _quick_fixes(session: Session, file: AnalysedFile, selected: types.Range) -> Iterator[Json]:
    start, end = (session.convert.cursor(file.text, at) for at in (selected.start, selected.end))
    roots = session.files.roots(file)
    on_lines = [
        found
        for found in merged_diagnostics(roots, file.text.key)
        if found.span.line <= end.line and start.line <= found.span.end_line
    ]
    # With the cursor on no diagnostic, those of its line are meant.
    chosen = [found for found in on_lines if found.span.start <= end and start <= found.span.end] or on_lines
    for diagnostic in chosen:
        yield from (_quick_fix(session, file, diagnostic, fix) for fix in diagnostic.fixes)
    compile_errors = {id(error) for root in roots for error in root.analysis.compile_errors}
    silenceable = {(d.span.line, d.code): d for d in chosen if id(d) not in compile_errors}
    for diagnostic in silenceable.values():
        if fix := silencing_fix(file.analysis, diagnostic):
            yield _quick_fix(session, file, diagnostic, fix)


def _quick_fix(session: Session, file: AnalysedFile, diagnostic: Diagnostic, fix: Fix) -> Json:
    return {
        "title": fix.title,
        "kind": QUICK_FIX,
        "diagnostics": [session.convert.diagnostic(diagnostic)],
        "isPreferred": fix.safe,
        "edit": session.convert.workspace_edit(fix.edits, file.text),
    }


def _fix_all(session: Session, file: AnalysedFile) -> Iterator[Json]:
    try:
        edits = safe_fix_edits(file.analysis, file.settings.severities)
    except RequestError as reason:
        # No error, which would take the quick fixes with it.
        session.log(f"{file.text.path} was not fixed: {reason}.")
        return
    if edits:
        yield {
            "title": "Apply all safe fixes",
            "kind": FIX_ALL,
            "edit": session.convert.workspace_edit(edits, file.text),
        }
