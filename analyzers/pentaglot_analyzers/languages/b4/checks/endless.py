"""Which loops are meant to go on for ever, and which recursions cannot end, by the shape of the program."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from enum import IntEnum

from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.integers import COMPARISONS, bounds
from pentaglot_analyzers.flow.absint import program as ap
from pentaglot_analyzers.flow.graph import components
from pentaglot_analyzers.languages.b4.checks import failures
from pentaglot_analyzers.languages.b4.checks.cells import Cell, is_global, wrapped
from pentaglot_analyzers.languages.b4.semantics.declarations import FRAME_HEADER
from pentaglot_analyzers.languages.b4.spec.memory_map import RAM, WORDS

_DEEPEST = (WORDS - RAM) // (FRAME_HEADER + 1)
"""How many calls with a parameter the stack can hold at most."""


class Effect(IntEnum):
    """What a step does that someone at the machine can see."""

    NONE = 0
    PRINTS = 1
    DRAWS = 2
    POLLS = 3


class Outline:
    """The abstract program's steps, with what the translation knows of them besides. All is by step number.

    `bodies` has each function's steps, and `calls` the caller and the callee. `counting` has the loop tests
    that compare numbers, and `countdowns` a report for those that are always true. `passed` has what a
    function that calls itself gives each parameter.
    """

    def __init__(self) -> None:
        self.steps: list[ap.Step] = []
        self.bodies: dict[str, range] = {}
        self.calls: dict[int, tuple[str, str]] = {}
        self.effects: dict[int, Effect] = defaultdict(lambda: Effect.NONE)
        self.counting: set[int] = set()
        self.countdowns: dict[int, ap.Check] = {}
        self.passed: dict[int, dict[str, Cell]] = {}

    def add(self, step: int, action: ap.Action) -> None:
        self.steps[step] = self.steps[step]._replace(actions=[*self.steps[step].actions, action])

    def successors(self, step: int) -> list[int]:
        """Within the step's own function."""
        match self.steps[step].jump:
            case ap.Goto(target) | ap.Call(_, target):
                return [target]
            case ap.Branch(_, then, otherwise):
                return [then, otherwise]
            case ap.Return():
                return [ap.END]
        return [step + 1]

    def reached(self, within: range, barred: Collection[str] = ()) -> set[int]:
        """What runs from the first of some steps on, without leaving them or calling a `barred` function."""
        found, pending = {within.start}, [within.start]
        while pending:
            step = pending.pop()
            if step not in self.calls or self.calls[step][1] not in barred:
                fresh = {target for target in self.successors(step) if target in within} - found
                found |= fresh
                pending += fresh
        return found

    def with_callees(self, steps: Collection[int], barred: Collection[str] = ()) -> list[int]:
        found, seen = list(steps), set(barred)
        for step in found:  # The list grows as calls are found.
            if step in self.calls and (callee := self.calls[step][1]) not in seen:
                seen.add(callee)
                found += self.bodies[callee]
        return found

    def recursive_calls(self) -> list[int]:
        names = list(self.bodies)
        numbers = {name: number for number, name in enumerate(names)}
        callees = defaultdict(set)
        for caller, callee in self.calls.values():
            callees[numbers[caller]].add(numbers[callee])
        cycles = components(range(len(names)), callees.__getitem__)
        cycle_of = {names[number]: cycle[0] for cycle in cycles for number in cycle}
        return [step for step, (a, b) in self.calls.items() if cycle_of[a] == cycle_of[b]]


def excuse_loops(outline: Outline) -> None:
    """Has the loops wait that are meant to go on.

    Those are a loop that polls; one that draws or sleeps, unless it counts; and one with no exit that prints
    or that is empty, which is how a program halts the machine.
    """
    latches = {t: s for s in range(len(outline.steps)) for t in outline.successors(s) if 0 <= t <= s}
    for head, latch in latches.items():
        if head in outline.counting and _only_counts(outline, range(head, latch + 1)):
            outline.effects[latch] = Effect.DRAWS  # It is how a program sleeps.
    for head, latch in cancellable(latches.items()):
        inside = range(head, latch + 1)
        members = outline.reached(inside)
        exits = [step for step in members if any(t not in inside for t in outline.successors(step))]
        effect = max(outline.effects[step] for step in outline.with_callees(members))
        if not exits:
            is_empty = not any(outline.steps[s].actions for s in outline.with_callees(members))
            is_meant = is_empty or effect >= Effect.PRINTS
        else:
            is_meant = effect >= (Effect.POLLS if min(exits) in outline.counting else Effect.DRAWS)
        if is_meant:
            outline.add(head, ap.Wait())
        elif len(exits) == 1 and exits[0] in outline.countdowns and not _halts(outline, members):
            outline.add(head, outline.countdowns[exits[0]])


def _only_counts(outline: Outline, loop: range) -> bool:
    actions = [action for step in loop for action in outline.steps[step].actions]
    is_plain = not any(step in outline.calls or outline.effects[step] for step in loop)
    return is_plain and len(actions) == 1 and isinstance(actions[0], ap.Set)


def _halts(outline: Outline, steps: Collection[int], barred: Collection[str] = ()) -> bool:
    jumps = (outline.steps[step].jump for step in outline.with_callees(steps, barred))
    return any(isinstance(jump, ap.Goto | ap.Branch) and jump[-1] == ap.END for jump in jumps)


def endless_recursions(outline: Outline, recursive: Collection[int]) -> Iterator[tuple[int, ap.Check]]:
    """The calls that must overflow the stack, each with its report."""
    doomed = {outline.calls[step][0] for step in recursive}
    while saved := {name for name in cancellable(doomed) if _can_end(outline, name, doomed)}:
        doomed -= saved
    for step in recursive:
        (caller, callee), span = outline.calls[step], outline.steps[step].span
        if {caller, callee} <= doomed:
            yield step, failures.endless_recursion(callee, "no way through it avoids such a call", span)
        elif (passed := outline.passed.get(step)) is None or _halts(outline, outline.bodies[caller]):
            continue
        elif all(name == cell.term for name, cell in passed.items()) and _changes_nothing(outline, caller):
            yield step, failures.endless_recursion(callee, "this passes on the same arguments", span)
        elif (nears := _nears_a_test(outline, caller, passed)) is not None:
            reason = "these arguments come no nearer to the test that should stop it"
            yield step, failures.endless_recursion(callee, reason, span, nears)


def _nears_a_test(outline: Outline, function: str, passed: dict[str, Cell]) -> ap.Term | None:
    """A condition on the new parameters without which each deeper call takes the same way as this one.

    There is one if the function only compares parameters with constants, and those stay or move by 1.
    """
    nears: ap.Term = 0
    for step in outline.bodies[function]:
        match outline.steps[step].jump:
            case ap.Branch(ap.Binary(sign, str(name), int(bound))) if sign in COMPARISONS and name in passed:
                kind, term = passed[name]
                lowest, highest = bounds(kind.bits, kind.signed)
                if term == name or (sign in ("<", ">=") and bound == lowest):
                    continue
                if term == wrapped(ap.Binary("+", name, 1), kind):
                    low, high = bound + 2, highest - _DEEPEST
                elif term == wrapped(ap.Binary("-", name, 1), kind):
                    low, high = lowest + _DEEPEST, bound - 2
                else:
                    return None
                outside = ap.Binary("||", ap.Binary("<", name, low), ap.Binary(">", name, high))
                nears = ap.Binary("||", nears, outside)
            case ap.Branch():
                return None
    return nears


def _can_end(outline: Outline, function: str, doomed: Collection[str]) -> bool:
    steps = outline.reached(outline.bodies[function], doomed)
    return (
        any(isinstance(outline.steps[step].jump, ap.Return) for step in steps)
        or _halts(outline, steps, doomed)
        or any(
            outline.effects[step] is Effect.POLLS or ap.Wait in map(type, outline.steps[step].actions)
            for step in outline.with_callees(steps, doomed)
        )
    )


def _changes_nothing(outline: Outline, function: str) -> bool:
    """Whether a call depends only on its arguments and on globals that it leaves alone."""
    for step in outline.with_callees(outline.bodies[function], [function]):
        _, actions, jump = outline.steps[step]
        terms = [jump.condition] if isinstance(jump, ap.Branch) else []
        for action in actions:
            if isinstance(action, ap.Set | ap.SetItem):
                if is_global(action.variable):
                    return False
                terms += [term for term in action[1:] if term is not None]
        if any(isinstance(part, ap.Unknown) for term in terms for part in ap.subterms(term)):
            return False
    return True
