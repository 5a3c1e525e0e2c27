"""The tables of Granite's reference page."""

from __future__ import annotations

from pentaglot_analyzers.languages.granite.spec.operations import OPERATIONS


def reference_tables() -> list[tuple[str, list[str], list[list[str]]]]:
    rows = [[op.form, op.name, op.general_pseudocode, op.description] for op in OPERATIONS.values()]
    return [("Operations", ["Form", "Name", "Reads as", "What it does"], rows)]
