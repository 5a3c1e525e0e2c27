"""The registry of languages. A language's code is imported only when a file needs it."""

from __future__ import annotations

import os
from importlib import import_module
from typing import Any, NamedTuple


class Language(NamedTuple):
    """`id` is also the name of the language's two folders. Extensions after the first are for headers.

    `no_op` is a statement that does nothing in any dialect. The shell puts it between entries.
    """

    id: str
    title: str
    extensions: tuple[str, ...]
    comment: str
    no_op: str
    dialects: tuple[str, ...] = ()
    hint_kinds: tuple[str, ...] = ()
    completion_triggers: str = ""

    def module(self, name: str) -> Any:
        """One of the modules that contract.py describes."""
        return import_module(f"pentaglot_analyzers.languages.{self.id}.{name}")


LANGUAGES = {
    language.id: language
    for language in (
        Language("snowflake", "Snowflake", (".sn",), ";;", "00", (), ("mnemonics",), " "),
        Language("granite", "Granite", (".granite",), ":0", ":$(end of entry)", (), ("operations",), ":,"),
        Language("pongo", "Pongo", (".pgo",), "#", 'print "";', ("classic", "b1")),
        Language(
            "b4", "Blizzard 4", (".b4",), "//", "{write 0 0}", ("classic", "1.5"), ("parameters",), ".$&~"
        ),
        Language("knl", "KNL", (".k", ".kh"), "//", "; sleep 0;", ("0.1", "0.2"), ("infix",), "#"),
    )
}


def language_of(path: str) -> Language | None:
    extension = os.path.splitext(path)[1].lower()
    return next((language for language in LANGUAGES.values() if extension in language.extensions), None)
