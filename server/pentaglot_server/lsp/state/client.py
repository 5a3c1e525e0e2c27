"""What the client can do, read once. Whatever it does not mention, it cannot."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from typing import Any

from lsprotocol import types

from pentaglot_server.processes import is_alive

# The symbol and completion kinds of the protocol's first version, which every client knows.
_BASIC_KINDS = frozenset(range(1, 19))


@dataclass(frozen=True)
class Client:
    process_id: int | None
    trusted: bool
    own_commands: frozenset[str]
    markdown_hover: bool
    markdown_completion: bool
    markdown_signature: bool
    snippets: bool
    parameter_offsets: bool
    completion_kinds: frozenset[int]
    symbol_kinds: frozenset[int]
    workspace_symbol_kinds: frozenset[int]
    symbol_tree: bool
    folding_limit: int | None
    related_information: bool
    faded_diagnostics: bool
    action_literals: bool
    document_changes: bool
    applies_edits: bool
    answers_configuration: bool
    registers_configuration: bool
    registers_watchers: bool
    refreshes: frozenset[str]


def read_client(params: types.InitializeParams) -> Client:
    def has(field: str) -> Any:
        return reduce(
            lambda found, name: found and getattr(found, name), field.split("."), params.capabilities
        )

    def markdown(field: str) -> bool:
        known = [kind for kind in has(field) or () if kind in list(types.MarkupKind)]
        return known[:1] == [types.MarkupKind.Markdown]

    def kinds(field: str) -> frozenset[int]:
        return _BASIC_KINDS.union(has(f"{field}.value_set") or ())

    options = params.initialization_options if isinstance(params.initialization_options, dict) else {}
    commands = options.get("clientCommands")
    signature = "text_document.signature_help.signature_information"
    tags = has("text_document.publish_diagnostics.tag_support.value_set") or ()
    refreshes = {
        types.WORKSPACE_CODE_LENS_REFRESH: "code_lens",
        types.WORKSPACE_INLAY_HINT_REFRESH: "inlay_hint",
        types.WORKSPACE_SEMANTIC_TOKENS_REFRESH: "semantic_tokens",
    }
    # From inside a container, the editor's process cannot be seen.
    editor = params.process_id
    return Client(
        process_id=editor if editor is not None and editor > 0 and is_alive(editor) else None,
        trusted=options.get("trusted") in (True, None),
        own_commands=frozenset(map(str, commands) if isinstance(commands, list) else ()),
        markdown_hover=markdown("text_document.hover.content_format"),
        markdown_completion=markdown("text_document.completion.completion_item.documentation_format"),
        markdown_signature=markdown(f"{signature}.documentation_format"),
        snippets=bool(has("text_document.completion.completion_item.snippet_support")),
        parameter_offsets=bool(has(f"{signature}.parameter_information.label_offset_support")),
        completion_kinds=kinds("text_document.completion.completion_item_kind"),
        symbol_kinds=kinds("text_document.document_symbol.symbol_kind"),
        workspace_symbol_kinds=kinds("workspace.symbol.symbol_kind"),
        symbol_tree=bool(has("text_document.document_symbol.hierarchical_document_symbol_support")),
        folding_limit=has("text_document.folding_range.range_limit"),
        related_information=bool(has("text_document.publish_diagnostics.related_information")),
        faded_diagnostics=types.DiagnosticTag.Unnecessary in tags,
        action_literals=bool(has("text_document.code_action.code_action_literal_support")),
        document_changes=bool(has("workspace.workspace_edit.document_changes")),
        applies_edits=bool(has("workspace.apply_edit")),
        answers_configuration=bool(has("workspace.configuration")),
        registers_configuration=bool(has("workspace.did_change_configuration.dynamic_registration")),
        registers_watchers=bool(has("workspace.did_change_watched_files.dynamic_registration")),
        refreshes=frozenset(m for m, name in refreshes.items() if has(f"workspace.{name}.refresh_support")),
    )
