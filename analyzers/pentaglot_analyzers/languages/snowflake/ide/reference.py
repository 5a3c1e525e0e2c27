"""The tables of Snowflake's reference page."""

from __future__ import annotations

from pentaglot_analyzers.languages.snowflake.spec.instructions import DEVICES, OPERATIONS
from pentaglot_analyzers.languages.snowflake.spec.types import TYPES, VALUE


def reference_tables() -> list[tuple[str, list[str], list[list[str]]]]:
    instructions = [
        [operation.form, operation.mnemonic, operation.name, _types(operation.accepts), operation.description]
        for operation in OPERATIONS.values()
    ]
    devices = [[f"{device.code:02}", device.mnemonic, device.description] for device in DEVICES.values()]
    types = [[str(type_.code), type_.mnemonic, type_.name, type_.description] for type_ in TYPES.values()]
    return [
        ("Instructions", ["Form", "Mnemonic", "Name", "First bank", "What it does"], instructions),
        ("Devices", ["Number", "Mnemonic", "What it is"], devices),
        ("Types", ["Number", "Mnemonic", "Name", "What it holds"], types),
    ]


def _types(kinds: int) -> str:
    return (
        "" if kinds == VALUE else ", ".join(type_.mnemonic for type_ in TYPES.values() if type_.kind & kinds)
    )
