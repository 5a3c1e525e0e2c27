"""What the client can do, read once. Whatever it does not mention, it cannot."""

from __future__ import annotations

from functools import partial, reduce
from typing import Any

from lsprotocol import types

from pentaglot_server.processes import is_alive

# The symbol and completion kinds of the protocol's first version, which every client knows.
_BASIC_KINDS = frozenset(range(1, 19))
_REFRESHES = {
    types.WORKSPACE_CODE_LENS_REFRESH: "workspace.code_lens.refresh_support",
    types.WORKSPACE_INLAY_HINT_REFRESH: "workspace.inlay_hint.refresh_support",
    types.WORKSPACE_SEMANTIC_TOKENS_REFRESH: "workspace.semantic_tokens.refresh_support",
}


class Client:
    """The capabilities and options that the editor gave in `initialize`."""

    def __init__(self, params: types.InitializeParams) -> None:
        has = partial(_capability, params.capabilities)

        def markdown(field: str) -> bool:
            known = [kind for kind in has(field) or () if kind in list(types.MarkupKind)]
            return known[:1] == [types.MarkupKind.Markdown]

        def kinds(field: str) -> frozenset[int]:
            return _BASIC_KINDS.union(has(f"{field}.value_set") or ())

        options = params.initialization_options if isinstance(params.initialization_options, dict) else {}
        commands = options.get("clientCommands")
        signature = "text_document.signature_help.signature_information"
        tags = has("text_document.publish_diagnostics.tag_support.value_set") or ()
        editor = params.process_id
        # From inside a container, the editor's process cannot be seen.
        self.process_id = editor if editor is not None and editor > 0 and is_alive(editor) else None
        self.trusted = options.get("trusted") in (True, None)
        self.virtual_documents = options.get("virtualDocuments") is True
        self.own_commands = frozenset(map(str, commands) if isinstance(commands, list) else ())
        self.markdown_hover = markdown("text_document.hover.content_format")
        self.markdown_completion = markdown("text_document.completion.completion_item.documentation_format")
        self.markdown_signature = markdown(f"{signature}.documentation_format")
        self.snippets = bool(has("text_document.completion.completion_item.snippet_support"))
        self.parameter_offsets = bool(has(f"{signature}.parameter_information.label_offset_support"))
        self.completion_kinds = kinds("text_document.completion.completion_item_kind")
        self.symbol_kinds = kinds("text_document.document_symbol.symbol_kind")
        self.workspace_symbol_kinds = kinds("workspace.symbol.symbol_kind")
        self.symbol_tree = bool(has("text_document.document_symbol.hierarchical_document_symbol_support"))
        self.folding_limit: int | None = has("text_document.folding_range.range_limit")
        self.related_information = bool(has("text_document.publish_diagnostics.related_information"))
        self.faded_diagnostics = types.DiagnosticTag.Unnecessary in tags
        self.action_literals = bool(has("text_document.code_action.code_action_literal_support"))
        self.document_changes = bool(has("workspace.workspace_edit.document_changes"))
        self.applies_edits = bool(has("workspace.apply_edit"))
        self.answers_configuration = bool(has("workspace.configuration"))
        self.registers_configuration = bool(has("workspace.did_change_configuration.dynamic_registration"))
        self.registers_watchers = bool(has("workspace.did_change_watched_files.dynamic_registration"))
        self.shows_progress = bool(has("window.work_done_progress"))
        self.refreshes = sorted(method for method, field in _REFRESHES.items() if has(field))


def _capability(capabilities: types.ClientCapabilities, path: str) -> Any:
    """The value at a dotted path, or None if any level of it is absent."""
    return reduce(lambda found, name: found and getattr(found, name), path.split("."), capabilities)
