"""The unit: the result of checking one chunk. Lines count from its first, so it survives being moved."""

from __future__ import annotations

from typing import NamedTuple

from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.languages.b4.semantics.declarations import MAIN, Declaration, Function, Key, Variable
from pentaglot_analyzers.languages.b4.semantics.typed import Step, Value
from pentaglot_analyzers.text.source import Source, Span


class Mention(NamedTuple):
    """A name and what it stands for. Built-in types and the names of the memory map are not mentions."""

    line: int
    start: int
    end: int
    declaration: Declaration
    role: Role


class CallSite(NamedTuple):
    """`start` is where the function's name starts, and `arguments` holds each one's columns."""

    line: int
    start: int
    function: Function
    arguments: tuple[tuple[int, int], ...]


class Block(NamedTuple):
    """From a header to the last line inside. `declaration` is the function or struct that it defines."""

    line: int
    last_line: int
    keyword: str
    declaration: Declaration | None = None


class Binding(NamedTuple):
    """The line from which a name stands for a declaration, or with `ends`, at which it is freed."""

    line: int
    declaration: Declaration
    ends: bool = False


class LabelUse(NamedTuple):
    """`owner` is the function that holds the line, or None in data. `role` is DEFINITION, JUMP or READ."""

    line: int
    start: int
    name: str
    owner: str | None
    role: Role

    def span(self, source: Source, first: int) -> Span:
        return source.span(first + self.line, self.start, self.start + len(self.name))


class Unresolved(NamedTuple):
    """A name with no declaration at hand. `expected` is `variable`, `function`, `type` or `include`."""

    span: Span
    owner: str
    expected: str


class Clash(NamedTuple):
    """A name that is declared again or, with `hides`, over a global. The model knows where the other is."""

    span: Span
    other: Declaration
    hides: bool = False


class Body:
    """The statements of a function, or some of the main program's, whose `function` is None.

    `defaults` stores each parameter's default, or has None. `size` counts the frame's words so far.
    Among the `variables`, those with no name count the rounds of a `repeat`.
    """

    def __init__(self, function: Function | None, header: Span | None = None, size: int = 0) -> None:
        self.function = function
        self.owner = function.name if function else MAIN
        self.header = header
        self.size = size
        self.defaults: list[Step | None] = []
        self.steps: list[Step] = []
        self.variables: list[Variable] = []


class Unit:
    """A checked chunk: its typed statements, names and diagnostics.

    It holds for as long as its text is the same and `inputs` still has the values `seen`. Each of
    `empty_blocks` is a header's line, the line that follows it, and its keyword. `named_ram` has the
    addresses that are written as `ram.N`.
    """

    def __init__(self) -> None:
        self.inputs: list[str] = []
        self.seen: list[object] = []
        self.exports: dict[str, object] = {}

        self.mentions: list[Mention] = []
        self.calls: list[CallSite] = []
        self.blocks: list[Block] = []
        self.bindings: list[Binding] = []
        self.definitions: dict[Key, Mention] = {}
        self.reads: set[Key] = set()

        self.errors: list[Diagnostic] = []
        self.warnings: list[Diagnostic] = []
        self.unresolved: list[Unresolved] = []
        self.clashes: list[Clash] = []
        self.labels: list[LabelUse] = []
        self.label_definitions: dict[str, LabelUse] = {}
        self.signature_calls: list[tuple[Span, Function]] = []
        self.past_capacity: list[tuple[Diagnostic, Key]] = []
        self.addressed: set[Key] = set()
        self.empty_blocks: list[tuple[int, int, str]] = []
        self.unreachable: list[Span] = []

        self.main = Body(None)
        self.functions: list[Body] = []
        self.globals: list[Variable] = []
        self.constants: list[tuple[Variable, tuple[Value, ...]]] = []
        self.strings: dict[str, None] = {}
        self.reads_alu = False
        self.named_ram: list[int] = []

    @property
    def is_notable(self) -> bool:
        """Whether it has anything for the checks of the whole program, other than variables and calls."""
        found = self.errors or self.warnings or self.unresolved or self.clashes or self.empty_blocks
        to_check = self.labels or self.signature_calls or self.past_capacity or self.addressed
        return bool(found or to_check or self.unreachable)

    @property
    def words(self) -> int:
        """The most storage that it takes, outside functions' frames."""
        variables = [*self.globals, *self.main.variables, *(variable for variable, _ in self.constants)]
        return sum([variable.type.size for variable in variables] + [len(text) + 1 for text in self.strings])

    @property
    def resume_points(self) -> int:
        """How many points a return could lead to. Each needs a word of its own."""
        calls = sum(not call.function.in_library for call in self.calls)
        return calls + len(self.functions) + len(self.label_definitions)


UnitAt = tuple[int, Unit]
"""The line of the file at which a unit starts, and the unit."""
Functions = dict[str, tuple[int, Body]]
"""Each function that has a `def`, with the first line of its unit."""


def defined_functions(units: list[UnitAt]) -> Functions:
    return {
        body.owner: (first, body)
        for first, unit in reversed(units)
        for body in reversed(unit.functions)
        if body.function and body.function.keyword == "def"
    }
