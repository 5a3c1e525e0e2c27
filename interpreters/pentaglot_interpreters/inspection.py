"""What a language tells the debugger about a stopped machine."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol, TypeAlias

from pentaglot_interpreters.ir.nodes import Expr
from pentaglot_interpreters.machine import Machine

Scalar: TypeAlias = bool | int | float | str


class Place(NamedTuple):
    """Where a value is kept, for data breakpoints: a slot, or some items of the list in it."""

    slot: int
    items: range | None = None


class Items(NamedTuple):
    """An array's items, made one at a time because there may be millions."""

    length: int
    get: Callable[[int], Variable]


class Variable(NamedTuple):
    """A variable, an item or a member, as the debugger shows it.

    `value` is what expressions see; it is None for an array, a struct or a variable with no value.

    `text` is the value as the language prints it, with no quotes and no type. `bits` is an integer's
    width. `assign` stores a value of the same type in a machine; for any other it only raises
    RequestError. `aliases` are other names in expressions, such as `@07`. `note` is shown beside the name.
    """

    name: str
    type: str
    text: str
    value: Scalar | None = None
    bits: int | None = None
    items: Items | None = None
    members: Sequence[Variable] = ()
    place: Place | None = None
    assign: Callable[[Machine, Scalar], None] | None = None
    aliases: Sequence[str] = ()
    note: str = ""


class Scope(NamedTuple):
    """A named group of variables, such as the locals."""

    name: str
    variables: Sequence[Variable]
    is_global: bool = False
    is_stack: bool = False  # An operand stack, top first.


class Frame(NamedTuple):
    """A call frame.

    `position` is the next statement or, in a caller, its call. `resume` is where it returns to.
    """

    name: str
    position: int
    resume: int | None = None


class Outline(NamedTuple):
    """What the flow graph needs to know of a program's statements, and the IR does not say."""

    branch_labels: Callable[[int], tuple[str, str]]
    """For a conditional jump: what it means that it is taken, and that it is not."""
    markers: Container[int] = ()
    """Labels and remarks, which do nothing."""
    closers: Container[int] = ()
    """Statements that only close a block."""
    implied: Mapping[int, str] = {}
    """What to show for statements that have no text of their own."""
    calls: Mapping[int, int] = {}
    """The jumps that are calls, and where each resumes."""
    returns: Container[int] = ()
    """Computed jumps that only resume calls. Those whose `targets` show it need not be listed."""
    targets: Callable[[int], frozenset[int]] = lambda _: frozenset()
    """Where a computed jump is expected to land."""
    goes_anywhere: bool = False
    """Whether some jump may land on any statement."""
    start: int = 0
    other_entries: Sequence[int] = ()
    """Statements that a run may reach in ways that no jump shows."""
    owner: Callable[[int], str] | None = None
    """A statement's function, in a language that declares them. It is empty for the main program."""


class Inspector(ABC):
    """A language's view of a stopped machine, as frames, scopes and variables."""

    def frames(self, machine: Machine) -> Iterator[Frame]:
        """Innermost first."""
        yield Frame("main", machine.position)

    def depth(self, machine: Machine) -> int:
        """The number of frames."""
        return sum(1 for _ in self.frames(machine))

    @abstractmethod
    def scopes(self, machine: Machine, frame: int) -> Sequence[Scope]:
        """A name in an expression means the first variable of that name in these."""

    @abstractmethod
    def entries(self) -> Mapping[str, int]:
        """The first statement that a jump to each label, or a call of each function, runs."""

    @abstractmethod
    def outline(self) -> Outline: ...

    def operand(self, name: str, position: int) -> Expr | None:
        """The `value` of a variable at a statement, so that a breakpoint's condition can be compiled in.

        It must be exact, or raise, whenever the variable has a value. None means that the IR cannot say it.
        """
        return None

    def part_operand(self, name: str, selectors: Sequence[Expr | str], position: int) -> Expr | None:
        """As `operand`, for `name[index]` or `name.member`. An index out of range may give anything."""
        return None

    def jump_error(self, machine: Machine, target: int) -> str | None:
        """Why carrying on at another statement would not be safe, if it would not."""
        return None


class Picture(NamedTuple):
    """What a panel shows.

    `pixels` has one bit for each, row by row, the leftmost in a byte's top bit; 1 is lit.
    """

    width: int
    height: int
    pixels: bytes
    leds: tuple[int, ...]
    switches: tuple[int, ...]


class Panel(Protocol):
    """A screen, rows of 16 LEDs and switches, and a keyboard. Its state is in the machine's slots."""

    default_clock: int
    """Steps a second when a person is watching."""

    def picture(self, machine: Machine) -> Picture: ...

    def stretch(self, machine: Machine) -> float:
        """How many steps' time each step should take just now. Asked after each slice of a paced run."""

    def key(self, machine: Machine, code: str, down: bool) -> None:
        """`code` is a browser's KeyboardEvent.code, such as `KeyA` or `ArrowUp`. Others are ignored."""

    def type_text(self, machine: Machine, text: str) -> None:
        """Presses and releases the keys that spell `text`."""

    def set_switches(self, machine: Machine, row: int, value: int) -> None: ...
