"""The glossary of keywords, types and operators, for hover, completion and the reference."""

from __future__ import annotations

from typing import NamedTuple

from pentaglot_analyzers.languages.b4.spec.memory_map import BOTH, CLASSIC, V15

_OLD, _NEW = (CLASSIC,), (V15,)


class Term(NamedTuple):
    """`form` shows how it is written."""

    text: str
    form: str
    description: str
    dialects: tuple[str, ...] = BOTH


_LOCAL = "Declares a variable that lasts to the end of the function, not just of the block."
_GLOBAL = "Declares a variable that all code below can use. Its value is stored each time this line runs."
_CONSTANT = "Names a value that is known before the run. All code below can use it."

STATEMENTS = (
    Term("var", "var TYPE NAME [VALUE]", _LOCAL, _OLD),
    Term("let", "let TYPE NAME [= VALUE]", _LOCAL, _NEW),
    Term("global", "global TYPE NAME [VALUE]", _GLOBAL, _OLD),
    Term("global", "global TYPE NAME [= VALUE]", _GLOBAL, _NEW),
    Term("const", "const TYPE NAME [VALUE]", _CONSTANT, _OLD),
    Term("const", "const TYPE NAME = VALUE", _CONSTANT, _NEW),
    Term("if", "if CONDITION", "Runs the indented block when the condition holds."),
    Term("else if", "else if CONDITION", "Runs its block when this is the first condition that holds."),
    Term("else", "else", "Runs its block when no condition of the if above it held."),
    Term("while", "while CONDITION", "Tests the condition and runs the block, until the condition fails."),
    Term(
        "for", "for SETUP; CONDITION; STEP", "Runs SETUP, then the block and STEP while the condition holds."
    ),
    Term("repeat", "repeat COUNT", "Runs the block a constant number of times. A break does not leave it."),
    Term("break", "break", "Leaves the innermost while or for loop."),
    Term("continue", "continue", "Goes on with the next round of the innermost while or for loop."),
    Term("def", "def NAME(TYPE NAME [= DEFAULT], ...) [-> TYPE]", "Defines a function for the code below."),
    Term("sig", "sig NAME(TYPE NAME, ...) [-> TYPE]", "Announces a function, so calls may precede its def."),
    Term("return", "return [VALUE]", "Ends the function, and gives the value to its caller."),
    Term("struct", "struct NAME", "Defines a type. Each line of the block is a member: TYPE NAME."),
    Term("include", "include NAME", "Names a part of the library. All of it is available without this."),
    Term("free", "free NAME", "Ends a variable's life, so that its name can be declared again.", _OLD),
    Term("pass", "pass", "Does nothing. It fills a block that would be empty.", _NEW),
)

VALUES = (
    Term("true", "true", "The bool that holds. It is stored as 1."),
    Term("false", "false", "The bool that does not hold. It is stored as 0."),
    Term("sys.ov", "sys.ov", "Whether the last addition or subtraction wrapped around.", _OLD),
)

TYPES = (
    Term("u16", "u16", "A whole number from 0 to 65535, in one word. Pointers and indexes have this type."),
    Term("s16", "s16", "A whole number from -32768 to 32767, in one word."),
    Term("u32", "u32", "A whole number from 0 to 4294967295, in two words, the high one first."),
    Term("s32", "s32", "A whole number from -2147483648 to 2147483647, in two words, the high one first."),
    Term("bool", "bool", "True or false, in one word. Only its lowest bit counts."),
    Term("str", "str", "Text: the address of a word for each character, followed by a zero."),
    Term("array", "(TYPE, CAPACITY)[ITEM, ...]", "Items of one type, with a length and a fixed capacity."),
)

_POWER = "Raises to a power. An exponent of 0 or less gives 1."
_COUNT = "The count must be a number, not a name. One of the type's width or more gives 0."
_UNLESS = "unless the result goes to an unsigned type."

OPERATORS = (
    Term("+", "a + b", "Adds. The result wraps around at the type's width."),
    Term("-", "a - b", "Subtracts. The result wraps around at the type's width."),
    Term("*", "a * b", "Multiplies. The result wraps around at the type's width."),
    Term("/", "a / b", "Divides, rounding towards zero. Dividing by zero gives 0."),
    Term("%", "a % b", "The remainder of a division, with the sign of a. It is a when b is 0."),
    Term("^", "a ^ b", _POWER, _OLD),
    Term("**", "a ** b", _POWER, _NEW),
    Term("^", "a ^ b", "Exclusive or: the bits that are set in exactly one side.", _NEW),
    Term("&", "a & b", "And: the bits that are set in both sides. Both are always worked out."),
    Term("|", "a | b", "Or: the bits that are set in either side. Both are always worked out."),
    Term("!", "!a", "Not: the opposite of a bool, or a number with every bit inverted."),
    Term("<<", "a <<", "Shifts left by one place.", _OLD),
    Term(">>", "a >>", f"Shifts right by one place. A signed value keeps its sign, {_UNLESS}", _OLD),
    Term("<<", "a << 3", f"Shifts left. {_COUNT}", _NEW),
    Term(
        ">>",
        "a >> 3",
        f"Shifts right. {_COUNT} Short of that, a signed value keeps its sign, {_UNLESS}",
        _NEW,
    ),
    Term("==", "a == b", "Whether the two are equal."),
    Term("!=", "a != b", "Whether the two differ."),
    Term("<", "a < b", "Whether a is less than b."),
    Term("<=", "a <= b", "Whether a is at most b."),
    Term(">", "a > b", "Whether a is greater than b."),
    Term(">=", "a >= b", "Whether a is at least b."),
    Term("sys.odd", "a sys.odd", "Whether a number is odd.", _OLD),
    Term(":", "v:N", "Word N of a variable, as a value of whatever type is needed.", _OLD),
    Term("..", "high..low", "Joins two words into a 32-bit value.", _OLD),
    Term("=", "v = VALUE", "Stores a value. A struct is copied."),
    *(Term(f"{sign}=", f"v {sign}= VALUE", f"Stores v {sign} VALUE in v.") for sign in "+-*/%"),
    Term("++", "v++", "Adds 1 to a variable."),
    Term("--", "v--", "Subtracts 1 from a variable."),
)

_STRUCT_VALUE = Term("<", "<a, b, ...>", "A struct's value: one value for each member, in order.")

PUNCTUATION = {
    "STAR": Term("*", "*p", "The value in memory at the address that p holds. *(TYPE)p says its type."),
    "OPEN": _STRUCT_VALUE,
    "CLOSE": _STRUCT_VALUE,
    "ARROW": Term("->", "-> TYPE", "The type of the result. With -> #TYPE, only its size is checked."),
    "HASH": Term("#", "f#(a, ...)", "A call in which only the sizes of the arguments are checked."),
}
"""By token kind, since their text alone would mean something else."""


def in_dialect(terms: tuple[Term, ...], dialect: str) -> list[Term]:
    return [term for term in terms if dialect in term.dialects]


TERMS = {
    dialect: {term.text: term for term in in_dialect((*STATEMENTS, *VALUES, *TYPES, *OPERATORS), dialect)}
    for dialect in BOTH
}
