"""The table of the labels of assembly and data, which are global to the program."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.semantics.declarations import Function, Variable
from pentaglot_analyzers.languages.b4.semantics.unit import Functions, LabelUse, UnitAt, defined_functions
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC
from pentaglot_analyzers.text.source import Source, Span

ENTRY_PREFIX = "func_"
IF_REACHED = "A run that gets here stops."
_MAIN_ENTRY = "func__main"
_Group = tuple[int, dict[str, LabelUse]]
_OFFSET = re.compile(r"(?<=.)[-+][0-9]{1,5}\Z").search


class Labels(Mapping[str, Span]):
    """The label table: where each of the program's own labels is first defined.

    Each of `groups` is the first line of a unit or data block, and the definitions in it.
    """

    def __init__(self, source: Source, dialect: str, groups: Sequence[_Group], units: list[UnitAt]) -> None:
        self._source = source
        self._dialect = dialect
        self._units = units
        self._groups: dict[str, _Group] = {}
        for group in sorted(groups, key=lambda group: -group[0]):
            self._groups.update(dict.fromkeys(group[1], group))

    def __getitem__(self, name: str) -> Span:
        first, definitions = self._groups[name]
        return definitions[name].span(self._source, first)

    def __contains__(self, name: object) -> bool:
        return name in self._groups

    def __iter__(self) -> Iterator[str]:
        return iter(self._groups)

    def __len__(self) -> int:
        return len(self._groups)

    @lazy
    def _functions(self) -> Functions:
        return defined_functions(self._units)

    def split(self, text: str) -> tuple[str, int]:
        """The name and the offset in `table+2`. A label's own name may end like that too, and then wins."""
        if text not in self and (match := _OFFSET(text)):
            return text[: match.start()], int(match[0])
        return text, 0

    def entered_by(self, name: str) -> Function | None:
        """The function whose entry a label such as `func_main` stands for."""
        if name.startswith(ENTRY_PREFIX) and name not in self:
            found = self._functions.get(name.removeprefix(ENTRY_PREFIX))
            return found[1].function if found else None
        return None

    def resolves(self, name: str) -> bool:
        """Whether the program, the library or the reference compiler defines a label."""
        is_defined = name in self._groups or name in LIBRARIES[self._dialect].labels
        return is_defined or self.entered_by(name) is not None or self._is_hidden_entry(name)

    def needs_machine_code(self, text: str, jumps_from: str | None = None) -> str | None:
        """Why a use of a label cannot work here. `jumps_from` is the function that holds a `goto` to it."""
        name, offset = self.split(text)
        owner = self._groups[name][1][name].owner if name in self else None
        if self._is_hidden_entry(name):
            return f"{quote(name)} stands for machine code, and there is none here. Use a label of your own."
        if offset and (owner is not None or self.entered_by(name)):
            return "Statements have no addresses here, so a label in code takes no offset. Add another label."
        if jumps_from is not None and owner != jumps_from:
            where = "is not among the statements" if owner is None else "is in another function"
            return f"A `goto` stays within its function, but {quote(text)} {where}. Call a function instead."
        return None

    def _is_hidden_entry(self, name: str) -> bool:
        """Whether the reference compiler has this label for the main program or a function of the library."""
        if name in self or not name.startswith(ENTRY_PREFIX) or self.entered_by(name):
            return False
        is_main = name == _MAIN_ENTRY and self._dialect != CLASSIC
        return is_main or name.removeprefix(ENTRY_PREFIX) in LIBRARIES[self._dialect].functions


def bare_variable(span: Span, variable: Variable, is_target: bool) -> Diagnostic:
    """The error for a variable that is written like a label."""
    word = "" if variable.type.size == 1 else "[0]"
    forms = [(f"${variable.name}{word}", "value"), (f"&{variable.name}", "address")]
    (first, gives), (second, other) = reversed(forms) if is_target else forms
    advice = f"Write {quote(first)} for its {gives}, or {quote(second)} for its {other}."
    message = f"In assembly, a variable needs `$` or `&` before it. {advice}"
    return rules.BAD_ASM.at(span, message).replaced_by(first).replaced_by(second)
