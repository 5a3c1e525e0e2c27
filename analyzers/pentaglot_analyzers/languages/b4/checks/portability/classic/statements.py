"""The declarations, names and lines of assembly that the classic compiler does not take."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.integers import wrap
from pentaglot_analyzers.base.messages import quote
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.checks.portability.classic.reading import signs
from pentaglot_analyzers.languages.b4.checks.portability.message import unportable
from pentaglot_analyzers.languages.b4.semantics import typed
from pentaglot_analyzers.languages.b4.semantics.declarations import Function, Key, Variable
from pentaglot_analyzers.languages.b4.semantics.folding import const_bits
from pentaglot_analyzers.languages.b4.semantics.model import Model
from pentaglot_analyzers.languages.b4.semantics.unit import Mention
from pentaglot_analyzers.languages.b4.spec.types import BOOL, Type
from pentaglot_analyzers.languages.b4.syntax import tree
from pentaglot_analyzers.syntax.relocate import HasRange
from pentaglot_analyzers.text.source import Edit, Span

_DECLARING = re.compile("var|global|const").match
_PLAIN_STRING = re.compile(r'"[\w ]*"').fullmatch
_BRANCHES = ("if", "while", "for")


def findings(model: Model) -> Iterator[Diagnostic]:
    yield from _names(model)
    for first, unit in model.units:
        for mention in unit.definitions.values():
            if isinstance(again := mention.declaration, Variable) and again.owner is None and again.ordinal:
                span = model.source.span(first + mention.line, mention.start, mention.end)
                yield unportable(
                    span, "keeps the name of a freed global, and rejects this one", "Use a new name"
                )
        for step in (step for body in (unit.main, *unit.functions) for step in body.steps):
            line = _Line(model, first + step.line)
            match model.line(line.number).statement, step.action:
                case tree.Declare(value=tree.ArrayValue() as items), typed.InitArray() as action:
                    yield from line.array(items, action)
                case tree.Command(keyword="repeat", value=count), typed.Write(value=rounds) if count:
                    yield from line.repeat(count, const_bits(rounds) or 0)
    indent = 0
    for number in cancellable(range(len(model.source.lines))):
        if not model.data_at(number) and (node := (parsed := model.line(number)).statement):
            line = _Line(model, number)
            yield from line.check(node)
            is_name = parsed.tokens[0].kind == "NAME"
            if parsed.indent < indent and is_name and parsed.tokens[0].text.startswith("else"):
                behaviour = "takes a line that ends a block and starts with these letters for an `else`"
                yield unportable(
                    model.source.span(number, node.start, node.start + 4), behaviour, "Rename it"
                )
            indent = parsed.indent


def _unused(model: Model, name: str) -> str:
    while name in model.source.text:
        name = f"_{name}"
    return name


def _names(model: Model) -> Iterator[Diagnostic]:
    uses: dict[Key, list[Mention]] = {}
    for mention in model.mentions():
        if isinstance(mention.declaration, Variable | Function) and _DECLARING(mention.declaration.name):
            uses.setdefault(mention.declaration.key, []).append(mention)
    for mentions in uses.values():
        for use in mentions:
            if use.role is Role.DEFINITION or isinstance(
                model.line(use.line).statement, tree.Instruction | tree.Named
            ):
                continue
            name = use.declaration.name
            new = _unused(model, f"_{name}")
            edits = [Edit(model.span(each), new) for each in mentions]
            behaviour = f"takes a name that starts like {quote(name)} for a declaration, and rejects its use"
            yield unportable(model.span(use), behaviour, f"Rename it to {quote(new)}", *edits)
            break


def _spelled(kind: Type, value: typed.Value) -> str | None:
    """A value that is not negative, as a literal."""
    bits = const_bits(value)
    if kind == BOOL and bits is not None:
        return "true" if bits & 1 else "false"
    if bits is None or not kind.is_integer or (kind.signed and bits >> kind.bits - 1):
        return None
    return str(bits)


class _Line:
    def __init__(self, model: Model, number: int) -> None:
        self._model = model
        self.number = number

    def _span(self, node: HasRange) -> Span:
        return self._model.source.span(self.number, node.start, node.end)

    def _replace(self, node: HasRange, behaviour: str, text: str) -> Diagnostic:
        return unportable(self._span(node), behaviour, f"Write {quote(text)}", Edit(self._span(node), text))

    def check(self, node: tree.Statement | None) -> Iterator[Diagnostic]:
        match node:
            case tree.For():
                yield from self.check(node.setup)
                yield from self.check(node.step)
            case tree.Header():
                for default in (field.default for field in node.parameters if field.default):
                    if "," in self._span(default).text:
                        behaviour = (
                            "cuts a header at every comma, even one inside a default, and rejects this"
                        )
                        yield unportable(self._span(default), behaviour, "Pass this value in the calls")
                if not self._span(node).text.startswith(head := f"{node.keyword} {node.name.text}("):
                    part = tree.Name(node.start, node.start + self._span(node).text.index("(") + 1, head)
                    yield self._replace(part, "rejects a header that is spaced like this", head)
            case tree.Instruction():
                text = self._span(node).text
                words = " ".join(text[1:-1].split())
                if text.startswith("{"):
                    yield self._replace(node, "rejects a line of assembly in braces", f"#{words}#")
                elif "  " in text[1:-1].strip():
                    yield self._replace(node, "rejects assembly with two spaces in a row", f"#{words}#")
            case tree.Assign(target=target, operator=sign, value=value) if sign.text != "=":
                name, text = self._span(target).text, self._span(node).text
                if sign.kind == "STEP" and text != name + sign.text:
                    yield self._replace(node, f"rejects a space before `{sign.text}`", name + sign.text)
                elif sign.kind != "STEP" and not text.startswith(head := f"{name} {sign.text} "):
                    behaviour = f"needs one space on each side of `{sign.text}`"
                    yield self._replace(node, behaviour, head + self._span(value).text)
            case tree.Declare(keyword=keyword, type=kind, name=declared, value=initial):
                head = f"{keyword} {kind.text} {declared.text}"
                if not self._span(node).text.startswith(head):
                    part = tree.Name(node.start, declared.end, head)
                    yield self._replace(part, "needs single spaces in a declaration", head)
                elif keyword == "const" and not isinstance(
                    initial, tree.Number | tree.String | tree.Raw | None
                ):
                    yield self._constant(declared, initial)

    def _constant(self, name: tree.Name, initial: tree.Expr) -> Diagnostic:
        behaviour = "takes only a number or a string as a constant's value"
        mention = self._model.mention_at(self._span(name).start)
        constant = mention.declaration if mention else None
        if isinstance(constant, Variable) and constant.type.is_integer and constant.value is not None:
            return self._replace(
                initial, behaviour, str(wrap(constant.value, constant.type.bits, constant.type.signed))
            )
        return unportable(self._span(initial), behaviour, "Declare it `global`")

    def array(self, node: tree.ArrayValue, action: typed.InitArray) -> Iterator[Diagnostic]:
        kind, capacity = action.array.type.item, action.array.type.capacity
        assert kind is not None
        texts = [self._span(item).text for item in node.items]
        is_named = [isinstance(item, tree.Name) and item.text not in ("true", "false") for item in node.items]
        if not texts:
            behaviour = "rejects an array with no items"
        elif node.capacity and not isinstance(node.capacity, tree.Number):
            behaviour = "takes only a plain number as an array's capacity"
        elif any(is_named):
            behaviour = "rejects a constant as one of an array's first items"
        elif any(signs(text) or "," in text for text in texts):
            behaviour = "rejects a sign, an operator or an inner comma among an array's first items"
        elif kind == BOOL and node.type is None:
            behaviour = "finds no type for an array of `true` and `false`"
        else:
            return
        if kind.members or self._model.source.lines[self.number].split()[0] == "for":
            advice = "Fill it after the declaration, from plain first items"
            yield unportable(self._span(node), behaviour, advice)
            return
        name, blank = action.array.name, _spelled(kind, typed.Literal(kind, 0)) or '""'
        plain = [
            text if _PLAIN_STRING(text) else _spelled(kind, item)
            for text, item in zip(texts, action.items, strict=True)
        ]
        after = [f"{name}[{n}] = {texts[n]}" for n, item in enumerate(plain) if item is None]
        advice = "Assign those items afterwards" if after else "Write out the type and the values"
        if not texts:
            spare = _unused(self._model, f"{name}_filler")
            after, advice = [f"var {kind.name} {spare} {name}.pop()"], "Give it one item, and `pop()` that"
        literal = f"({kind.name},{max(capacity, 1)})[{', '.join(item or blank for item in plain or [None])}]"
        line_break = "\n" + " " * self._model.line(self.number).indent
        yield unportable(
            self._span(node), behaviour, advice, Edit(self._span(node), line_break.join([literal, *after]))
        )

    def repeat(self, count: tree.Expr, rounds: int) -> Iterator[Diagnostic]:
        model = self._model
        if not isinstance(count, tree.Number) or self._span(count).text.startswith("0b"):
            yield self._replace(count, "skips a `repeat` whose count is not a plain number", str(rounds))
        blocks = list(model.blocks(range(self.number, self.number + 1)))
        last = next(block.last_line for block in blocks if block.line == self.number)
        if rounds > 1 and any(self.number < b.line <= last and b.keyword in _BRANCHES for b in blocks):
            behaviour = (
                "copies a `repeat` block with its labels, so its assembler rejects a branch or loop in it"
            )
            yield unportable(self._span(count), behaviour, "Use a `for` loop")
