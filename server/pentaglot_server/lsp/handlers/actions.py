"""Code actions: each diagnostic's fixes, silencing it, and all safe fixes at once."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types

from pentaglot_analyzers.api.types import RequestError
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Fix
from pentaglot_analyzers.features.actions import safe_fix_edits, silencing_fix
from pentaglot_server.framing import Json
from pentaglot_server.lsp.handlers.commands import APPLY_EDIT, DEBUG_TRIAL
from pentaglot_server.lsp.publisher import merged_diagnostics
from pentaglot_server.lsp.state.session import Session
from pentaglot_server.lsp.state.workspace import AnalysedFile

QUICK_FIX = types.CodeActionKind.QuickFix.value
FIX_ALL = f"{types.CodeActionKind.SourceFixAll.value}.pentaglot"


def code_actions(session: Session, params: types.CodeActionParams) -> list[Json]:
    file = session.file(params)
    context = params.context
    actions: list[Json] = []
    # Editors ask unprompted whenever the cursor moves, so slow work is done only for the user.
    prompted = bool(context.only) or context.trigger_kind != types.CodeActionTriggerKind.Automatic
    if _is_wanted(QUICK_FIX, context):
        actions += _quick_fixes(session, file, params.range, prompted)
    if prompted and _is_wanted(FIX_ALL, context):
        actions += _fix_all(session, file)
    if session.client.action_literals:
        return actions
    return [
        a.get("command") or {"title": a["title"], "command": APPLY_EDIT, "arguments": [a["edit"]]}
        for a in actions
    ]


def _is_wanted(kind: str, context: types.CodeActionContext) -> bool:
    prefixes = [only.value if isinstance(only, types.CodeActionKind) else only for only in context.only or ()]
    return not prefixes or any(prefix == "" or f"{kind}.".startswith(f"{prefix}.") for prefix in prefixes)


def _quick_fixes(
    session: Session, file: AnalysedFile, selected: types.Range, prompted: bool
) -> Iterator[Json]:
    start, end = (session.convert.cursor(file.text, at) for at in (selected.start, selected.end))
    roots = session.files.roots(file)
    # What a trial run found is offered once it is shown, since no request should wait for a run.
    in_roots = [root.diagnostics if prompted and not root.slow else root.known_diagnostics for root in roots]
    on_lines = [
        found
        for found in merged_diagnostics(in_roots, file.text.key)
        if found.span.line <= end.line and start.line <= found.span.end_line
    ]
    # With the cursor on no diagnostic, those of its line are meant.
    chosen = [found for found in on_lines if found.span.start <= end and start <= found.span.end] or on_lines
    for diagnostic in chosen:
        yield from (_quick_fix(session, file, diagnostic, fix) for fix in diagnostic.fixes)
    if DEBUG_TRIAL in session.client.own_commands:
        yield from (action for root in roots for action in _debug_actions(session, root, chosen))
    compile_errors = {id(error) for root in roots for error in root.analysis.compile_errors}
    silenceable = {(d.span.line, d.code): d for d in chosen if id(d) not in compile_errors}
    for diagnostic in silenceable.values():
        if fix := silencing_fix(file.analysis, diagnostic):
            yield _quick_fix(session, file, diagnostic, fix)


def _debug_actions(session: Session, root: AnalysedFile, chosen: list[Diagnostic]) -> Iterator[Json]:
    """For each finding of the trial run, the action that repeats the run in the debugger up to it."""
    if root.slow is None or not root.slow.findings:
        return
    from pentaglot_interpreters.trial.sandbox import SEED
    from pentaglot_interpreters.trial.trial import is_same_mistake

    given = root.slow.given
    launch: Json = {"seed": SEED} | ({} if given is None else {"stdin": given.decode("utf-8", "replace")})
    for found, _, step in root.slow.findings:
        if shown := [d for d in chosen if d.message == found.message or is_same_mistake(d, found)]:
            title = "Debug the trial run at this moment"
            arguments = [session.convert.uri(root.text), launch | {"stopAtStep": step}]
            yield {
                "title": title,
                "kind": QUICK_FIX,
                "diagnostics": [session.convert.diagnostic(shown[0])],
                "command": {"title": title, "command": DEBUG_TRIAL, "arguments": arguments},
            }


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
