"""Hover, inlay hints and the listing."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pentaglot_analyzers.api.types import Hover, InlayHint
from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.base.messages import counted
from pentaglot_analyzers.languages.b4.ide.describe_assembly import assembly_hover
from pentaglot_analyzers.languages.b4.ide.describe_names import about, about_number
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.semantics.typecheck.arrays import METHODS
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.vocabulary import PUNCTUATION, TERMS
from pentaglot_analyzers.languages.b4.syntax.chunks import BLANKS, FENCE, DataBlock
from pentaglot_analyzers.languages.b4.syntax.printer import grouped, pseudocode, walk
from pentaglot_analyzers.languages.b4.syntax.tree import Binary, Command, Instruction, Line, Number
from pentaglot_analyzers.syntax.lexer import END, Token
from pentaglot_analyzers.text.source import Position, Span

_DATA_NUMBER = re.compile(r"[ \t]*([0-9]{1,5}|0x[0-9A-Fa-f]{1,4}|0b[01]{1,16})[ \t]*").fullmatch
_DATA_BLOCK = "Opens or closes a data block. Its words are put in memory, and labels give their addresses."
_SHOWN_WORDS = 4


def hover(model: Model, position: Position) -> Hover | None:
    if model.data_at(position.line):
        return _name_hover(model, position) or _data_hover(model, position.line)
    line = model.line(position.line)
    touching = [t for t in line.tokens if t.start <= position.column <= t.end and t.kind != END]
    for token in reversed(touching):
        if token.kind in ("RAW", "BRACES"):
            return assembly_hover(model, position, token)
        found = _name_hover(model, position) if token.kind == "NAME" else None
        if found := found or _token_hover(model, position.line, line, token):
            return found
    return None


def _name_hover(model: Model, position: Position) -> Hover | None:
    mention = model.mention_at(position)
    return Hover(model.span(mention), *about(model, mention.declaration)) if mention else None


def _data_hover(model: Model, number: int) -> Hover | None:
    span = model.source.line_span(number)
    if span.text.startswith(FENCE):
        return Hover(span, FENCE, (_DATA_BLOCK,))
    if not _DATA_NUMBER(span.text):
        return None
    word = int(span.text, 10 if span.text.isdigit() else 0)
    pixels = f"{word:016b}".replace("0", "·").replace("1", "█")
    return Hover(span, f"{about_number(word)}\n{pixels}", ("A word of data, and its pixels on the screen.",))


def _token_hover(model: Model, number: int, line: Line, token: Token) -> Hover | None:
    span = model.source.span(number, token.start, token.end)
    if token.kind == "NUMBER":
        values = (n.value for n in walk(line.statement) if isinstance(n, Number) and n.start == token.start)
        value = next(values, None)
        return Hover(span, about_number(value)) if value is not None and abs(value) < 2**32 else None
    if token.kind == "STRING":
        length = len(token.text) - 2
        size = f"{counted(length, 'character')}, kept in {counted(length + 1, 'word')} with the final zero."
        return Hover(span, f"str {token.text}", (size,))
    array, _, method = token.text.rpartition(".")
    if token.kind == "NAME" and array and method in METHODS:
        parameters, description = METHODS[method]
        return Hover(span, f"{token.text}({', '.join(parameters)})", (description,))
    if description := LIBRARIES[model.dialect].includable.get(token.text, ""):
        return Hover(span, token.text, (description,))
    text = token.text
    if isinstance(line.statement, Command) and token.kind == "KEYWORD":
        text = line.statement.keyword
    term = PUNCTUATION.get(token.kind) or TERMS[model.dialect].get(text)
    if term is None or (token.kind == "STAR" and line.tokens[0].text == "include"):
        return None
    if grouping := _grouping(model.source.lines[number], line, token):
        return Hover(span, grouping, (term.description, "The parentheses show how the operators group."))
    return Hover(span, term.form, (term.description,))


def _grouping(text: str, line: Line, operator: Token) -> str | None:
    """The expression that holds this operator, if it holds others too."""
    for node in walk(line.statement):
        if isinstance(node, Binary) and node.start <= operator.start < node.end:
            shown = grouped(text, line.statement, node.start, node.end)
            return shown if len(shown) > node.end - node.start else None
    return None


def hints(model: Model, lines: range) -> Iterator[InlayHint]:
    """A parameter's name before each argument that does not say it already."""
    found = []
    for call in model.calls(lines):
        text = model.source.lines[call.line]
        for parameter, (start, end) in zip(call.function.parameters, call.arguments, strict=False):
            argument, name = text[start:end].lower(), parameter.name.lower()
            if argument and argument != name and not argument.endswith((f".{name}", f"_{name}")):
                found.append(
                    InlayHint(model.source.span(call.line, start, start), f"{parameter.name}:", "parameters")
                )
    return iter(sorted(found, key=lambda hint: hint.span.start))


def mnemonics(model: Model, statement: Span) -> str:
    text, line = model.source.lines[statement.line], model.line(statement.line)
    if isinstance(line.statement, Instruction) and (shown := pseudocode(text, line.statement)):
        return f"{{{shown}}}"
    return grouped(text, line.statement, statement.column, statement.end_column)


def listing(model: Model) -> Iterator[str]:
    """The program with its grouping and its assembly made explicit, and long runs of data cut short."""
    lines = model.source.lines
    done = 0
    for block in model.data_blocks:
        yield from (_listed(model, number) for number in range(done, block.line))
        yield from _listed_data(lines, block)
        done = block.end + 1
    yield from (_listed(model, number) for number in range(done, len(lines) - (not lines[-1])))


def _listed(model: Model, number: int) -> str:
    yield_point()
    text, line = model.source.lines[number].rstrip(BLANKS), model.line(number)
    statement = line.statement
    if statement is None or line.errors:
        return text
    if isinstance(statement, Instruction) and (shown := pseudocode(text, statement)):
        return f"{line.tokens[0].prefix}{{{shown}}}"
    return grouped(text, statement, 0, len(text))


def _listed_data(lines: list[str], block: DataBlock) -> Iterator[str]:
    run: list[str] = []
    for text in [*lines[block.line : block.end + 1], None]:
        if text is not None and _DATA_NUMBER(text):
            run.append(text.rstrip(BLANKS))
            continue
        if len(run) > _SHOWN_WORDS + 1:
            run[_SHOWN_WORDS:] = [f"... {len(run) - _SHOWN_WORDS:,} more words"]
        yield from run if text is None else (*run, text.rstrip(BLANKS))
        run = []
