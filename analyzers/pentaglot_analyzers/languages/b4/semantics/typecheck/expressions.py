"""The typing rules for expressions. They are bidirectional: the expected type is passed down."""

from __future__ import annotations

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.messages import counted, listed, quote
from pentaglot_analyzers.diagnostics.confusables import pasted_character
from pentaglot_analyzers.languages.b4.semantics.folding import is_constant
from pentaglot_analyzers.languages.b4.semantics.scope import Scope
from pentaglot_analyzers.languages.b4.semantics.typecheck import arrays, assembly, calls, operators
from pentaglot_analyzers.languages.b4.semantics.typecheck.conversions import fits, literal
from pentaglot_analyzers.languages.b4.semantics.typed import (
    INVALID,
    Concat,
    Deref,
    Literal,
    Load,
    Text,
    Value,
)
from pentaglot_analyzers.languages.b4.spec import rules
from pentaglot_analyzers.languages.b4.spec.memory_map import ALU_OVERFLOW
from pentaglot_analyzers.languages.b4.spec.types import BOOL, NONE, STR, U16, UNKNOWN, Type
from pentaglot_analyzers.languages.b4.syntax import tree

_TRUTHS = {"true": Literal(BOOL, 1), "false": Literal(BOOL, 0)}


class Expressions:
    """The type checker for expressions.

    A value with an error is INVALID, and nothing more is said about it.
    """

    def __init__(self, scope: Scope) -> None:
        self.scope = scope

    def value(self, node: tree.Expr, expected: Type | None) -> Value:
        """`expected` is the destination's type. Some values take it, but none is checked against it."""
        match node:
            case tree.Name():
                return self._named(node)
            case tree.Number():
                return literal(self.scope, node, expected)
            case tree.Binary():
                return operators.binary(self, node, expected)
            case tree.Call():
                return self._result(node)
            case tree.Index():
                return arrays.item(self, node, Role.READ)
            case tree.String():
                return self._string(node)
            case tree.Unary():
                return operators.unary(self, node, expected)
            case tree.Pointer():
                kind = self.scope.type(node.type) if node.type else expected or U16
                return Deref(kind, self.address(node.name))
            case tree.Raw():
                return assembly.raw(self.scope, node, expected)
            case tree.StructValue():
                return self._struct(node, expected)
            case tree.ArrayValue():
                if expected != UNKNOWN:
                    message = "A list of items can only start a new variable of the type `array`."
                    self.scope.error(rules.ARRAY_AS_VALUE, node, message)
        return INVALID

    def converted(self, node: tree.Expr, expected: Type, what: str) -> Value:
        value = self.value(node, expected)
        return value if fits(self.scope, node, value.type, expected, what) else INVALID

    def reinterpreted(self, node: tree.Expr, expected: Type, what: str) -> Value:
        """After a `#`, only the size has to be right."""
        value = self.value(node, expected)
        if UNKNOWN in (value.type, expected) or value.type.size == expected.size:
            return Concat(expected, (value,))
        sizes = [f"`{kind.name}`, of {counted(kind.size, 'word')}" for kind in (expected, value.type)]
        message = f"{what} is {sizes[0]}, but this is {sizes[1]}. Even with `#`, the sizes must agree."
        return self.scope.error(rules.INVALID_TYPE, node, message)

    def constant(self, node: tree.Expr, value: Value, what: str) -> Value:
        if is_constant(value):
            return value
        message = f"{what} must be known before the program runs. Use only numbers and constants here."
        return self.scope.error(rules.NOT_CONSTANT, node, message)

    def condition(self, node: tree.Expr, keyword: str) -> Value:
        value = self.value(node, BOOL)
        is_tested = keyword.endswith("if") and not self.scope.is_classic and not isinstance(node, tree.Number)
        if value.type.is_integer and is_tested:
            message = (
                f"This `{value.type.name}` is tested by its lowest bit, so every even number is false. "
                "Compare it with something, or test `& 1` to say so."
            )
            self.scope.warn(rules.INTEGER_CONDITION, node, message)
            return value
        return value if fits(self.scope, node, value.type, BOOL, "A condition") else INVALID

    def address(self, pointer: tree.Name) -> Value:
        value = self._named(pointer)
        if value.type in (U16, UNKNOWN):
            assembly.check_address(self.scope, pointer, value)
            return value
        message = (
            f"A pointer is `u16`, but this is `{value.type.name}`. Keep the address in a `u16` variable."
        )
        return self.scope.error(rules.INVALID_TYPE, pointer, message)

    def lvalue(self, name: tree.Name, role: Role) -> Load | None:
        """A variable that is no array, or a member of one."""
        scope = self.scope
        head, dot, rest = name.text.partition(".")
        if dot and (head == "sys" or scope.find(name.text)):
            head, dot = name.text, ""
        variable = scope.variable(tree.Name(name.start, name.start + len(head), head) if dot else name, role)
        if variable is None:
            return None
        if variable.type.item is not None:
            advice = f"Write `{rest}()`." if rest in arrays.METHODS else "Use its items one by one."
            message = f"The array {quote(head)} cannot be used as a whole. {advice}"
            scope.error(rules.ARRAY_AS_VALUE, name, message)
            return None
        if not dot:
            return Load(variable.type, variable)
        field, deeper, _ = rest.partition(".")
        start = name.start + len(head) + 1
        node = tree.Name(start, start + len(field), field)
        member = variable.type.member(field)
        if member is None:
            self._unknown_member(node, variable.type)
            return None
        scope.mention(node, member, role)
        if deeper:
            message = f"Members go only one level deep. Copy {quote(f'{head}.{field}')} to a variable first."
            scope.error(rules.SYNTAX_ERROR, name, message)
            return None
        return Load(member.type, variable, member.offset)

    def _unknown_member(self, name: tree.Name, kind: Type) -> None:
        names = [member.name for member in kind.members]
        shown = [quote(each) for each in names[:8]]
        advice = f"It has {listed(shown, 'and')}." if names else "Only a struct has members."
        message = f"`{kind.name}` has no member {quote(name.text)}. {advice}"
        self.scope.report(rules.UNKNOWN_MEMBER.at(self.scope.span(name), message).suggesting(names))

    def _named(self, name: tree.Name) -> Value:
        if name.text in _TRUTHS:
            return _TRUTHS[name.text]
        if name.text == "sys.ov":
            self.scope.unit.reads_alu = True
            return Deref(BOOL, Literal(U16, ALU_OVERFLOW))
        return self.lvalue(name, Role.READ) or INVALID

    def _result(self, node: tree.Call) -> Value:
        value = arrays.method_value(self, node) or calls.call(self, node)
        if value.type == NONE:
            message = f"{quote(node.name.text)} gives no value. Call it on a line of its own."
            return self.scope.error(rules.INVALID_TYPE, node, message)
        return value

    def _string(self, node: tree.String) -> Value:
        at = next((at for at, character in enumerate(node.text) if not " " <= character <= "\x7f"), None)
        if at is not None:
            span = self.scope.source.span(self.scope.line, node.start + 1 + at, node.start + 2 + at)
            character = node.text[at]
            message = (
                f"A string holds only the ASCII characters 32 to 127, and {quote(character)} "
                f"(U+{ord(character):04X}) is not one. Replace it."
            )
            pasted = pasted_character(span)
            fixes = pasted.fixes if pasted and character not in "\u201c\u201d\u201e" else ()
            self.scope.report(rules.BAD_CHARACTER.at(span, message)._replace(fixes=fixes))
        return self.text(node.text)

    def text(self, text: str) -> Value:
        self.scope.unit.strings[text] = None
        return Text(STR, text)

    def default(self, kind: Type) -> Value:
        if kind.members:
            return Concat(kind, tuple([self.default(member.type) for member in kind.members]))
        return self.text("") if kind == STR else Literal(kind, 0)

    def _struct(self, node: tree.StructValue, expected: Type | None) -> Value:
        members = expected.members if expected else ()
        if expected and len(members) == len(node.members):
            parts = [
                self.converted(part, member.type, f"The member {quote(member.name)}")
                for part, member in zip(node.members, members, strict=True)
            ]
            return Concat(expected, tuple(parts))
        for part in node.members:
            self.value(part, UNKNOWN)
        if expected and members:
            names = listed([quote(member.name) for member in members[:8]], "and")
            has = f"`{expected.name}` has {counted(len(members), 'member')}"
            message = f"{has}, but this gives {len(node.members)}. Give {names}, in that order."
            return self.scope.error(rules.STRUCT_ARITY, node, message)
        if expected != UNKNOWN:
            problem = f"`{expected.name}` is wanted here" if expected else "no struct is wanted here"
            message = f"This builds a struct, but {problem}. Assign it to one."
            self.scope.error(rules.INVALID_TYPE, node, message)
        return INVALID
