"""Where each `goto`, `if` and `else` may lead."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.flow.graph import EXIT
from pentaglot_analyzers.languages.knl.spec.values import number_of
from pentaglot_analyzers.languages.knl.syntax.summary import CALCULATED

if TYPE_CHECKING:
    from pentaglot_analyzers.languages.knl.semantics.model import Model


class Jumps:
    """`branches` is what FlowGraph takes. `gotos` has the target of each jump to a label or a number.

    A jump through a variable leads to a junction, an extra statement after the events, and from there to
    each label whose value the variable may hold. That is a guess unless only labels are ever stored in the
    variable. When positions are calculated the jumps are `wild`, and the graph says nothing.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._names = names = model.names
        self.branches: dict[int, Sequence[int]] = {}
        self.gotos: dict[int, int] = {}
        self.bad_positions: list[int] = []
        self.is_wild = False
        self.is_guess = False
        self.count = len(model.events)
        self._junctions: dict[frozenset[str], int] = {}
        self._targets: dict[str, frozenset[str]] = {}
        events, blocks, branches = model.events, model.blocks, self.branches
        for index in model.indexes("goto"):
            name = events[index].name
            if name in names.labels and name not in names.variables:
                self.gotos[index] = names.labels[name][-1] + 1
                branches[index] = (self.gotos[index],)
            else:
                branches[index] = (self._junction(name) if name else self._numbered(index),)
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
    def are_computed(self) -> bool:
        return bool(self._junctions)

    @lazy
    def return_points(self) -> frozenset[str]:
        """The labels whose value is taken."""
        return frozenset(self._names.labels.keys() & self._names.valued)

    def targets(self, variable: str) -> frozenset[str]:
        """The labels that a jump through a variable is expected to reach."""
        if variable not in self._targets:
            names = self._names
            stored = names.stores.get(variable, set()) | ({variable} & names.labels.keys())
            is_open = variable in names.escaping or variable in names.scanned
            if not is_open and all(origin == variable or names.is_label(origin) for origin in stored):
                self._targets[variable] = frozenset(stored & names.labels.keys())
            else:
                self.is_guess = True
                self._targets[variable] = self.return_points | (stored & {variable} & names.labels.keys())
            self.is_wild |= CALCULATED in stored or not self._targets[variable]
        return self._targets[variable]

    def is_call(self, goto: int) -> bool:
        """Whether a `goto` stands just before a label that something may return to."""
        following = self._model.events[goto + 1 : goto + 2]
        return any(event.op == "label" and event.name in self.return_points for event in following)

    def _junction(self, variable: str) -> int:
        if variable not in self._names.variables:
            return EXIT
        labels = self.targets(variable)
        if labels not in self._junctions:
            if not self._junctions:
                self.branches[self.count] = (EXIT,)  # The end of the program must not run on into a junction.
                self.count += 1
            self._junctions[labels] = self.count
            self.branches[self.count] = sorted(self._names.labels[label][-1] + 1 for label in labels)
            self.count += 1
        return self._junctions[labels]

    def _numbered(self, index: int) -> int:
        model = self._model
        number = model.events[index].step.operand
        assert number is not None
        landing = model.landing(number_of(number.text))
        if landing is None:
            self.bad_positions.append(index)
            return EXIT
        row, step = landing
        target = self.gotos[index] = model.event_at(row, step)
        if target < len(model.events) and model.rows[target] == row:
            self.is_wild |= model.events[target].steps.start != step
        return target
