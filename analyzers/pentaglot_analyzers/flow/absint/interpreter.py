"""The abstract interpreter: interval analysis with loop unrolling, over a graph whose calls are inlined.

Paths are merged where they meet, but a loop's turns are taken one by one while its exits are decided and
fuel lasts. After that the state is widened to a fixed point, and a counted loop's last turn is tried apart.

A check is reported if it fails wherever it is reached, or if it fails on a turn or in a call that certainly
gets to it. In `for i in 0..10: b[i] = 0` with 10 cells, the 11th turn does.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Sequence
from contextlib import suppress
from math import inf
from typing import NamedTuple

from pentaglot_analyzers.base.cancellation import yield_point
from pentaglot_analyzers.base.messages import listed, ordinal, quote
from pentaglot_analyzers.diagnostics import rules
from pentaglot_analyzers.diagnostics.common import endless_loop
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic
from pentaglot_analyzers.flow.absint import program as ap
from pentaglot_analyzers.flow.absint.graph import Graph, Loop, TooLarge
from pentaglot_analyzers.flow.absint.intervals import Interval
from pentaglot_analyzers.flow.absint.loops import invariant_inputs, unit_counter
from pentaglot_analyzers.flow.absint.state import State
from pentaglot_analyzers.text.source import Span

_UNROLLING_FUEL = 4000
_MOST_WORK = 20_000
_MOST_TURNS = 140
_PEELED_TURNS = 2
_WIDENINGS_TO_THRESHOLDS = 5
_MOST_WATCHED = 4
_MOST_RERUNS = 3

# States at one node are kept apart by which of the watched variables have a value.
_States = dict[frozenset[str], State]


class Verdict(NamedTuple):
    """The certain failures, and the `Defined` checks that may fail, or None if some runs were not seen."""

    failures: list[Diagnostic]
    unproven: set[tuple[Span, str]] | None


def interpret(steps: Sequence[ap.Step], watched: Collection[str] = ()) -> Verdict:
    """Paths that differ in whether a `watched` variable has a value are kept apart, so flags are followed."""
    with suppress(TooLarge):
        if steps:
            return _in_batches(Graph(steps), sorted(watched))
    return Verdict([], None)


def _in_batches(graph: Graph, watched: Sequence[str]) -> Verdict:
    """Each watched variable may double the states, so a few are watched at a time."""
    failures, unproven = _Interpreter(graph, frozenset(watched[:_MOST_WATCHED])).run()
    for _ in range(_MOST_RERUNS):
        in_doubt = {name for _, name in unproven or ()}
        watched = [name for name in watched[_MOST_WATCHED:] if name in in_doubt]
        if unproven and watched:
            again = _Interpreter(graph, frozenset(watched[:_MOST_WATCHED])).run().unproven
            unproven = unproven if again is None else unproven & again
    return Verdict(failures, unproven)


class _Visit:
    """One visit to a loop, or to the whole program: the states waiting at its nodes, and what it met."""

    def __init__(self, loop: Loop | None, is_certain: bool) -> None:
        self.loop = loop
        self.is_certain = is_certain
        self.turn = 0
        self.waiting: dict[int, _States] = {}
        self.ran: set[int] = set()
        self.exits: set[int] = set()
        self.is_excused = False  # It polls, sleeps, draws, fails or recurses.
        self.reads = False
        self.thresholds = {-inf, 0, inf}


class _Interpreter:
    def __init__(self, graph: Graph, watched: frozenset[str]) -> None:
        self._graph = graph
        self._watched = watched
        self._names = {a.variable for step in graph.steps for a in step.actions if isinstance(a, ap.Set)}
        self._work = 0
        self._visits = [_Visit(None, is_certain=True)]
        self._certain: dict[Hashable, Diagnostic] = {}
        self._failed: dict[Hashable, Diagnostic] = {}
        self._passed: set[Hashable] = set()
        self._unproven: set[tuple[Span, str]] = set()

    def run(self) -> Verdict:
        self._send(self._visits[0].waiting, 0, [State()])
        is_complete, unproven = False, None
        with suppress(TooLarge):
            self._sequence(self._graph.body)
            recursive = self._graph.recursive & self._visits[0].ran
            is_complete, unproven = not recursive, self._unproven | self._asked_in(recursive)
        always = {
            key: found for key, found in self._failed.items() if is_complete and key not in self._passed
        }
        return Verdict(list((always | self._certain).values()), unproven)

    def _asked_in(self, recursive: Collection[int]) -> set[tuple[Span, str]]:
        """The `Defined` checks that these calls, which were not entered, may get to."""
        graph = self._graph
        calls = {graph.nodes[node].step for node in recursive}
        inside = {node.step for node in graph.nodes if not calls.isdisjoint(node.calls)} if calls else ()
        checks = (a for step in inside for a in graph.steps[step].actions if isinstance(a, ap.Check))
        return {asked for check in checks for asked in _asked(check)}

    def _send(self, waiting: dict[int, _States], node: int, states: Iterable[State]) -> None:
        for state in states:
            there = waiting.setdefault(node, {}).setdefault(self._watched.intersection(state.values), state)
            if there is not state:
                self._work += len(state.values) // 64
                there.merge(state)

    def _sequence(self, body: Sequence[int | Loop]) -> None:
        visit = self._visits[-1]
        for item in body:
            if isinstance(item, Loop):
                if not item.members.isdisjoint(visit.waiting):
                    self._loop(item)
            elif item in visit.waiting:
                self._node(item, list(visit.waiting.pop(item).values()))

    def _node(self, node: int, states: list[State]) -> None:
        visit, step = self._visits[-1], self._graph.step(node)
        self._work += len(states)
        if self._work % 64 < len(states):
            yield_point()
        if self._work > _MOST_WORK:
            raise TooLarge
        visit.ran.add(node)
        if not (visit.loop or self._graph.nodes[node].calls or self._graph.nodes[node].selectors):
            _share_out(states, 1)
        skipping: list[State] = []
        for action in step.actions:
            if isinstance(action, ap.Check):
                states = self._check(node, action, states, skipping)
            else:
                self._act(action, states)
        if node in self._graph.recursive:
            self._act(ap.Forget(), states)
            visit.is_excused = True
        for state in (*states, *skipping):
            for target, arriving in self._jump(node, state):
                if visit.loop and target not in visit.loop.members:
                    visit.exits.add(node)
                self._send(visit.waiting, target, [arriving])

    def _act(self, action: ap.Action, states: Sequence[State]) -> None:
        for state in states:
            match action:
                case ap.Set(name, term):
                    state.assign(name, term)
                case ap.SetItem(name, at, term):
                    state.store(name, at, term)
                case ap.Forget(names):
                    state.forget(self._names if names is None else names)
                case ap.Wait(reads):
                    self._visits[-1].reads |= reads
                    self._visits[-1].is_excused |= not reads

    def _check(self, node: int, check: ap.Check, states: list[State], skipping: list[State]) -> list[State]:
        """The states that pass. Those that fail a check which is not fatal go to `skipping`."""
        truths = [state.truth(check.condition) for state in states]
        if self._watched and not all(truths):
            self._unproven.update(_asked(check))
        if truths and all(truth is False for truth in truths):
            is_certain = self._is_certain(states)
            if id(check) not in (self._certain if is_certain else self._failed):
                self._fail(id(check), check.report(states[0].constant), node, is_certain)
            self._visits[-1].is_excused |= is_certain
        elif truths:
            self._passed.add(id(check))
        for state, truth in zip(states, truths, strict=True):
            if not truth and not check.is_fatal:
                skipping.append(state.copy())
                if truth is None:
                    skipping[-1].share = 0
            if truth is None:
                state.assume(check.condition, True)
        return [state for state, truth in zip(states, truths, strict=True) if truth is not False]

    def _is_certain(self, states: Iterable[State]) -> bool:
        return self._visits[-1].is_certain and sum(state.share for state in states) > 0.999

    def _fail(self, key: int, found: Diagnostic, node: int, is_certain: bool) -> None:
        self._failed.setdefault(key, found)
        if is_certain:
            if turn := self._visits[-1].turn:
                found = found._replace(
                    message=f"{found.message} It happens on the loop's {ordinal(turn)} turn."
                )
            for call in self._graph.nodes[node].calls[-1:]:
                found = found.noting(self._graph.steps[call].span, "It happens in this call.")
            self._certain.setdefault(key, found)

    def _jump(self, node: int, state: State) -> list[tuple[int, State]]:
        successors, jump = self._graph.successors[node], self._graph.step(node).jump
        if len(successors) == 1:
            return [(target, state) for target in successors.values()]
        if isinstance(jump, ap.Switch):
            value = state.constant(jump.variable)
            targets = successors if value is None else [jump.targets.get(value, jump.otherwise)]
            state.share /= len(targets)
            # Its targets are guesses, so a loop through one of them may be one that no run takes.
            self._visits[-1].is_excused |= value is None
            return [(successors[target], state.copy()) for target in targets]
        assert isinstance(jump, ap.Branch)
        if isinstance(jump.condition, ap.Binary) and self._visits[-1].turn == 1:
            for bound in map(state.constant, jump.condition[1:]):
                self._visits[-1].thresholds.update(() if bound is None else (bound - 1, bound, bound + 1))
        truth = state.truth(jump.condition)
        if truth is not None:
            return [(successors[jump.then if truth else jump.otherwise], state)]
        # A loop is meant to be entered, so the way out takes nothing from its first turn's share.
        loop = self._visits[-1].loop
        if not (loop and self._visits[-1].turn == 1 and not loop.members.issuperset(successors.values())):
            state.share /= 2
        other = state.copy()
        state.assume(jump.condition, True)
        other.assume(jump.condition, False)
        if self._watched:
            state.remember(jump.condition, True)
            other.remember(jump.condition, False)
        return [(successors[jump.then], state), (successors[jump.otherwise], other)]

    def _loop(self, loop: Loop) -> None:
        outer = self._visits[-1]
        entering = {node: outer.waiting.pop(node) for node in loop.members.intersection(outer.waiting)}
        states = [state for here in entering.values() for state in here.values()]
        share, is_certain = sum(state.share for state in states), self._is_certain(states)
        visit = _Visit(loop, is_certain)
        visit.waiting = entering
        _share_out(states, 1)
        self._visits.append(visit)
        goes_on = self._unroll(loop, visit) and self._widen(loop, visit)
        self._visits.pop()
        self._judge(loop, visit, goes_on, is_certain)
        outer.ran |= visit.ran
        outer.reads |= visit.reads
        outer.is_excused |= visit.is_excused or not visit.waiting
        for node, leaving in visit.waiting.items():
            _share_out(leaving.values(), share / len(visit.waiting))
            self._send(outer.waiting, node, leaving.values())
            if outer.loop and node not in outer.loop.members:
                outer.exits.update(n for n in visit.exits if node in self._graph.successors[n].values())

    def _unroll(self, loop: Loop, visit: _Visit) -> bool:
        """Takes turns one by one. False if the loop has ended by then."""
        while True:
            visit.turn += 1
            self._sequence(loop.body)
            if loop.head not in visit.waiting:
                return False
            visit.is_certain &= not visit.exits
            _share_out(visit.waiting[loop.head].values(), 1)
            has_fuel = self._work < _UNROLLING_FUEL
            if visit.turn >= (1 if not has_fuel else _PEELED_TURNS if visit.exits else _MOST_TURNS):
                return True

    def _widen(self, loop: Loop, visit: _Visit) -> bool:
        """Finds a state that covers all later turns. False if none of them comes round again."""
        head, was_certain, turn = visit.waiting.pop(loop.head), visit.is_certain, visit.turn
        starts = [state.copy() for state in head.values()]
        visit.turn, visit.is_certain = 0, False
        thresholds, widenings, has_grown = sorted(visit.thresholds), 0, True
        while has_grown:
            visit.waiting[loop.head] = {key: state.copy() for key, state in head.items()}
            self._sequence(loop.body)
            if loop.head not in visit.waiting:
                return False
            widenings, has_grown = widenings + 1, False
            for key, state in visit.waiting.pop(loop.head).items():
                before = head[key].copy() if key in head else None
                head.setdefault(key, state).merge(
                    state, thresholds if widenings <= _WIDENINGS_TO_THRESHOLDS else (-inf, inf)
                )
                has_grown |= not (before and before.knows_the_same(head[key]))
        if was_certain and len(head) == 1:
            self._last_turns(loop, starts[0], next(iter(head.values())), turn)
        return True

    def _last_turns(self, loop: Loop, start: State, widened: State, turn: int) -> None:
        """Tries a counted loop's last two turns, where an index is most likely to be out of range."""
        name, bound = unit_counter(self._graph, loop) or ("", 0)
        first, reach, limit = start.constant(name), widened.value(name), widened.constant(bound)
        if first is None or limit is None or not isinstance(reach, Interval) or first not in reach:
            return
        last = reach.high if first == reach.low else reach.low
        if abs(last - limit) > 1 or last == first:
            return
        visit = _Visit(loop, is_certain=True)
        visit.turn = turn + int(abs(last - first)) - 1
        widened.assign(name, int(last) + (1 if last < first else -1))
        widened.share = 1
        self._send(visit.waiting, loop.head, [widened])
        self._visits.append(visit)
        for _ in range(2):
            visit.turn += 1
            self._sequence(loop.body)
        self._visits.pop()
        self._visits[-1].is_excused |= visit.is_excused

    def _judge(self, loop: Loop, visit: _Visit, goes_on: bool, is_certain: bool) -> None:
        """Reports a loop that no run leaves, or that no run leaves after its first turn."""
        latches = [node for node in visit.ran if loop.head in self._graph.successors[node].values()]
        if not latches:
            return
        span = self._graph.step(max(latches, key=lambda node: self._graph.nodes[node].step)).span
        found = None
        if goes_on and not visit.is_excused:
            tests = {n for n in visit.ran if not loop.members.issuperset(self._graph.successors[n].values())}
            names = invariant_inputs(self._graph, loop, visit.ran, visit.exits or tests) if tests else None
            counts = names is not None and all(_is_ordering(self._graph.step(node)) for node in tests)
            if visit.reads and not counts:
                pass
            elif not tests:
                found = endless_loop(span)
            elif names is not None or not visit.exits:
                found = _never_left(span, names, [self._graph.step(node).span for node in sorted(tests)])
        if found is None:
            self._passed.add(span)
        else:
            self._failed.setdefault(span, found)
            if is_certain:
                self._certain.setdefault(span, found)


def _asked(check: ap.Check) -> list[tuple[Span, str]]:
    return [(check.span, part.variable) for part in ap.subterms(check.condition) if type(part) is ap.Defined]


def _is_ordering(step: ap.Step) -> bool:
    test = step.jump.condition if isinstance(step.jump, ap.Branch) else 0
    return any(
        isinstance(part, ap.Binary) and part.operator in ("<", "<=", ">", ">=") for part in ap.subterms(test)
    )


def _never_left(span: Span, names: Sequence[str] | None, tests: Sequence[Span]) -> Diagnostic:
    shown = [quote(text) for name in names or () if (text := name.partition("\0")[0])]
    if shown:
        verb = "is" if len(shown) == 1 else "are"
        problem = f"{listed(shown, 'and')} {verb} the same each time that its test comes round"
    else:
        problem = "the test that should leave it never does"
    found = rules.ENDLESS_LOOP.at(span, f"This loop never ends: {problem}. Check what each turn changes.")
    for test in tests[:3]:
        found = found if test == span else found.noting(test, "The test is here.")
    return found


def _share_out(states: Collection[State], share: float) -> None:
    for state in states:
        state.share = share / len(states)
