"""A decompiler from postfix terms to infix statements, for hover, hints and the operand checks."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from pentaglot_analyzers.languages.knl.spec.values import computed, number_of
from pentaglot_analyzers.languages.knl.spec.vocabulary import OPERATORS
from pentaglot_analyzers.languages.knl.syntax.grammar import NAME, NUMBER, STRING
from pentaglot_analyzers.languages.knl.syntax.steps import BROKEN, DECLARE, DECLARE_SIZED, LIST, TERMS, Step

_COMPARISON, _PREFIX, _ATOM = 2, 5, 6
_LONGEST = 300
_ANY_ADDRESS = frozenset({""})


class Form(Enum):
    """The outermost shape of a symbolic value."""

    NUMBER = auto()
    TEXT = auto()
    LIST = auto()
    ADDRESS = auto()  # of the variable `name`
    VARIABLE = auto()  # the value of `name`
    ITEM = auto()  # of the array `name`
    POPPED = auto()
    TRUTH = auto()  # 0 or 1
    OTHER = auto()


class Value(NamedTuple):
    """A symbolic value: an infix expression, and the `steps` that work it out.

    `offsets` are the addresses of variables that it adds up. It can be an address only if one of the
    variables in `pointers` holds one; "" stands for any other reason.
    """

    text: str
    form: Form
    steps: range
    precedence: int = _ATOM
    name: str = ""
    constant: int | None = None
    pointers: frozenset[str] = frozenset()
    offsets: tuple[Value, ...] = ()

    def bracketed(self, precedence: int) -> str:
        return self.text if self.precedence >= precedence else f"({self.text})"


class Use(NamedTuple):
    """A step and the values that it takes, the top one first."""

    step: int
    operands: tuple[Value, ...]
    result: Value | None


class Infix:
    """A run of terms as infix statements, found by evaluating it on a stack of symbolic values.

    `1 n @ + n $` becomes `n = n + 1`. `pop` stands for a value that was on the stack before the run.
    """

    def __init__(self, steps: Sequence[Step], run: range, assign: str = "=") -> None:
        self._assign = assign
        self.run = run
        self.statements: list[str] = []
        self.uses: list[Use] = []
        self._steps = steps
        self._values: list[Value] = []
        for index in run:
            if steps[index].op in TERMS:
                self._term(index, steps[index])
            else:
                self._keyword(index, steps[index])
        is_expression = len(self._values) == 1 and not self.statements
        self.text = self._values[0].text if is_expression else ""
        self._flush()
        self.text = self.text or "; ".join(self.statements)

    def _term(self, index: int, step: Step) -> None:
        here = range(index, index + 1)
        if step.op in (NAME, NUMBER, STRING, LIST):
            self._values.append(_literal(step, here))
        elif step.op == ":":
            if self._values and "pop" not in self._values[-1].text and self._values[-1].precedence == _ATOM:
                self._values.append(self._values[-1]._replace(steps=here))
            else:
                self._say("push top")
        else:
            operands = self._take(index, step.effect[0])
            covered = range(min(operand.steps.start for operand in operands), index + 1)
            result = None if step.op == "$" else _result(step.op, operands, covered)
            self.uses.append(Use(index, operands, result))
            if result is None:
                self._say(f"{_fetched(operands[0], covered).text} {self._assign} {operands[1].text}")
                return
            self._values.append(result)
            if len(result.text) > _LONGEST:
                self._flush()

    def _keyword(self, index: int, step: Step) -> None:
        written = step.operand.written if step.operand else ""
        if step.op in ("if", DECLARE_SIZED):
            operands = self._take(index, 1)
            self.uses.append(Use(index, operands, None))
            text = operands[0].text
            self._say(f"if {text}" if step.op == "if" else f"{step.value} {written}[{text}]")
        elif step.op == "then" and step.value and self.statements:
            self.statements[-1] += " then"
        elif step.op == DECLARE:
            self._say(f"{step.value} {written}")
        elif step.op == BROKEN:
            self._say(" ".join(word.written for word in step.items if word.text != ";"))
        elif step.op in ("open", "alloc"):
            self._say(f"push {step.op} {written}")
        else:
            self._say(f"{step.op} {written or 'top' * (step.op == 'print')}".rstrip())

    def _take(self, index: int, count: int) -> tuple[Value, ...]:
        popped = Value("pop", Form.POPPED, range(index, index), pointers=_ANY_ADDRESS)
        return tuple(self._values.pop() if self._values else popped for _ in range(count))

    def _say(self, statement: str) -> None:
        # What is waiting was worked out before this statement, which may change what it reads.
        self._flush()
        self.statements.append(statement)

    def _flush(self) -> None:
        self.statements += [f"push {value.text}" for value in self._values]
        self._values.clear()


def _literal(step: Step, here: range) -> Value:
    word = step.first
    if step.op == NUMBER:
        return Value(word.written, Form.NUMBER, here, constant=number_of(word.text))
    if step.op == NAME:
        return Value(f"&{word.written}", Form.ADDRESS, here, _PREFIX, word.text, pointers=_ANY_ADDRESS)
    if step.op == STRING:
        return Value(word.written, Form.TEXT, here, pointers=_ANY_ADDRESS)
    text = word.constant or f"{{{', '.join(item.written for item in step.items)}}}"
    return Value(text, Form.LIST, here, pointers=_ANY_ADDRESS)


def _fetched(address: Value, covered: range) -> Value:
    if address.form is Form.ADDRESS:
        pointers = frozenset({address.name})
        return Value(address.text[1:], Form.VARIABLE, covered, name=address.name, pointers=pointers)
    return Value(f"*{address.bracketed(_PREFIX)}", Form.OTHER, covered, _PREFIX, pointers=_ANY_ADDRESS)


def _result(op: str, operands: Sequence[Value], covered: range) -> Value:
    top, lower = operands[0], operands[-1]
    if op in "@[":
        return _fetched(top, covered)
    if op == "]":
        text = f"{lower.bracketed(_ATOM)}[{top.text}]"
        return Value(text, Form.ITEM, covered, name=lower.name, pointers=_ANY_ADDRESS)
    constant = None
    if top.constant is not None and lower.constant is not None:
        constant = computed(op, top.constant, lower.constant)
    is_truth = op in "!<>=" or (op in "&|^" and top.form is lower.form is Form.TRUTH)
    form = Form.TRUTH if is_truth else Form.OTHER
    if op in "!~":
        return Value(op + top.bracketed(_PREFIX), form, covered, _PREFIX, constant=constant)
    precedence = OPERATORS[op].precedence
    # Languages disagree on how comparisons and bit operators bind, so those are always bracketed.
    left = top.bracketed(max(precedence, _COMPARISON + 1))
    right = lower.bracketed(max(precedence, _COMPARISON) + 1)
    value = Value(f"{left} {'==' if op == '=' else op} {right}", form, covered, precedence, constant=constant)
    if op not in "+-":
        return value
    offsets = [part for o in operands for part in ((o,) if o.form is Form.ADDRESS else o.offsets)]
    return value._replace(pointers=top.pointers | lower.pointers, offsets=tuple(offsets))
