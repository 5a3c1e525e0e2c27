"""The registry of languages. A language's code is imported only when a file needs it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple, cast

from pentaglot_analyzers.diagnostics import rules as shared_rules
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Rule

if TYPE_CHECKING:
    from pentaglot_analyzers.api import protocols
    from pentaglot_analyzers.api.model import BaseModel, Context
    from pentaglot_analyzers.text.source import Source


class Language(NamedTuple):
    """What is known of a language before its code is imported, and the way to that code."""

    id: str  # Also the name of its two folders.
    title: str
    extension: str
    comment: str
    no_op: str  # A statement that does nothing in any dialect. The shell puts it between entries.
    header_extensions: tuple[str, ...] = ()
    dialects: tuple[str, ...] = ()
    hint_kinds: tuple[str, ...] = ()
    completion_triggers: str = ""
    has_library: bool = False
    first_entries: tuple[str, ...] = ()  # What the shell suggests to a newcomer.
    echoes: tuple[str, ...] = ()  # Statements that print the expression `{}`, for the shell to try in turn.

    @property
    def extensions(self) -> tuple[str, ...]:
        return (self.extension, *self.header_extensions)

    @property
    def has_includes(self) -> bool:
        return bool(self.header_extensions)

    def is_header(self, path: str) -> bool:
        return path.lower().endswith(self.header_extensions)

    def rules(self) -> dict[str, Rule]:
        """The rules that this language reports, by code."""
        return _rules_in(self._module("spec.rules"))

    def model(self, source: Source, context: Context) -> BaseModel:
        return cast("BaseModel", self._module("semantics.model").Model(source, context))

    @property
    def errors(self) -> protocols.Errors[BaseModel]:
        return self._module("checks.errors")

    @property
    def lints(self) -> protocols.Lints[BaseModel]:
        return self._module("checks.lints")

    def slow_lints(self, model: BaseModel) -> Iterable[Diagnostic]:
        """What the optional `slow_lints` of checks/lints.py finds in a program with no compile errors."""
        find = getattr(self.lints, "slow_lints", None)
        return find(model) if find else ()

    @property
    def abstraction(self) -> protocols.Abstraction[BaseModel]:
        return self._module("checks.abstraction")

    @property
    def symbols(self) -> protocols.Symbols[BaseModel]:
        return self._module("ide.symbols")

    @property
    def includes(self) -> protocols.Includes[BaseModel]:
        return self._module("ide.includes")

    @property
    def library(self) -> protocols.Library[BaseModel]:
        return self._module("ide.library")

    @property
    def describe(self) -> protocols.Describe[BaseModel]:
        return self._module("ide.describe")

    @property
    def completion(self) -> protocols.Completer[BaseModel]:
        return self._module("ide.completion")

    @property
    def formatter(self) -> protocols.Formatter[BaseModel]:
        return self._module("ide.formatter")

    @property
    def reference(self) -> protocols.Reference:
        return self._module("ide.reference")

    def _module(self, name: str) -> ModuleType:
        return import_module(f"pentaglot_analyzers.languages.{self.id}.{name}")


_ALL = (
    Language(
        id="snowflake", title="Snowflake", extension=".sn", comment=";;", no_op="00",
        hint_kinds=("mnemonics",), completion_triggers=" ",
        first_entries=("12 01 41", "37 01", "@01"),
    ),
    Language(
        id="granite", title="Granite", extension=".granite", comment=":0", no_op=":$(end of entry)",
        hint_kinds=("operations",), completion_triggers=":,",
        first_entries=(":>41,n", ":^n", "n"),
    ),
    Language(
        id="pongo", title="Pongo", extension=".pgo", comment="#", no_op='print "";',
        dialects=("classic", "b1"),
        first_entries=("short n = 6;", "n * 7"), echoes=("println {};",),
    ),
    Language(
        id="b4", title="Blizzard 4", extension=".b4", comment="//", no_op="{write 0 0}",
        dialects=("classic", "1.5"), hint_kinds=("parameters",), completion_triggers=".$&~", has_library=True,
        first_entries=("let u16 n = 6", "n * 7"),
        echoes=(
            *(f"sys.print_{name}({{}})" for name in ("u16", "s16", "u32", "s32", "string")),
            'if {}\n  sys.print_string("true")\nelse\n  sys.print_string("false")',
        ),
    ),
    Language(
        id="knl", title="KNL", extension=".k", comment="//", no_op="; sleep 0;",
        header_extensions=(".kh",), dialects=("0.1", "0.2"), hint_kinds=("infix",), completion_triggers="#",
        first_entries=("var n; 6 n $;", "7 n @ *"),
    ),
)  # fmt: skip
LANGUAGES = {language.id: language for language in _ALL}


def language_of(path: str) -> Language | None:
    extension = os.path.splitext(path)[1].lower()
    return next((language for language in LANGUAGES.values() if extension in language.extensions), None)


@cache
def all_rules() -> dict[str, Rule]:
    """Every rule by its code, with its languages and an example. This imports each language's rules."""
    rules = _rules_in(shared_rules)
    for language in LANGUAGES.values():
        for code, own in language.rules().items():
            rule = rules.get(code, own)
            if own.wrong:
                rule = rule.with_example(own.wrong, own.right)
            ids = (language.id, *rule.languages) if own.wrong else (*rule.languages, language.id)
            rules[code] = rule._replace(languages=ids)
    return {code: rule._replace(languages=rule.languages or tuple(LANGUAGES)) for code, rule in rules.items()}


def _rules_in(module: object) -> dict[str, Rule]:
    return {rule.code: rule for rule in vars(module).values() if isinstance(rule, Rule)}
