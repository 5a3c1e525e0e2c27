"""The memory layout: the addresses of labels and literals, and the numbers of names and statements."""

from __future__ import annotations

from bisect import bisect_right
from itertools import accumulate, chain

from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.semantics.names import LABEL
from pentaglot_analyzers.languages.knl.spec import rules
from pentaglot_analyzers.languages.knl.spec.values import number_of, text_of
from pentaglot_analyzers.languages.knl.spec.vocabulary import BLOCK_CELLS, CELLS_PER_ALLOCATE, FIRST_ADDRESS
from pentaglot_analyzers.languages.knl.syntax.grammar import NUMBER, STRING
from pentaglot_analyzers.languages.knl.syntax.steps import LIST
from pentaglot_interpreters.languages.knl import runtime
from pentaglot_interpreters.languages.knl.slots import packed
from pentaglot_interpreters.machine import Fault, Machine


class MemoryLayout:
    """Where everything of one program is. Each step of the model is one statement of the IR.

    Memory holds the labels from FIRST_ADDRESS, the stack from `writable`, and the heap in its upper half,
    from `heap_start`. The literals are the heap's first allocations.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.steps = list(chain.from_iterable([unit.steps for unit in model.units]))
        self._row_starts = [0, *accumulate([len(unit.steps) for unit in model.units])]
        self.memory_size = model.text.allocate * CELLS_PER_ALLOCATE
        self.heap_start = self.memory_size // 2
        names = model.names
        self.numbers = {name: number for number, name in enumerate({**names.variables, **names.labels})}
        self._labels = sorted(chain.from_iterable(names.labels.values()))
        self.label_addresses = {
            model.events[label].name: address for address, label in enumerate(self._labels, FIRST_ADDRESS)
        }
        self.writable = FIRST_ADDRESS + len(self._labels)
        self.literals: dict[int, int] = {}
        self._heap_end = self.heap_start
        self.contents: dict[int, list[int]] = {}
        self._texts: dict[str, int] = {}
        for index, step in enumerate(self.steps):
            if step.op == STRING:
                self.literals[index] = self._text(step.first.text)
            elif step.op == LIST:
                items = [number_of(w.text) if w.kind == NUMBER else self._text(w.text) for w in step.items]
                self.literals[index] = self._allocate(items)

    @property
    def fits(self) -> bool:
        return self.writable <= self.heap_start and self._heap_end <= self.memory_size

    def row(self, statement: int) -> int:
        return bisect_right(self._row_starts, statement) - 1

    def event(self, statement: int) -> int:
        row = self.row(statement)
        return self.model.table.event_at(row, statement - self._row_starts[row])

    def first_statement(self, event: int) -> int:
        if event >= len(self.model.events):
            return len(self.steps)
        return self._row_starts[self.model.rows[event]] + self.model.events[event].steps.start

    def after_label(self, name: str) -> int:
        return self.first_statement(self.model.names.labels[name][-1] + 1)

    def label_position(self, name: str) -> int:
        return self.model.table.label_position(self.model.names.labels[name][-1])

    def jump_target(self, position: int) -> int:
        """The statement that a jump to a token's position runs. Raises Fault if there is none."""
        if jump_target := self.model.table.jump_target(position):
            statement = self._row_starts[jump_target[0]] + jump_target[1]
            if statement == len(self.steps) or self.steps[statement].op != "else":
                return statement
        message = f"`goto` cannot carry on after position {position}. Use a label's value, as in `name @`."
        raise Fault(rules.UNDEFINED_LABEL, message)

    def start(self) -> Machine:
        memory = [0] * self.memory_size
        heap = [0] * (self.heap_start // BLOCK_CELLS)
        if self.fits:
            memory[FIRST_ADDRESS : self.writable] = map(self.model.table.label_position, self._labels)
            for address, cells in self.contents.items():
                memory[address : address + len(cells)] = cells
                for cell in range(address, address + len(cells), BLOCK_CELLS):
                    heap[(cell - self.heap_start) // BLOCK_CELLS] = address
        addresses = self.label_addresses
        bindings = [packed(addresses[name], LABEL, 0) if name in addresses else 0 for name in self.numbers]
        top = self.writable
        return Machine([memory, top, top, [], [], bindings, [0], heap, 0, False, {}])

    def _text(self, literal: str) -> int:
        text = text_of(literal)
        if text not in self._texts:
            self._texts[text] = self._allocate(runtime.cells_of(text))
        return self._texts[text]

    def _allocate(self, cells: list[int]) -> int:
        address = self._heap_end
        self.contents[address] = cells
        self._heap_end += -(-len(cells) // BLOCK_CELLS) * BLOCK_CELLS
        return address
