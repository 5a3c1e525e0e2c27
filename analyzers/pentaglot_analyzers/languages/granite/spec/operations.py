"""The table of operations. It feeds checking, hover, completion and signature help."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple


class Use(Enum):
    """What an operation does with an argument."""

    VALUE = "value"  # stored as written
    TEXT = "text"  # a comment
    READ = "read"  # a variable that must be set
    OPERAND = "operand"  # an integer, else a variable that must be set
    PROBE = "probe"  # a variable that is read if it is set
    WRITE = "write"
    UPDATE = "update"  # read, then written
    DROP = "drop"
    LABEL = "label"  # defined here
    TARGET = "target"  # a label to jump to


class Parameter(NamedTuple):
    name: str
    use: Use


class Operation(NamedTuple):
    """An operation of the language. In its `pseudocode`, {0} is the first argument, and so on."""

    symbol: str
    name: str
    parameters: tuple[Parameter, ...]
    pseudocode: str
    description: str
    needs_integers: bool = False

    @property
    def form(self) -> str:
        return f":{self.symbol}{','.join(parameter.name for parameter in self.parameters)}"

    @property
    def general_pseudocode(self) -> str:
        return self.pseudocode.format(*(parameter.name for parameter in self.parameters))


def _test(symbol: str, name: str, sign: str) -> Operation:
    parameters = (_TARGET, Parameter("variable", Use.READ), Parameter("check", Use.OPERAND))
    ordered = sign != "=="
    types = "Both must be integers." if ordered else "An integer never equals a string."
    description = f"Goes to the label when the variable is {name} the check, else carries on. {types}"
    pseudocode = f"jump to {{0}} if {{1}} {sign} {{2}}"
    return Operation(symbol, f"jump if {name}", parameters, pseudocode, description, ordered)


def _arithmetic(symbol: str, name: str, sign: str, result: str) -> Operation:
    description = f"Stores the {result}. Both operands must be integers, and the result must fit in 64 bits."
    return Operation(symbol, name, _BINARY, f"{{2}} = {{0}} {sign} {{1}}", description, True)


_TARGET = Parameter("label", Use.TARGET)
_OUTPUT = Parameter("output", Use.WRITE)
_BINARY = (Parameter("left", Use.OPERAND), Parameter("right", Use.OPERAND), _OUTPUT)
_COUNTER = (Parameter("variable", Use.UPDATE),)

OPERATIONS = {
    operation.symbol: operation
    for operation in (
        Operation(
            ">",
            "set",
            (Parameter("value", Use.VALUE), Parameter("variable", Use.WRITE)),
            "{1} = {0}",
            "Gives the variable a value: an integer if the text spells one, else a string. Blanks count.",
        ),
        Operation("^", "increment", _COUNTER, "{0} = {0} + 1", "Counts an integer up by one.", True),
        Operation("v", "decrement", _COUNTER, "{0} = {0} - 1", "Counts an integer down by one.", True),
        Operation(
            "!", "print", (Parameter("variable", Use.READ),), "print {0}", "Shows the value on its own line."
        ),
        Operation(
            "@", "label", (Parameter("label", Use.LABEL),), "label {0}", "Names this place, for jumps to it."
        ),
        Operation("<", "jump", (_TARGET,), "jump to {0}", "Always goes to the label."),
        _test("-", "less than", "<"),
        _test("+", "greater than", ">"),
        _test("=", "equal to", "=="),
        _arithmetic("a", "add", "+", "sum"),
        _arithmetic("s", "subtract", "-", "difference"),
        _arithmetic("m", "multiply", "*", "product"),
        _arithmetic("d", "divide", "/", "quotient, rounded toward zero"),
        Operation(
            "?",
            "input",
            (Parameter("variable", Use.WRITE),),
            "{0} = input",
            'Reads one line into the variable. The prompt is its old value, or "? " if it has none.',
        ),
        Operation("0", "comment", (Parameter("text", Use.TEXT),), "#{0}", "A remark, up to the next colon."),
        Operation(
            "*",
            "concatenate",
            _BINARY,
            "{2} = {0} joined with {1}",
            "Stores the two as one text. If that spells an integer, it is one.",
        ),
        Operation("~", "exit", (), "exit", "Ends the program."),
        Operation(
            "&",
            "type check",
            (Parameter("variable", Use.PROBE), _OUTPUT),
            "{1} = 1 if {0} is an integer, else 0",
            "Tells integers from strings. A variable with no value gives 0.",
        ),
        Operation(
            "#",
            "push",
            (),
            "remember where to return",
            "Prepares a call: a later :| comes back to just after the jump that follows, or to here if "
            "no jump follows.",
        ),
        Operation("|", "return", (), "return", "Goes back to the place that the latest :# remembered."),
        Operation(
            "%",
            "clone",
            (Parameter("source", Use.READ), Parameter("target", Use.WRITE)),
            "{1} = {0}",
            "Copies one variable's value to another.",
        ),
        Operation(
            "$", "drop", (Parameter("variable", Use.DROP),), "drop {0}", "Leaves the variable with no value."
        ),
    )
}
JUMPS = frozenset("<-+=")
