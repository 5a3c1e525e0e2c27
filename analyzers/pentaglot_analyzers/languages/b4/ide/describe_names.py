"""The descriptions of declarations, for hover and completion: a line of code, and paragraphs."""

from __future__ import annotations

from typing import NamedTuple

from pentaglot_analyzers.base.integers import wrap
from pentaglot_analyzers.base.messages import counted
from pentaglot_analyzers.languages.b4.semantics.declarations import (
    MAIN,
    Declaration,
    Function,
    Label,
    Storage,
    Variable,
)
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC
from pentaglot_analyzers.languages.b4.spec.types import BOOL, Member, Type

_LONGEST_COMMENT = 30


class About(NamedTuple):
    code: str
    paragraphs: tuple[str, ...]


def about(model: Model, declaration: Declaration) -> About:
    match declaration:
        case Variable():
            code, facts = _declared(model, declaration), _storage(declaration)
        case Function():
            code, facts = f"{declaration.keyword or 'def'} {declaration.header}", ""
        case Type():
            members = "".join(f"\n  {member.type.text} {member.name}" for member in declaration.members)
            code, facts = f"struct {declaration.name}{members}", f"Takes {counted(declaration.size, 'word')}."
        case Member():
            code = f"{declaration.type.text} {declaration.name}"
            facts = f"Member of {declaration.struct}, {_words(declaration.offset, declaration.type.size)}."
        case Label():
            code, facts = f"{declaration.name}:", _about_label(model, declaration)
    return About(code, tuple(filter(None, (documentation(model, declaration), facts))))


def about_number(value: int) -> str:
    """In all three bases. A negative one is shown with its bits."""
    bits = 16 if -0x8000 <= value <= 0xFFFF else 32
    word = wrap(value, bits, signed=False)
    return f"{value} = 0x{word:0{bits // 4}X} = 0b{word:0{bits}b}"


def documentation(model: Model, declaration: Declaration) -> str:
    """The library's description, or the comment above the declaration."""
    span = model.definition(declaration)
    if span is None:
        library, name = LIBRARIES[model.dialect], declaration.name
        tables = library.functions, library.constants, library.globals, library.labels
        return next((table[name].description for table in tables if name in table), "")
    if isinstance(declaration, Variable) and declaration.storage is Storage.PARAMETER:
        return ""
    above = _comment(model, range(span.line - 1, -1, -1))[::-1]
    if not above and isinstance(declaration, Function):
        above = _comment(model, range(span.line + 1, len(model.source.lines)))
    return " ".join(filter(None, above))


def _comment(model: Model, lines: range) -> list[str]:
    found = []
    for number in lines[:_LONGEST_COMMENT]:
        text = model.source.lines[number].strip()
        if not text.startswith("//"):
            break
        found.append(text.strip("/").strip())
    return found


def _declared(model: Model, variable: Variable) -> str:
    is_classic = model.dialect == CLASSIC
    keywords = {
        Storage.LOCAL: "var " if is_classic else "let ",
        Storage.GLOBAL: "global ",
        Storage.CONSTANT: "const ",
    }
    kind, value = variable.type, variable.value
    code = f"{keywords.get(variable.storage, '')}{kind.name} {variable.name}"
    if kind.item:
        shown = f"({kind.item.name}, {kind.capacity})[...]"
    elif value is None:
        return code
    else:
        shown = str(bool(value & 1)).lower() if kind == BOOL else str(wrap(value, kind.bits, kind.signed))
    return f"{code} {shown}" if is_classic else f"{code} = {shown}"


def _storage(variable: Variable) -> str:
    size, owner = variable.type.size, variable.owner
    in_frame = f"{_words(variable.offset, size)} of its frame"
    match variable.storage:
        case Storage.LOCAL if owner == MAIN:
            return f"Local variable of the main program, {counted(size, 'word')}. Functions cannot see it."
        case Storage.LOCAL:
            return f"Local variable of {owner}, {in_frame}."
        case Storage.PARAMETER:
            return f"Parameter of {owner}, {in_frame}."
        case Storage.RESULT:
            return f"The result of {owner}, {in_frame}. Reaching the function's end returns it."
    noun = "Global variable" if variable.storage is Storage.GLOBAL else "Constant"
    return f"{noun} of the standard library." if variable.in_library else f"{noun}, {counted(size, 'word')}."


def _words(first: int, count: int) -> str:
    return f"word {first}" if count <= 1 else f"words {first} to {first + count - 1}"


def _about_label(model: Model, label: Label) -> str:
    if span := model.labels.get(label.name):
        kind = "data" if model.data_at(span.line) else "assembly"
        return f"Label in {kind}, defined on line {span.line + 1}."
    if entry := LIBRARIES[model.dialect].labels.get(label.name):
        return f"A table of the standard library, {entry.size} words."
    return "This label is not defined."
