"""Storage allocation: an address for all that is not in a function's frame."""

from __future__ import annotations

from pentaglot_analyzers.languages.b4.semantics.data import Data
from pentaglot_analyzers.languages.b4.semantics.declarations import FRAME_HEADER, Key, Variable
from pentaglot_analyzers.languages.b4.semantics.labels import Labels
from pentaglot_analyzers.languages.b4.semantics.scope import library_names
from pentaglot_analyzers.languages.b4.semantics.unit import Unit, UnitAt
from pentaglot_analyzers.languages.b4.spec.library import LIBRARIES
from pentaglot_analyzers.languages.b4.spec.memory_map import CLASSIC, RAM, ROM, WORDS
from pentaglot_analyzers.languages.b4.syntax.chunks import DataBlock

_Blocks = list[tuple[DataBlock, Data]]
_HIGH_ORIGIN = 0xC000


def allocate(dialect: str, units: list[UnitAt], blocks: _Blocks, labels: Labels) -> Addresses:
    """A 1.5 program starts at `ram.0`. One that names words there, as a loader does, must sit higher."""
    tables = _tables(units, blocks, labels)
    low = Addresses(dialect, units, blocks, tables, RAM)
    named = [address for _, unit in units for address in unit.named_ram]
    if dialect == CLASSIC or not named or min(named) >= low.main_end or max(named) >= _HIGH_ORIGIN:
        return low
    high = Addresses(dialect, units, blocks, tables, _HIGH_ORIGIN)
    return high if high.overflow is None else low


def spare_words(dialect: str, units: list[UnitAt], blocks: _Blocks, labels: Labels) -> int:
    """The room that data and the library leave in the fuller memory. `units` are those that use labels."""
    bare = Addresses(dialect, [], blocks, _tables(units, blocks, labels), RAM)
    return min(WORDS - bare.constants_end, bare.stack_end - bare.main_end)


def _tables(units: list[UnitAt], blocks: _Blocks, labels: Labels) -> set[str]:
    holders: list[Unit | Data] = [*(unit for _, unit in units), *(data for _, data in blocks)]
    used = [use.name for holder in holders for use in holder.labels if use.name.startswith("sys.")]
    return {labels.split(name)[0] for name in used}


class Addresses:
    """The memory layout of a program.

    The classic dialect has data in ROM, and globals and then the stack in RAM. 1.5 has all three in RAM.
    `tables` are the library's labels that the program uses: only those take room. `segments` has the address
    of each piece of each data block. `stack` is the main program's frame, which ends at `main_end`; the stack
    may grow up to `stack_end`. `overflow` is the first thing that does not fit.
    """

    def __init__(
        self, dialect: str, units: list[UnitAt], blocks: _Blocks, tables: set[str], origin: int
    ) -> None:
        self.origin = origin
        self.labels: dict[str, int] = {}
        self.library_labels: dict[str, int] = {}
        self.strings: dict[str, int] = {}
        self.segments: list[int] = []
        self.overflow: Variable | int | None = None
        self._variables: dict[Key, int] = {}
        is_classic = dialect == CLASSIC
        self._next, self._end = ROM if is_classic else origin, WORDS
        self._allocate_data(blocks)
        self._allocate_constants(dialect, units, tables)
        self.constants_end = self._next
        if is_classic:
            self._next, self._end = RAM, ROM
        for _, unit in units:
            for variable in unit.globals:
                self._allocate(variable)
        self.stack, self.stack_end = self._next + self._next % 2, self._end
        self._next = self.stack + FRAME_HEADER
        for _, unit in units:
            for variable in unit.main.variables:
                self._allocate(variable)
        self.main_end = self._next

    def of(self, variable: Variable) -> int | None:
        """The address of a global, a constant or a local of the main program."""
        return self._variables.get(variable.key)

    def _take(self, size: int, cause: Variable | int) -> int:
        """`cause` is a variable or a line."""
        address = self._next
        self._next += size
        if self._next > self._end and self.overflow is None:
            self.overflow = cause
        return address

    def _allocate(self, variable: Variable) -> None:
        key = variable.key
        if key not in self._variables:
            self._variables[key] = self._take(variable.type.size, variable)

    def _allocate_data(self, blocks: _Blocks) -> None:
        for block, data in blocks:
            for segment in data.segments:
                self._next += -self._next % segment.alignment
                address = self._take(len(segment.words), block.line)
                self.segments.append(address)
                self.labels.update({name: address + offset for name, offset in segment.labels.items()})

    def _allocate_constants(self, dialect: str, units: list[UnitAt], tables: set[str]) -> None:
        for name, label in LIBRARIES[dialect].labels.items():
            if name in tables and name not in self.labels:
                self.library_labels[name] = self.labels[name] = self._take(label.size, 0)
        for declaration in library_names(dialect).values():
            if isinstance(declaration, Variable):
                self._allocate(declaration)
        for first, unit in units:
            for variable, _ in unit.constants:
                self._allocate(variable)
            for text in unit.strings:
                if text not in self.strings:
                    self.strings[text] = self._take(len(text) + 1, first)
