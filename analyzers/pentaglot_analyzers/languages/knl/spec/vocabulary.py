"""KNL's operators, keywords and directives. Checks, hover, completion and the reference all read these."""

from __future__ import annotations

from typing import NamedTuple

from pentaglot_analyzers.base import limits

FIRST_ADDRESS = 5
BLOCK_CELLS = 64
CELLS_PER_ALLOCATE = 2**20
# A cell that holds a number of its own costs a pointer and an integer object.
LARGEST_ALLOCATE = limits.PROGRAM_MEMORY_BYTES // (40 * CELLS_PER_ALLOCATE)


class Operator(NamedTuple):
    """An operator and its stack effect.

    In `effect` the top of the stack is on the right. A higher `precedence` binds tighter in infix form.
    """

    symbol: str
    name: str
    pops: int
    pushes: int
    effect: str
    description: str
    precedence: int = 0


def _binary(symbol: str, name: str, description: str, precedence: int) -> Operator:
    infix = "==" if symbol == "=" else symbol
    return Operator(symbol, name, 2, 1, f"b a -> a {infix} b", description, precedence)


OPERATORS = {
    operator.symbol: operator
    for operator in (
        _binary("+", "Addition", "Adds the two values. The sum wraps around at 64 bits.", 3),
        _binary("-", "Subtraction", "Takes the lower value from the top one, so 3 7 - is 4.", 3),
        _binary("*", "Multiplication", "Multiplies the two values. The product wraps around at 64 bits.", 4),
        _binary("/", "Division", "Divides the top value by the lower one, rounding toward zero.", 4),
        _binary("%", "Modulo", "What is left of the top value after dividing it by the lower one.", 4),
        _binary("&", "And", "Keeps the bits that both values have. Put !! after each to join conditions.", 1),
        _binary("|", "Or", "Keeps the bits that either value has.", 1),
        _binary("^", "Xor", "Keeps the bits in which the two values differ.", 1),
        _binary("<", "Less than", "1 if the top value is less than the lower one, else 0.", 2),
        _binary(">", "Greater than", "1 if the top value is greater than the lower one, else 0.", 2),
        _binary("=", "Equal to", "1 if the two values are the same, else 0. To store a value, use $.", 2),
        Operator("!", "Not", 1, 1, "a -> !a", "1 for 0, and 0 for anything else. So !! gives 0 or 1."),
        Operator("~", "Negate", 1, 1, "a -> ~a", "Flips every bit, so 5 ~ is -6. For -5, write 5 0 -."),
        Operator("@", "Reader", 1, 1, "address -> value", "Fetches what the cell at an address holds."),
        Operator("$", "Writer", 2, 0, "value address ->", "Stores a value in the cell at an address."),
        Operator(":", "Dupe", 1, 2, "a -> a a", "Pushes a copy of the top value."),
    )
}
SUBSCRIPT = Operator(
    "[ ]", "Subscript", 1, 1, "name -> item", "The value of an array's item. Items count from 0."
)


class Keyword(NamedTuple):
    """A keyword or directive, and how it is written.

    `parameters` are the pieces of `form` that the programmer fills in.
    """

    word: str
    form: str
    parameters: tuple[str, ...]
    description: str


def _keywords(*rows: tuple[str, str]) -> dict[str, Keyword]:
    keywords = {}
    for form, description in rows:
        word, *rest = form.replace("[", " ").replace("]", " ").split()
        keywords[word] = Keyword(word, form, tuple(piece for piece in rest if piece.isupper()), description)
    return keywords


KEYWORDS = _keywords(
    ("var NAME", "Declares a 64-bit number. It takes the next cell of the stack and starts at 0."),
    ("char NAME", "Declares one byte. It keeps the low 8 bits of what is stored, and prints as a character."),
    ("string NAME", "Declares a variable that holds the address of a text, and prints as that text."),
    ("file NAME", "Declares a variable for a handle that open gives."),
    (
        "array TYPE NAME[SIZE]",
        "Declares a variable that holds the address of var, char or string items. With a size, it also "
        "allocates that many.",
    ),
    ("label NAME", "Names this place for goto. A label can be used anywhere, also above itself."),
    ("goto PLACE", "Carries on at a label, or at a position that a variable holds. It closes no frame."),
    (
        "if CONDITION then",
        "Pops a value and, if it is 0, skips to after the matching end. With ; in place of then, the body "
        "gets no frame, so goto can leave it freely.",
    ),
    ("else", "Runs the then block or the if after it only when the if before it skipped its body."),
    ("then", "Opens a frame: a new scope, with a stack of its own."),
    ("end", "Ends a block. After then, it closes the innermost open frame and drops all that is in it."),
    (
        "print VALUE",
        "Writes the one text, number or variable after it. Without one, it writes the top of the stack and "
        "leaves it there. Dialect 0.1 adds a line feed.",
    ),
    (
        "scan NAME",
        "Reads one word of input as text, to the address that the variable holds. If it holds none, room is "
        "allocated first.",
    ),
    ("open PATH", "Pushes a handle for a file that exists and can be read and written, or else 0."),
    ("sleep TICKS", "Waits. A tick is 10 microseconds."),
    ("alloc BLOCKS", f"Allocates blocks of {BLOCK_CELLS} cells, filled with 0, and pushes their address."),
    ("free ADDRESS", "Releases the allocation that holds this address."),
)
RESERVED = frozenset({"void", "func", "module", "write", "read", "close", "for", "while", "return", "call"})
ITEM_TYPES = ("var", "char", "string")
DECLARERS = frozenset({*ITEM_TYPES, "file", "array"})
TAKE_OPERANDS = frozenset(word for word, keyword in KEYWORDS.items() if keyword.parameters) - {"if"}

# The kinds that a name may be declared with.
NUMBERS = frozenset({"var", "char", "file"})
POINTERS = frozenset({"string", "array", "array var", "array char", "array string"})
VARIABLES = NUMBERS | POINTERS
LABELS = frozenset({"label"})

_NO_EFFECT = "Accepted, and has no effect."
DIRECTIVES = _keywords(
    ("#const NAME VALUE", "From here on the name stands for one number, text, name or {...} list, or for 1."),
    ("#include PATH", "Adds a file's text after the end of the program, once. The program runs on into it."),
    (
        "#allocate SIZE",
        f"Sets the memory to SIZE times {CELLS_PER_ALLOCATE:,} cells, up to {LARGEST_ALLOCATE}.",
    ),
    *(
        (f"#{word}", _NO_EFFECT)
        for word in ("strong", "endstrong", "safe", "unsafe", "important", "endimportant", "shell")
    ),
)
