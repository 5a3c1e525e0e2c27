"""Completion and signature help. The line is unfinished, so its tokens decide."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from pentaglot_analyzers.api.completion import COUNTED_LOOP, Snippet, snippets, typed_word
from pentaglot_analyzers.api.types import Completion, Kind, Signature
from pentaglot_analyzers.languages.b4.ide import completion_assembly
from pentaglot_analyzers.languages.b4.ide.describe_names import documentation
from pentaglot_analyzers.languages.b4.ide.symbols import detail_of, kind_of
from pentaglot_analyzers.languages.b4.semantics.declarations import Declaration, Function, Storage, Variable
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.semantics.typecheck.arrays import METHODS
from pentaglot_analyzers.languages.b4.spec import vocabulary
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC, V15
from pentaglot_analyzers.languages.b4.spec.types import NONE, Type
from pentaglot_analyzers.languages.b4.syntax.grammar import DECLARING, tokenize
from pentaglot_analyzers.syntax.lexer import UNKNOWN, Token
from pentaglot_analyzers.text.source import Position, Span

_WORD_BACKWARDS = re.compile(r"[A-Za-z0-9_.]*")
_GIVES_A_VALUE = frozenset(("len", "max_len", "pop"))
_CHANGES_ITS_ARRAY = frozenset(("append", "insert", "pop"))
_ENDS_AN_OPERAND = frozenset(("NAME", "NUMBER", "STRING", "RAW", "BRACES", "POSTFIX", "CLOSE", "STEP"))
_REST_OF_LOOP = "0; $1 < ${2:10}; $1++\n\tsys.print_u16($1, 0, $1)$0"
_SNIPPETS = (
    Snippet("function", "Define a function.", "def ${1:twice}(${2:u16 n}) -> ${3:u16}\n\treturn ${4:n + n}"),
    Snippet("loop", COUNTED_LOOP, "for var u16 ${1:i} " + _REST_OF_LOOP, CLASSIC),
    Snippet("loop", COUNTED_LOOP, "for let u16 ${1:i} = " + _REST_OF_LOOP, V15),
    Snippet("structure", "Define a struct.", "struct ${1:Point}\n\t${2:u16 x}\n\t${3:u16 y}"),
    Snippet("data", "Words in memory, under a label.", "###\n${1:table}:\n${2:0}\n###"),
)


def completions(model: Model, position: Position) -> Iterator[Completion]:
    if model.data_at(position.line):
        return completion_assembly.data_completions(model, position)
    before = model.source.lines[position.line][: position.column]
    if (opening := completion_assembly.open_assembly(before)) is not None:
        return completion_assembly.completions(model, position, opening)
    word = typed_word(model.source, position, _WORD_BACKWARDS).text.rpartition("..")[2]
    tokens = tokenize(before[: len(before) - len(word)])[:-1]
    if word[:1].isdigit() or any(token.kind == "COMMENT" or _opens_string(token) for token in tokens):
        return iter(())
    span = model.source.span(position.line, position.column - len(word), position.column)
    return _Completer(model, span).after(_last_statement(tokens))


def _opens_string(token: Token) -> bool:
    return token.kind == UNKNOWN and token.text == '"'


def _last_statement(tokens: list[Token]) -> list[Token]:
    """A `for` line holds two statements, around a condition that is given as an `if`."""
    if not tokens or tokens[0].text != "for":
        return tokens
    semicolons = [index for index, token in enumerate(tokens) if token.text == ";"]
    if len(semicolons) == 1:
        return [Token("KEYWORD", "if", 0), *tokens[semicolons[0] + 1 :]]
    return tokens[(semicolons or [0])[-1] + 1 :]


class _Completer:
    """The completions at one position in a statement.

    `span` is the word being typed, with any dots.
    """

    def __init__(self, model: Model, span: Span) -> None:
        self._model = model
        self._span = span
        self._visible = model.visible(span.line)

    def after(self, tokens: list[Token]) -> Iterator[Completion]:
        words = [token.text for token in tokens]
        match words:
            case [] if self._is_in_struct():
                yield from self._types()
            case []:
                yield from self._names(is_value=False)
                if "." not in self._span.text and self._starts_line():
                    yield from snippets(_SNIPPETS, self._span, self._model.dialect)
            case ["else"]:
                yield self._term(vocabulary.TERMS[self._model.dialect]["if"], Kind.KEYWORD)
            case ["include"]:
                for name, description in LIBRARIES[self._model.dialect].includable.items():
                    yield Completion(name, Kind.BUILTIN, self._span, name, documentation=description)
            case ["free"]:
                yield from map(self._declared, self._variables(Storage.LOCAL, Storage.GLOBAL))
            case ["def"]:
                yield from self._announced()
            case ["def" | "sig", *_]:
                yield from self._in_header(tokens)
            case [keyword] if keyword in DECLARING:
                yield from self._types(with_array=True)
            case [keyword, _] if keyword in DECLARING:
                return
            case [keyword, "array", _, "("] | [keyword, "array", _, "=", "("] if keyword in DECLARING:
                yield from self._types()
            case [*_, "*", "("]:
                yield from self._types()
            case _ if self._wants_value(tokens):
                yield from self._names(is_value=True)

    def _wants_value(self, tokens: list[Token]) -> bool:
        first, last = tokens[0].text, tokens[-1]
        if first in ("struct", "include", "free", "break", "continue", "pass"):
            return False
        if first in DECLARING and len(tokens) == 3:
            return "let" not in vocabulary.TERMS[self._model.dialect]
        is_cast = [token.text for token in tokens[-4:-2]] == ["*", "("]
        return last.kind not in _ENDS_AN_OPERAND and last.text != "]" and (last.text != ")" or is_cast)

    def _in_header(self, tokens: list[Token]) -> Iterator[Completion]:
        last = tokens[-1]
        depth = sum(
            (t.text in ("(", "[") or t.kind == "OPEN") - (t.text in (")", "]") or t.kind == "CLOSE")
            for t in tokens
        )
        if last.kind == "ARROW" or (last.text in ("(", ",") and depth == 1):
            yield from self._types()
        elif len(tokens) > 2 and self._wants_value(tokens):
            yield from self._names(is_value=True)

    def _starts_line(self) -> bool:
        return not self._model.source.lines[self._span.line][: self._span.column].strip()

    def _is_in_struct(self) -> bool:
        indent = self._span.column
        for number in range(self._span.line - 1, -1, -1) if indent else ():
            text = self._model.source.lines[number]
            code = text.lstrip()
            if code and not code.startswith("//") and len(text) - len(code) < indent:
                return code.startswith("struct ")
        return False

    def _types(self, with_array: bool = False) -> Iterator[Completion]:
        yield from (
            self._term(term, Kind.TYPE) for term in vocabulary.TYPES if with_array or term.text != "array"
        )
        yield from (self._declared(each) for each in self._visible.values() if isinstance(each, Type))

    def _announced(self) -> Iterator[Completion]:
        for name, each in self._visible.items():
            if isinstance(each, Function) and each.keyword == "sig" and name not in self._model.functions:
                detail = "a sig awaits this definition"
                yield Completion(name, Kind.FUNCTION, self._span, each.header, detail, is_guess=True)

    def _variables(self, *kinds: Storage) -> list[Variable]:
        variables = (each for each in self._visible.values() if isinstance(each, Variable))
        return [variable for variable in variables if variable.storage in kinds and not variable.in_library]

    def _names(self, is_value: bool) -> Iterator[Completion]:
        head, dot, _ = self._span.text.rpartition(".")
        if dot and isinstance(variable := self._visible.get(head), Variable):
            yield from self._members(variable, is_value)
        terms = vocabulary.in_dialect(
            vocabulary.VALUES if is_value else vocabulary.STATEMENTS, self._model.dialect
        )
        fitting = [each for name, each in self._visible.items() if name.startswith(head + dot)]
        fitting = [each for each in fitting if _fits(each, is_value)]
        from_library = [each for each in fitting if isinstance(each, Variable | Function) and each.in_library]
        yield from map(self._declared, fitting[: len(fitting) - len(from_library)])
        yield from (self._term(term, Kind.KEYWORD) for term in terms if term.text.startswith(head + dot))
        yield from map(self._declared, from_library)

    def _members(self, variable: Variable, is_value: bool) -> Iterator[Completion]:
        span = self._span._replace(column=self._span.column + len(variable.name) + 1)
        for member in variable.type.members:
            yield self._declared(member)._replace(span=span)
        for name, (parameters, description) in METHODS.items() if variable.type.item else ():
            is_error = variable.storage is Storage.CONSTANT and name in _CHANGES_ITS_ARRAY
            if (name in _GIVES_A_VALUE) == is_value and not is_error:
                text = name if parameters else f"{name}()"
                yield Completion(name, Kind.FUNCTION, span, text, f"({', '.join(parameters)})", description)

    def _declared(self, declaration: Declaration) -> Completion:
        name = declaration.name
        kind = Kind.FUNCTION if isinstance(declaration, Function) else kind_of(self._model, declaration)
        return Completion(
            name, kind, self._span, name, detail_of(declaration), documentation(self._model, declaration)
        )

    def _term(self, term: vocabulary.Term, kind: Kind) -> Completion:
        return Completion(term.text, kind, self._span, term.text, term.form, term.description)


def _fits(declaration: Declaration, is_value: bool) -> bool:
    if isinstance(declaration, Function):
        return not is_value or declaration.result != NONE
    return isinstance(declaration, Variable) and (is_value or declaration.storage is not Storage.CONSTANT)


def signature(model: Model, position: Position) -> Signature | None:
    if model.data_at(position.line):
        return None
    before = model.source.lines[position.line][: position.column]
    opening = completion_assembly.open_assembly(before)
    if opening is not None and not before[:opening].strip():
        return completion_assembly.signature(before[opening + 1 :])
    call = _open_call(tokenize(before[:opening]))
    if call is None:
        return None
    name, argument = call
    visible = model.visible(position.line)
    array, _, method = name.rpartition(".")
    names: Sequence[str]
    if isinstance(function := visible.get(name), Function):
        label, description = function.header, documentation(model, function)
        names = [parameter.text for parameter in function.parameters]
    elif isinstance(variable := visible.get(array), Variable) and variable.type.item and method in METHODS:
        names, description = METHODS[method]
        names = [f"{'u16' if each == 'index' else variable.type.item.name} {each}" for each in names]
        label = f"{name}({', '.join(names)})"
    else:
        return None
    return Signature(label, tuple(names), min(argument, max(len(names) - 1, 0)), description)


def _open_call(tokens: list[Token]) -> tuple[str, int] | None:
    """The name of the innermost call that is still open, and the number of the argument being typed."""
    opened: list[tuple[str, int]] = []
    name = ""
    for index, token in enumerate(tokens):
        if _opens_string(token):
            break
        if token.text in ("(", "[") or token.kind == "OPEN":
            opened.append((name if token.text == "(" else "", 0))
        elif opened and (token.text in (")", "]") or token.kind == "CLOSE"):
            opened.pop()
        elif opened and token.text == ",":
            opened[-1] = opened[-1][0], opened[-1][1] + 1
        if token.kind != "HASH":
            is_header = index == 1 and tokens[0].text in ("def", "sig")
            name = token.text if token.kind == "NAME" and not is_header else ""
    return next((call for call in reversed(opened) if call[0]), None)
