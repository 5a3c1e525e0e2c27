"""The instructions and devices. Checks, hover, completion, lowering and the reference all read these."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from pentaglot_analyzers.languages.snowflake.spec.types import ARRAY, BLN, INT, NUMBER, STR, VALUE


class Use(Enum):
    """What an instruction does with a parameter."""

    READ = auto()
    PEEK = auto()  # reads a bank that need not have a value
    WRITE = auto()
    UPDATE = auto()
    CONVERT = auto()  # updates a bank that need not have a value
    MOVE = auto()  # reads a bank, and leaves it with no value
    DELETE = auto()
    NAME = auto()  # gives a bank its name
    LABEL = auto()
    TARGET = auto()
    DEVICE = auto()
    TYPE = auto()
    LITERAL = auto()
    OPTIONAL = auto()  # a literal that may be left out


NEEDS_VALUE = (Use.READ, Use.UPDATE, Use.MOVE)
READS = (*NEEDS_VALUE, Use.PEEK, Use.CONVERT)
WRITES = (Use.WRITE, Use.UPDATE, Use.CONVERT, Use.MOVE, Use.DELETE)
BANKS = (*WRITES, Use.READ, Use.PEEK, Use.NAME)
LABELS = (Use.LABEL, Use.TARGET)
LITERAL_USES = (Use.LITERAL, Use.OPTIONAL)


class Parameter(NamedTuple):
    name: str
    use: Use

    @property
    def form(self) -> str:
        return f"[{self.name}]" if self.use is Use.OPTIONAL else self.name


class Operation(NamedTuple):
    """An operation of the language, as its opcode selects it.

    `words` are what a person may call it, its name first. `accepts` holds the first bank's types.
    """

    code: int
    mnemonic: str
    words: str
    parameters: tuple[Parameter, ...]
    description: str
    accepts: int = VALUE

    @property
    def name(self) -> str:
        return self.words.partition(",")[0]

    @property
    def aliases(self) -> list[str]:
        return [*self.words.split(", "), *self.mnemonic.split()]

    @property
    def form(self) -> str:
        return " ".join([f"{self.code:02}", *(parameter.form for parameter in self.parameters)])


class Device(NamedTuple):
    """An input or output device.

    `sending` and `receiving` name the two uses of it. One that is empty is ignored.
    """

    code: int
    mnemonic: str
    sending: str
    receiving: str
    description: str


REMARK, LABEL, NAME, SEND, RECEIVE, COPY, CONVERT, TYPE_CODE, DELETE, LENGTH = range(10)
NEW_ARRAY = 15
JUMP, JUMP_TO_BANK, IF_EQUAL, IF_DIFFERENT, IF_GREATER, IF_LESS = range(20, 26)
ADD, SUBTRACT, MULTIPLY, DIVIDE, REMAINDER, POWER, ROOT, INCREMENT, DECREMENT = range(30, 39)
NOT, AND, OR, XOR = range(40, 44)
PUSH_FIRST, PUSH_LAST, POP_FIRST, POP_LAST, FIRST_TO, LAST_TO, TO_FIRST, TO_LAST = range(50, 58)

NO_OPS = frozenset({REMARK, LABEL, NAME})
TESTS = frozenset(range(IF_EQUAL, IF_LESS + 1))
MATH = frozenset(range(ADD, DECREMENT + 1))
LOGIC = frozenset(range(NOT, XOR + 1))
PUSHES = frozenset({PUSH_FIRST, PUSH_LAST})
POPS = frozenset({POP_FIRST, POP_LAST})

OUT, IN, BTN, RND = range(4)
DEVICES = {
    device.code: device
    for device in (
        Device(OUT, "OUT", "print", "", "The screen. Prints a value on a line of its own."),
        Device(IN, "IN", "", "input", "The keyboard. Gives the next line as a string."),
        Device(BTN, "BTN", "", "key", "One key, without Enter. Gives its code, or -1 when the input ends."),
        Device(RND, "RND", "seed", "random", "Gives a random integer from 0 up. Send to it to set the seed."),
    )
}


def _takes(**uses: Use) -> tuple[Parameter, ...]:
    return tuple(Parameter(name.upper(), use) for name, use in uses.items())


_STORE = _takes(bank=Use.WRITE, literal=Use.LITERAL)
_ASK = _takes(result=Use.WRITE, bank=Use.PEEK)
_TEST = _takes(a=Use.READ, b=Use.READ)
_BINARY = _takes(a=Use.UPDATE, b=Use.READ)
_UNARY = _takes(bank=Use.UPDATE)
_PUSH = _takes(array=Use.UPDATE, bank=Use.MOVE)
_POP = _takes(array=Use.UPDATE, bank=Use.WRITE)
_REORDER = _takes(array=Use.UPDATE, index=Use.READ)
_ONLY_IF = "Runs the next instruction only if"
_BITS = "On integers it works bit by bit."

# fmt: off
OPERATIONS = {operation.code: operation for operation in (
    Operation(REMARK, "!!!", "remark, comment", _takes(text=Use.OPTIONAL),
              "Does nothing. Unlike a comment it is listed, and a failed test can skip it."),
    Operation(LABEL, "###", "label", _takes(label=Use.LABEL, name=Use.OPTIONAL),
              "Marks a place that jumps can go to."),
    Operation(NAME, "", "name, declare", _takes(bank=Use.NAME, name=Use.LITERAL),
              "Gives BANK a name to be shown in place of its number."),
    Operation(SEND, "<<", "send, write, output", _takes(device=Use.DEVICE, bank=Use.READ),
              "Sends the value in BANK to DEVICE."),
    Operation(RECEIVE, ">>", "receive, read", _takes(device=Use.DEVICE, bank=Use.WRITE),
              "Gets a value from DEVICE and stores it in BANK."),
    Operation(COPY, "=", "copy, assign", _takes(target=Use.WRITE, source=Use.READ),
              "Makes TARGET a copy of SOURCE, with the same type."),
    Operation(CONVERT, "TO", "convert, cast", _takes(type=Use.TYPE, bank=Use.CONVERT),
              "Changes the value in BANK to TYPE. An array always starts out empty."),
    Operation(TYPE_CODE, "TYP", "type", _ASK,
              "Stores the number of BANK's type in RESULT, or 0 if BANK has no value."),
    Operation(DELETE, "DEL", "delete", _takes(bank=Use.DELETE), "Leaves BANK with no value."),
    Operation(LENGTH, "LEN", "length, size", _ASK,
              "Stores in RESULT how many bytes a string has, or how many items an array has; else 0."),
    Operation(10, "VAR", "variable, set, store", _STORE,
              "Stores LITERAL as an integer or a float if it looks like one, else as a string."),
    Operation(11, "BLN", "boolean", _STORE, "Stores false if LITERAL is 0, and true for any other number."),
    Operation(12, "INT", "integer, number", _STORE, "Stores LITERAL as a 32-bit integer."),
    Operation(13, "FLT", "float", _STORE, "Stores LITERAL as a 32-bit float."),
    Operation(14, "STR", "string, text", _STORE, "Stores the rest of the line, with no quotes, as text."),
    Operation(NEW_ARRAY, "[]", "array, list", _takes(bank=Use.WRITE), "Stores a new, empty array."),
    Operation(JUMP, "->", "jump, goto", _takes(label=Use.TARGET),
              "Carries on after LABEL. With no such label, nothing happens."),
    Operation(JUMP_TO_BANK, "->", "jump to bank, return", _takes(bank=Use.READ),
              "Carries on after the label whose number is in BANK. With no such label, nothing happens."),
    Operation(IF_EQUAL, "IF=", "if equal, equal", _TEST,
              f"{_ONLY_IF} A equals B, read as A's type.", VALUE & ~ARRAY),
    Operation(IF_DIFFERENT, "IF!", "if not equal, different, unless", _TEST,
              f"{_ONLY_IF} A differs from B, read as A's type.", VALUE & ~ARRAY),
    Operation(IF_GREATER, "IF>", "if greater, greater", _TEST,
              f"{_ONLY_IF} the number A is greater than B, read as A's type.", NUMBER),
    Operation(IF_LESS, "IF<", "if less, less", _TEST,
              f"{_ONLY_IF} the number A is less than B, read as A's type.", NUMBER),
    Operation(ADD, "+", "add, plus, join", _BINARY,
              "Adds B to A, which keeps its type. A string gets a space and then B as text.", NUMBER | STR),
    Operation(SUBTRACT, "-", "subtract, minus", _BINARY, "Takes B from A, which keeps its type.", NUMBER),
    Operation(MULTIPLY, "*", "multiply, times", _BINARY, "Multiplies A by B. A keeps its type.", NUMBER),
    Operation(DIVIDE, "/", "divide", _BINARY,
              "Divides A by B. An integer rounds toward zero, and cannot be divided by 0.", NUMBER),
    Operation(REMAINDER, "%", "remainder, modulo", _BINARY,
              "Replaces A with what is left after dividing it by B. The sign is A's.", NUMBER),
    Operation(POWER, "**", "power", _BINARY, "Raises A to the power B. A keeps its type.", NUMBER),
    Operation(ROOT, "SQR", "square root, sqrt, root", _UNARY,
              "Replaces the number in BANK with its square root. An integer rounds down.", NUMBER),
    Operation(INCREMENT, "+1", "increment", _UNARY, "Adds 1 to the number in BANK.", NUMBER),
    Operation(DECREMENT, "-1", "decrement", _UNARY, "Takes 1 away from the number in BANK.", NUMBER),
    Operation(NOT, "!", "not, invert", _UNARY, f"Turns true to false, and false to true. {_BITS}", BLN | INT),
    Operation(AND, "&", "and", _BINARY, f"Makes A true only if both are. {_BITS}", BLN | INT),
    Operation(OR, "|", "or", _BINARY, f"Makes A true if either is. {_BITS}", BLN | INT),
    Operation(XOR, "^", "xor", _BINARY, f"Makes A true if just one of the two is. {_BITS}", BLN | INT),
    Operation(PUSH_FIRST, "+[]", "push first, prepend", _PUSH,
              "Moves BANK's value to the front of ARRAY. BANK is left with no value.", ARRAY),
    Operation(PUSH_LAST, "[]+", "push last, append, push", _PUSH,
              "Moves BANK's value to the end of ARRAY. BANK is left with no value.", ARRAY),
    Operation(POP_FIRST, "-[]", "pop first, shift", _POP, "Takes ARRAY's first item out, into BANK.", ARRAY),
    Operation(POP_LAST, "[]-", "pop last, pop", _POP, "Takes ARRAY's last item out, into BANK.", ARRAY),
    Operation(FIRST_TO, ">[]", "move first to index", _REORDER,
              "Puts ARRAY's first item at INDEX, or last if there is no such index.", ARRAY),
    Operation(LAST_TO, "[]<", "move last to index", _REORDER,
              "Puts ARRAY's last item at INDEX, or leaves it if there is no such index.", ARRAY),
    Operation(TO_FIRST, "[<]", "move index to first", _REORDER, "Puts ARRAY's item at INDEX first.", ARRAY),
    Operation(TO_LAST, "[>]", "move index to last", _REORDER, "Puts ARRAY's item at INDEX last.", ARRAY),
)}
# fmt: on


def transfer_name(opcode: int, device: Device) -> str:
    """What sending to a device, or receiving from it, is called. Empty if it cannot be done."""
    return device.sending if opcode == SEND else device.receiving
