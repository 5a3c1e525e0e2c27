"""The syntax tree of one line, with no name resolved. `start` and `end` are columns."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.syntax.lexer import Token


class Name(NamedTuple):
    """It may hold dots: `p.x`, `sys.ov` and `true` are all names here."""

    start: int
    end: int
    text: str


class Number(NamedTuple):
    start: int
    end: int
    value: int
    has_sign: bool = False


class String(NamedTuple):
    """`text` is without its quotes."""

    start: int
    end: int
    text: str


class Index(NamedTuple):
    start: int
    end: int
    array: Name
    at: Expr


class Call(NamedTuple):
    """Also an array's method, such as `a.len()`. `unchecked` is the `#` of `f#(...)`."""

    start: int
    end: int
    name: Name
    arguments: tuple[Expr, ...]
    unchecked: bool


class Pointer(NamedTuple):
    """`*p`, or `*(type)p`."""

    start: int
    end: int
    name: Name
    type: Name | None


class Unary(NamedTuple):
    """`!`, `sys.odd`, or the classic dialect's `<<` and `>>`."""

    start: int
    end: int
    operator: str
    operand: Expr


class Binary(NamedTuple):
    start: int
    end: int
    operator: Token
    left: Expr
    right: Expr


class StructValue(NamedTuple):
    start: int
    end: int
    members: tuple[Expr, ...]


class ArrayValue(NamedTuple):
    start: int
    end: int
    type: Name | None
    capacity: Expr | None
    items: tuple[Expr, ...]


class Operand(NamedTuple):
    """An assembly operand. `sigil` is `&`, `$`, `~`, `#` or empty; `indirect` means that it is in brackets.

    Without a `name` it is `number`. Otherwise `number` is the N of `$v[N]` or `sp+N`.
    """

    start: int
    end: int
    sigil: str
    name: Name | None
    number: int | None
    indirect: bool


class Raw(NamedTuple):
    """A value made of machine words: `#hi,lo#`, or `{hi,lo}` in the classic dialect."""

    start: int
    end: int
    words: tuple[Operand, ...]


class Missing(NamedTuple):
    """What could not be parsed. The line's `errors` say why."""

    start: int
    end: int


Expr: TypeAlias = (
    Name
    | Number
    | String
    | Index
    | Call
    | Pointer
    | Unary
    | Binary
    | StructValue
    | ArrayValue
    | Raw
    | Missing
)


class Declare(NamedTuple):
    """`keyword` is `var`, `let`, `global` or `const`."""

    start: int
    end: int
    keyword: str
    type: Name
    name: Name
    value: Expr | None


class Assign(NamedTuple):
    """`operator` is `=`, one such as `+=`, or `++` or `--`, whose value is the number 1."""

    start: int
    end: int
    target: Name | Index | Pointer
    operator: Token
    value: Expr


class Command(NamedTuple):
    """`return`, `break`, `continue`, `pass`, `if`, `else if`, `else`, `while` or `repeat`."""

    start: int
    end: int
    keyword: str
    value: Expr | None


class Named(NamedTuple):
    """`struct`, `include` or `free`."""

    start: int
    end: int
    keyword: str
    name: Name


class For(NamedTuple):
    start: int
    end: int
    setup: Statement
    condition: Expr
    step: Statement


class Field(NamedTuple):
    """A struct's member, or a parameter."""

    start: int
    end: int
    type: Name
    name: Name
    default: Expr | None = None


class Header(NamedTuple):
    """`keyword` is `def` or `sig`, and `unchecked` the `#` of `-> #type`. A broken one is not `complete`."""

    start: int
    end: int
    keyword: str
    name: Name
    parameters: tuple[Field, ...]
    result: Name | None
    unchecked: bool
    complete: bool = True


class Instruction(NamedTuple):
    """A line of assembly. With `is_label`, it defines the label `name`."""

    start: int
    end: int
    name: Name
    operands: tuple[Operand, ...]
    is_label: bool = False


Statement: TypeAlias = (
    Declare | Assign | Call | Command | Named | For | Field | Header | Instruction | Missing
)


class Line(NamedTuple):
    """A parsed line.

    `statement` is None on a blank line or a comment. `indent` counts a tab as one level. `tokens` ends in
    END. Their kinds are listed in grammar.py; assembly is one RAW or BRACES token. `errors` have spans in a
    Source of this line alone.
    """

    indent: int
    tokens: tuple[Token, ...]
    statement: Statement | None
    errors: tuple[Diagnostic, ...] = ()
