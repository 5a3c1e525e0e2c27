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
from pentaglot_server.lsp.state.workspace import Program

QUICK_FIX = types.CodeActionKind.QuickFix.value
FIX_ALL = f"{types.CodeActionKind.SourceFixAll.value}.pentaglot"


def code_actions(session: Session, params: types.CodeActionParams) -> list[Json]:
    program = session.program(params)
    context = params.context
    actions: list[Json] = []
    if _is_wanted(QUICK_FIX, context):
        actions += _quick_fixes(session, program, params.range)
    # Editors ask unprompted whenever the cursor moves, and this one takes several analyses.
    prompted = context.only or context.trigger_kind != types.CodeActionTriggerKind.Automatic
    if prompted and _is_wanted(FIX_ALL, context):
        actions += _fix_all(session, program)
    if session.client.action_literals:
        return actions
    return [{"title": a["title"], "command": APPLY_EDIT, "arguments": [a["edit"]]} for a in actions]


def _is_wanted(kind: str, context: types.CodeActionContext) -> bool:
    prefixes = [only.value if isinstance(only, types.CodeActionKind) else only for only in context.only or ()]
    return not prefixes or any(prefix == "" or f"{kind}.".startswith(f"{prefix}.") for prefix in prefixes)


def _quick_fixes(session: Session, program: Program, selected: types.Range) -> Iterator[Json]:
    start, end = (session.convert.cursor(program.text, at) for at in (selected.start, selected.end))
    roots = session.files.roots(program)
    on_lines = [
        found
        for found in merged_diagnostics(roots, program.text.key)
        if found.span.line <= end.line and start.line <= found.span.end_line
    ]
    # With the cursor on no diagnostic, those of its line are meant.
    chosen = [found for found in on_lines if found.span.start <= end and start <= found.span.end] or on_lines
    for diagnostic in chosen:
        yield from (_quick_fix(session, program, diagnostic, fix) for fix in diagnostic.fixes)
    compile_errors = {id(error) for root in roots for error in root.analysis.compile_errors}
    silenceable = {(d.span.line, d.code): d for d in chosen if id(d) not in compile_errors}
    for diagnostic in silenceable.values():
        if fix := silencing_fix(program.analysis, diagnostic):
            yield _quick_fix(session, program, diagnostic, fix)


def _quick_fix(session: Session, program: Program, diagnostic: Diagnostic, fix: Fix) -> Json:
    return {
        "title": fix.title,
        "kind": QUICK_FIX,
        "diagnostics": [session.convert.diagnostic(diagnostic)],
        "isPreferred": fix.safe,
        "edit": session.convert.workspace_edit(fix.edits, program.text),
    }


def _fix_all(session: Session, program: Program) -> Iterator[Json]:
    try:
        edits = safe_fix_edits(program.analysis, program.settings.severities)
    except RequestError as reason:
        # No error, which would take the quick fixes with it.
        session.log(f"{program.text.path} was not fixed: {reason}.")
        return
    if edits:
        yield {
            "title": "Apply all safe fixes",
            "kind": FIX_ALL,
            "edit": session.convert.workspace_edit(edits, program.text),
        }
