"""The page that go to definition opens for a name of the standard library or of the machine."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from pentaglot_analyzers.api.types import LibraryPage
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec import memory_map
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.syntax.printer import operand_text, walk
from pentaglot_analyzers.languages.b4.syntax.tree import Operand
from pentaglot_analyzers.text.source import Position, Source

_WIDTH = 78


class _Entry(NamedTuple):
    name: str
    code: str
    description: str


@cache
def page(dialect: str) -> LibraryPage:
    lines = _comment(
        f"The standard library and the machine of Blizzard 4, dialect {dialect}. "
        "All of it is built into Pentaglot, so this page is only for reading."
    )
    places = {}
    for title, entries in _sections(dialect):
        lines += "", f"// ---- {title} ".ljust(_WIDTH, "-")
        for name, code, description in entries:
            lines += "", *_comment(description), code
            places[name] = len(lines) - 1, code.index(name), code.index(name) + len(name)
    source = Source("\n".join([*lines, ""]))
    return LibraryPage(source.text, {name: source.span(*place) for name, place in places.items()})


def name_at(model: Model, position: Position) -> str | None:
    if mention := model.mention_at(position):
        return mention.declaration.name
    if position.line >= len(model.source.lines) or model.data_at(position.line):
        return None
    line = model.line(position.line)
    for operand in walk(line.statement):
        if isinstance(operand, Operand) and operand.start <= position.column <= operand.end:
            name = operand_text(model.source.lines[position.line], operand)
            if memory_map.address_of(name, model.dialect) is None:
                return None
            return name if name in memory_map.PORTS_BY_NAME[model.dialect] else f"{name.partition('.')[0]}.0"
    return next((token.text for token in line.tokens if token.start <= position.column < token.end), None)


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent="// ", subsequent_indent="// ", break_on_hyphens=False)


def _sections(dialect: str) -> Iterator[tuple[str, list[_Entry]]]:
    library = LIBRARIES[dialect]
    equals = "" if dialect == memory_map.CLASSIC else "= "
    functions = [_Entry(f.name, f"sig {f.header}", f.description) for f in library.functions.values()]
    yield "Functions", functions
    variables = [
        _Entry(name, f"const {kind} {name} {equals}{value}", description)
        for name, _, kind, value, description in library.constants.values()
    ]
    variables += [
        _Entry(name, f"global {kind} {name} {equals}{'false' if kind == 'bool' else 0}", description)
        for name, _, kind, description in library.globals.values()
    ]
    yield "Constants and globals", variables
    sizes = {name: f" It has {label.size} words." for name, label in library.labels.items()}
    others = [
        _Entry(name, f"include {name}", description + sizes.get(name, ""))
        for name, description in library.includable.items()
        if name not in library.functions
    ]
    yield "Groups and tables", others
    yield "Ports and memory, as assembly uses them", list(_addresses(dialect))


def _addresses(dialect: str) -> Iterator[_Entry]:
    for name, _, address, access, description in memory_map.PORTS_BY_NAME[dialect].values():
        use = f"{{write 0 {name}}}" if access == "write" else f"{{copy {name} alu.1}}"
        yield _Entry(name, use, f"Address {address}, to {access}. {description}")
    for name, _, address, size, description in memory_map.AREAS_BY_NAME[dialect].values():
        extent = f"{name}.0 to {name}.{size - 1}, from address {address}."
        yield _Entry(f"{name}.0", f"{{copy {name}.0 alu.1}}", f"{extent} {description}")
