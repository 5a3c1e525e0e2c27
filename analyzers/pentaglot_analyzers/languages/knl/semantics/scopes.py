"""Dynamic scoping: which declarations a use may mean, given that names are looked up at run time."""

from __future__ import annotations

from bisect import bisect_left

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.languages.knl.semantics.model import Model
from pentaglot_analyzers.languages.knl.syntax.steps import DECLARE

_FARTHEST = 100


class Scopes:
    """The look-up of declarations from uses. Both are given as the numbers of their events."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._names = model.names

    def reaching(self, name: str, use: int) -> list[int]:
        """Each declaration that reaches the use on some path. Where none does, the likeliest."""
        model = self._model
        variables, label = self._names.variables.get(name, []), self._names.labels.get(name, [])[-1:]
        if len(variables) + len(label) <= 1 or model.jumps.has_unknown_targets:
            return [*variables, *label]
        state = None if model.has_block_errors else model.flow.before[use]
        if state is None:
            return [self.nearest(name, use)]
        hidden_label = [] if model.flow.is_declared(state, name) else label
        return [*model.flow.visible(state, name), *hidden_label] or [self.nearest(name, use)]

    def dominating(self, name: str, use: int) -> int | None:
        """The declaration above, if no jump from outside its block can get between the two.

        That is the usual case, and telling it needs no look at the rest of the program.
        """
        events, declarations = self._model.events, self._names.variables.get(name, ())
        above = bisect_left(declarations, use)
        if not above:
            return None
        declaration = declarations[above - 1]
        depth, labels = 0, set[str]()
        for index in range(declaration + 1, min((*declarations[above : above + 1], len(events)))):
            op = events[index].op
            if index == use and not labels:
                return declaration
            depth += events[index].step.opens_block - (op == "end")
            if depth < 0:
                is_enclosed = use < index and self._are_private(labels, range(declaration, index))
                return declaration if is_enclosed else None
            if op == "label":
                if depth:
                    return None
                labels.add(events[index].name)
        return None

    def _are_private(self, labels: set[str], block: range) -> bool:
        events = self._model.events
        gotos = (goto for goto in self._model.table.indexes("goto") if events[goto].name in labels)
        return labels.isdisjoint(self._names.value_taken) and all(goto in block for goto in gotos)

    def nearest(self, name: str, use: int) -> int:
        """The variable that the text suggests: the last one above whose block is open, else any near one."""
        declarations = self._names.variables[name]
        above = bisect_left(declarations, use)
        candidates = reversed(declarations[max(above - _FARTHEST, 0) : above])
        return next((d for d in candidates if self.ends[d] >= use), declarations[max(above - 1, 0)])

    @lazy
    def ends(self) -> dict[int, int]:
        """For each declaration, the `end` of the `then` block that it is in, else the number of events."""
        events, blocks = self._model.events, self._model.blocks
        ends, open_ends = {}, [len(events)]
        for index, event in enumerate(events):
            if event.op == DECLARE:
                ends[index] = open_ends[-1]
            elif event.op == "then":
                open_ends.append(blocks.ends.get(index - bool(event.step.value), len(events)))
            elif index == open_ends[-1]:
                open_ends.pop()
        return ends
