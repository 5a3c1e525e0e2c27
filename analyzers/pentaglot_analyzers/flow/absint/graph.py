"""The control-flow graph of an abstract program, with calls inlined and loops nested."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pentaglot_analyzers.base.cancellation import cancellable, yield_point
from pentaglot_analyzers.flow.absint.program import END, Branch, Call, Goto, Return, Set, Step, Switch
from pentaglot_analyzers.flow.graph import components

_MOST_COPIES = 8
_DEEPEST_LOOP = 12


class TooLarge(Exception):
    """The program is past what the analysis will spend on one."""


class Node(NamedTuple):
    """A step in one context: under these calls, with these constants in the variables of computed jumps."""

    step: int
    calls: tuple[int, ...] = ()
    selectors: tuple[tuple[str, int], ...] = ()


class Loop(NamedTuple):
    """A strongly connected set of nodes. `body` starts with the head, and is in topological order."""

    head: int
    members: frozenset[int]
    body: Sequence[int | Loop]


class Graph:
    """A copy of each step for each context that it runs in. Nodes are numbered breadth first from 0.

    `successors[node]` gives the next node for each step that the node's jump may name. A recursive call is
    not entered: it is in `recursive`, and leads straight to where it resumes.
    """

    def __init__(self, steps: Sequence[Step]) -> None:
        self.steps = steps
        self.nodes = [Node(0)]
        self.successors: list[dict[int, int]] = []
        self.recursive: set[int] = set()
        self._selectors = {step.jump.variable for step in steps if isinstance(step.jump, Switch)}
        numbers = {Node(0): 0}
        for number, node in enumerate(self.nodes):  # The list grows as nodes are found.
            if number % 256 == 255:
                yield_point()
                if number > _MOST_COPIES * len(steps) + 2000:
                    raise TooLarge
            edges = {}
            for target, after in self._next(number, node).items():
                if 0 <= after.step < len(steps) and after not in numbers:
                    numbers[after] = len(self.nodes)
                    self.nodes.append(after)
                edges[target] = numbers.get(after, END)
            self.successors.append(edges)
        self.body = self._nested(frozenset(range(len(self.nodes))), 0)

    def step(self, node: int) -> Step:
        return self.steps[self.nodes[node].step]

    def _next(self, number: int, node: Node) -> dict[int, Node]:
        _, actions, jump = self.steps[node.step]
        calls, known = node.calls, dict(node.selectors)
        for action in actions:
            if isinstance(action, Set) and action.variable in self._selectors:
                known.pop(action.variable, None)
                if isinstance(action.value, int):
                    known[action.variable] = action.value
        targets = {node.step + 1: node.step + 1}
        match jump:
            case Goto(target):
                targets = {target: target}
            case Branch(_, then, otherwise):
                targets = {then: then, otherwise: otherwise}
            case Switch(variable, table, otherwise):
                value = known.pop(variable, None)
                possible = [*table.values(), otherwise] if value is None else [table.get(value, otherwise)]
                targets = dict(zip(possible, possible, strict=True))
            case Call(target, resume) if node.step in calls:
                self.recursive.add(number)
                targets, known = {target: resume}, {}
            case Call(target):
                calls, targets = (*calls, node.step), {target: target}
            case Return(otherwise):
                call = self.steps[calls[-1]].jump if calls else None
                calls, targets = calls[:-1], {END: call.resume if isinstance(call, Call) else otherwise}
        selectors = tuple(sorted(known.items()))
        return {name: Node(target, calls, selectors) for name, target in targets.items()}

    def _nested(self, members: frozenset[int], depth: int) -> list[int | Loop]:
        """Bourdoncle's weak topological order: take away a loop's head, and find the loops in the rest."""
        if depth > _DEEPEST_LOOP:
            raise TooLarge
        yield_point()
        body: list[int | Loop] = []
        for found in cancellable(
            components(sorted(members), lambda node: members.intersection(self.successors[node].values()))
        ):
            head, loop = min(found), frozenset(found)
            if len(found) == 1 and head not in self.successors[head].values():
                body.append(head)
            else:
                body.append(Loop(head, loop, [head, *self._nested(loop - {head}, depth + 1)]))
        return body
