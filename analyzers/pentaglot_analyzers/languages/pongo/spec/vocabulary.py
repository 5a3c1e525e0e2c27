"""Pongo's keywords and operators. This one table feeds parsing, hover, completion and the reference."""

from __future__ import annotations

from typing import NamedTuple

CLASSIC = "classic"
B1 = "b1"


class Word(NamedTuple):
    """A keyword or an operator.

    `form` shows its use, with `parameters` as placeholders. `dialect` is None if both have it.
    """

    text: str
    form: str
    description: str
    dialect: str | None = None
    parameters: tuple[str, ...] = ()
    precedence: int = 0


def _table(*words: Word) -> dict[str, Word]:
    return {word.text: word for word in words}


def _binary(text: str, precedence: int, description: str, dialect: str | None = None) -> Word:
    return Word(text, f"a {text} b", description, dialect, precedence=precedence)


def _comparison(text: str, precedence: int, relation: str) -> Word:
    return _binary(text, precedence, f"True (-1) if a {relation} b, else false (0).")


def _prefix(text: str, form: str, description: str, dialect: str | None = None) -> Word:
    return Word(text, form, description, dialect, precedence=7)


STATEMENTS = _table(
    Word(
        "short",
        "short name = value;",
        "Creates a 16-bit variable, which lives until it is smashed. Without a value it starts at 0. "
        "The name must not exist yet.",
        parameters=("name", "value"),
    ),
    Word(
        "buff",
        "buff name = size;",
        "Creates an array of at least one element, all 0. Its size never changes.",
        B1,
        ("name", "size"),
    ),
    Word(
        "lbl",
        "lbl NAME;",
        "Marks a place to jump to. In b1 a label is also a constant: the number of its statement, or the "
        "one given as in lbl SIZE = 8;",
        parameters=("NAME",),
    ),
    Word("goto", "goto LABEL;", "Carries on at a label.", parameters=("LABEL",)),
    Word(
        "thengoto",
        "condition thengoto LABEL;",
        "Jumps if the condition is true (-1) and goes on if it is false (0). Any other value is an error.",
        CLASSIC,
        ("condition", "LABEL"),
    ),
    Word(
        "if",
        "if condition goto LABEL;",
        "Jumps if the condition is true (-1). With any other value, 1 included, it goes on.",
        B1,
        ("condition", "LABEL"),
    ),
    Word("smash", "smash name;", "Destroys a variable, so its name may be declared again.", None, ("name",)),
    Word("smashall", "smashall;", "Destroys every variable. Labels stay."),
    Word("print", "print value;", "Writes one number or one string, and no line break.", None, ("value",)),
    Word(
        "println",
        "println value;",
        "Writes one number or one string, then a line break. On its own it writes only the line break.",
        parameters=("value",),
    ),
    Word("clock", "clock;", "Writes the seconds since the program started, then a line break."),
    Word("exit", "exit;", "Ends the program."),
)

VALUES = _table(
    Word("true", "true", "The value -1, which has all 16 bits set."),
    Word("false", "false", "The value 0."),
    Word("rand", "rand", "A new random value from -32768 to 32767, so rand % 6 can be negative."),
    Word(
        "input",
        "input",
        "Reads a decimal or hex number, true or false. Classic reads a line, and takes a prompt as in "
        'input "Age: ". b1 reads a word.',
    ),
)

PREFIXES = _table(
    _prefix("-", "-a", "Changes the sign."),
    _prefix("!", "!a", "Flips all 16 bits. It swaps true and false, but !1 is -2."),
    _prefix("+", "+a", "The absolute value.", B1),
    _prefix("sizeof", "sizeof a", "The number of elements in a buff, or 16 for any other value.", B1),
)

OPERATORS = _table(
    _binary("@", 8, "Element b of the buff a, from 0. For a number, its bit b as true or false.", B1),
    _binary("*", 6, "Multiplies. A result past 16 bits wraps around."),
    _binary("/", 6, "Divides, rounding toward zero."),
    _binary("%", 6, "The remainder of a division. It has the sign of a."),
    _binary("+", 5, "Adds. A result past 16 bits wraps around."),
    _binary("-", 5, "Subtracts. A result past 16 bits wraps around."),
    _comparison("<", 4, "is less than"),
    _comparison(">", 4, "is greater than"),
    _comparison("<=", 4, "is at most"),
    _comparison(">=", 4, "is at least"),
    _comparison("==", 3, "equals"),
    _comparison("!=", 3, "differs from"),
    _binary("&", 2, "The bits that are set in both. For true and false, this is a logical and."),
    _binary("|", 1, "The bits that are set in either. For true and false, this is a logical or."),
)

ASSIGNMENT = Word("=", "name = value;", "Gives a variable a value.", parameters=("name", "value"))
STORE = Word(
    "@",
    "name @ index = value;",
    "Stores an element of a buff. For a short, sets one bit to true or false.",
    B1,
    ("name", "index", "value"),
)

KEYWORDS = {**STATEMENTS, **VALUES, "sizeof": PREFIXES["sizeof"]}


def is_foreign(keyword: str, dialect: str) -> bool:
    """Whether only the other dialect has this keyword, which makes it an ordinary name in this one."""
    return KEYWORDS[keyword].dialect not in (None, dialect)
