"""What the text of a loop shows: whether its exits can ever change their minds, and what it counts with."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from pentaglot_analyzers.flow.absint.graph import Graph, Loop
from pentaglot_analyzers.flow.absint.intervals import ORDERS
from pentaglot_analyzers.flow.absint.program import (
    Binary,
    Branch,
    Check,
    Forget,
    Set,
    SetItem,
    Step,
    Switch,
    Term,
    Unknown,
    Wrap,
    subterms,
)


def invariant_inputs(
    graph: Graph, loop: Loop, ran: Collection[int], exits: Collection[int]
) -> list[str] | None:
    """The variables that the exits read, if every turn must decide as the one before did. Else None.

    This is a backward slice from the exits. It fails at input, and at a variable that carries a new value
    from one turn into the next.
    """
    always = _on_every_turn(graph, loop, ran)
    steps = {node: graph.step(node) for node in ran}
    deciding, is_conditional = set(exits), not always.issuperset(exits)
    names: set[str] = set()
    while True:
        if is_conditional:
            deciding = set(ran)
        terms = [term for node in deciding for term in _tested(steps[node])]
        written = set()
        for node, step in steps.items():
            for action in step.actions:
                if isinstance(action, Forget) and (action.variables is None or names & {*action.variables}):
                    return None
                if isinstance(action, Set | SetItem) and action.variable in names:
                    terms += _read_by(action)
                    written.add(action.variable)
                    is_conditional |= node not in always
        parts = [part for term in terms for part in subterms(term)]
        if any(isinstance(part, Unknown) for part in parts):
            return None
        found = {part for part in parts if isinstance(part, str)}
        if found <= names and (not is_conditional or len(deciding) == len(ran)):
            break
        names |= found
    if any(_is_carried(graph, loop, ran, name) for name in written):
        return None
    read = (part for node in sorted(exits) for term in _tested(steps[node]) for part in subterms(term))
    return list(dict.fromkeys(part for part in read if isinstance(part, str)))


def unit_counter(graph: Graph, loop: Loop) -> tuple[str, Term] | None:
    """The variable and its bound, if the loop's one exit compares them and each turn adds or takes away 1."""
    exits = [node for node in loop.members if not loop.members.issuperset(graph.successors[node].values())]
    jump = graph.step(exits[0]).jump if len(exits) == 1 else None
    if not (isinstance(jump, Branch) and isinstance(jump.condition, Binary) and jump.condition[0] in ORDERS):
        return None
    _, left, right = jump.condition
    always = _on_every_turn(graph, loop, loop.members)
    for name, bound in ((left, right), (right, left)):
        writes = [
            (node, action.value)
            for node in loop.members
            for action in graph.step(node).actions
            if isinstance(action, Set) and action.variable == name
        ]
        if isinstance(name, str) and len(writes) == 1 and always >= {writes[0][0], exits[0]}:
            value = writes[0][1]
            value = value.value if isinstance(value, Wrap) else value
            if value in (("+", name, 1), ("+", 1, name), ("-", name, 1), ("+", name, -1)):
                return name, bound
    return None


def _tested(step: Step) -> Iterator[Term]:
    if isinstance(step.jump, Branch | Switch):
        yield step.jump[0]
    # A check that comes last has nothing to skip.
    yield from (
        action.condition for action in step.actions[:-1] if isinstance(action, Check) and not action.is_fatal
    )


def _read_by(action: Set | SetItem) -> list[Term]:
    return list(action) if isinstance(action, SetItem) else [] if action.value is None else [action.value]


def _on_every_turn(graph: Graph, loop: Loop, ran: Collection[int]) -> set[int]:
    """The nodes outside inner loops that no way round the loop skips."""
    rank = {
        node: index
        for index, item in enumerate(loop.body)
        for node in (item.members if isinstance(item, Loop) else [item])
    }
    always, furthest = set(), 0
    for index, item in enumerate(loop.body):
        if isinstance(item, int) and furthest <= index:
            always.add(item)
        for node in item.members if isinstance(item, Loop) else [item]:
            for target in graph.successors[node].values() if node in ran else ():
                if target in ran:
                    furthest = max(furthest, rank[target] or len(loop.body))
    return always


def _is_carried(graph: Graph, loop: Loop, ran: Collection[int], name: str) -> bool:
    """Whether a turn may read a variable before it sets it."""
    pending, seen = [loop.head], {loop.head}
    while pending:
        node = pending.pop()
        step = graph.step(node)
        for action in step.actions:
            terms = [action.condition] if isinstance(action, Check) else []
            if any(
                name in subterms(t)
                for t in (_read_by(action) if isinstance(action, Set | SetItem) else terms)
            ):
                return True
            if isinstance(action, Set) and action.variable == name:
                break
        else:
            if any(name in subterms(term) for term in _tested(step)):
                return True
            fresh = {target for target in graph.successors[node].values() if target in ran} - seen
            seen |= fresh
            pending += fresh
    return False
