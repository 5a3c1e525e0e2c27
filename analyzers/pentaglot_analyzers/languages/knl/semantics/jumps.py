"""The edges of the control-flow graph: where each `goto`, `if` and `else` may lead."""

from __future__ import annotations

from collections.abc import Sequence

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.flow.graph import EXIT
from pentaglot_analyzers.languages.knl.semantics.blocks import Blocks
from pentaglot_analyzers.languages.knl.semantics.events import EventTable
from pentaglot_analyzers.languages.knl.semantics.names import Names
from pentaglot_analyzers.languages.knl.spec.values import number_of
from pentaglot_analyzers.languages.knl.syntax.summary import CALCULATED


class Jumps:
    """A program's jumps and their targets.

    `branches` is what FlowGraph takes. `gotos` has the target of each jump to a label or a number.

    An indirect jump, through a variable, leads to a dispatch node: an extra statement after the events, which
    leads to each label whose value the variable may hold. The result `is_approximate` unless only labels are
    ever stored in the variable. If positions are calculated it `has_unknown_targets`, and the graph says
    nothing.
    """

    def __init__(self, table: EventTable, blocks: Blocks, names: Names) -> None:
        self._table = table
        self._names = names
        self.branches: dict[int, Sequence[int]] = {}
        self.gotos: dict[int, int] = {}
        self.bad_positions: list[int] = []
        self.has_unknown_targets = False
        self.is_approximate = False
        self.count = len(table.events)
        self._dispatches: dict[frozenset[str], int] = {}
        self._targets: dict[str, frozenset[str]] = {}
        events, branches = table.events, self.branches
        for index in table.indexes("goto"):
            name = events[index].name
            if name in names.labels and name not in names.variables:
                self.gotos[index] = names.labels[name][-1] + 1
                branches[index] = (self.gotos[index],)
            else:
                branches[index] = (self._dispatch(name) if name else self._numbered(index),)
        for opener, end in blocks.ends.items():
            if events[opener].op != "if":
                continue
            if end == opener + 2 and opener + 1 in self.gotos and end not in blocks.skips:
                # `if c; goto x; end` is the commonest block by far. As one branch it is a third of the work.
                branches[end] = (*branches.pop(opener + 1), end + 1)
            else:
                branches[opener] = (opener + 1, end + 1)
        branches.update((end, (target,)) for end, target in blocks.skips.items())

    @property
    def has_indirect(self) -> bool:
        return bool(self._dispatches)

    @lazy
    def return_points(self) -> frozenset[str]:
        """The labels whose value is taken."""
        return frozenset(self._names.labels.keys() & self._names.value_taken)

    def targets(self, variable: str) -> frozenset[str]:
        """The labels that a jump through a variable is expected to reach."""
        if variable not in self._targets:
            names = self._names
            stored = names.stores.get(variable, set()) | ({variable} & names.labels.keys())
            is_open = variable in names.escaping or variable in names.scanned
            if not is_open and all(origin == variable or names.is_label(origin) for origin in stored):
                self._targets[variable] = frozenset(stored & names.labels.keys())
            else:
                self.is_approximate = True
                self._targets[variable] = self.return_points | (stored & {variable} & names.labels.keys())
            self.has_unknown_targets |= CALCULATED in stored or not self._targets[variable]
        return self._targets[variable]

    def is_call(self, goto: int) -> bool:
        """Whether a `goto` stands just before a label that something may return to."""
        following = self._table.events[goto + 1 : goto + 2]
        return any(event.op == "label" and event.name in self.return_points for event in following)

    def _dispatch(self, variable: str) -> int:
        if variable not in self._names.variables:
            return EXIT
        labels = self.targets(variable)
        if labels not in self._dispatches:
            if not self._dispatches:
                self.branches[self.count] = (EXIT,)  # The program's end must not run into a dispatch node.
                self.count += 1
            self._dispatches[labels] = self.count
            self.branches[self.count] = sorted(self._names.labels[label][-1] + 1 for label in labels)
            self.count += 1
        return self._dispatches[labels]

    def _numbered(self, index: int) -> int:
        table = self._table
        number = table.events[index].step.operand
        assert number is not None
        jump_target = table.jump_target(number_of(number.text))
        if jump_target is None:
            self.bad_positions.append(index)
            return EXIT
        row, step = jump_target
        target = self.gotos[index] = table.event_at(row, step)
        if target < len(table.events) and table.rows[target] == row:
            self.has_unknown_targets |= table.events[target].steps.start != step
        return target
