"""The history of a variable: every write to it, kept as step counts. Values are looked up when asked for."""

from __future__ import annotations

from array import array
from contextlib import suppress
from itertools import compress
from typing import NamedTuple

from pentaglot_analyzers.api.types import RequestError
from pentaglot_interpreters.debugger.expressions import syntax
from pentaglot_interpreters.debugger.expressions.evaluation import Evaluator
from pentaglot_interpreters.debugger.queries.replay import Instrumented, Query, Replay
from pentaglot_interpreters.debugger.queries.write_log import WriteLog
from pentaglot_interpreters.debugger.timeline import Timeline
from pentaglot_interpreters.inspection import Inspector, Place, Variable
from pentaglot_interpreters.machine import Machine

# How far up the stack a variable is looked for, when a callee writes it through a pointer.
_MOST_FRAMES = 16


class Subject(NamedTuple):
    """What a history is of: an expression with its indexes worked out, and the places that it stands for."""

    node: syntax.Node
    places: tuple[Place, ...]


class Write(NamedTuple):
    """The step count after a write, the statement that made it, and the variable then, if it had a value."""

    steps: int
    position: int
    variable: Variable | None


def subject_of(text: str, evaluator: Evaluator, memory_slot: int | None) -> Subject:
    """Raises RequestError if the expression names no place."""
    variable = evaluator.evaluate(text)
    if variable.place is None:
        raise RequestError("Only a variable, an item or a member has a history.")
    name = next((name for name in (text, text.strip()) if name in evaluator.variables), None)
    node = _pinned(syntax.parse(text), evaluator) if name is None else syntax.Name(name)
    places = [variable.place]
    if variable.place.slot == memory_slot and (items := variable.items) and items.length:
        # In a word memory, an array's items may lie apart from the variable.
        first, last = (items.get(index).place for index in (0, items.length - 1))
        if first and first.items and last and last.items:
            places.append(Place(first.slot, range(first.items.start, last.items.stop)))
    return Subject(node, tuple(places))


def _pinned(node: syntax.Node, evaluator: Evaluator) -> syntax.Node:
    match node:
        case syntax.Index(container, at):
            return syntax.Index(_pinned(container, evaluator), syntax.Literal(evaluator.scalar(at)))
        case syntax.Member(container, name):
            return syntax.Member(_pinned(container, evaluator), name)
    return node


class WriteIndex:
    """The writes to one subject, oldest first, at 12 bytes each. `viewer` is a replay that it may move."""

    def __init__(self, subject: Subject, timeline: Timeline, inspector: Inspector, viewer: Replay) -> None:
        self.steps = array("q")
        self._positions = array("i")
        self._subject = subject
        self._timeline = timeline
        self._inspector = inspector
        self._viewer = viewer
        self._scanned = 0
        self._is_writer: dict[int, bool] = {}

    def extend(self) -> Query[None]:
        """Catches up with the frontier."""
        timeline, end = self._timeline, self._timeline.frontier
        if self._scanned == end:
            return
        log = WriteLog(timeline.program, self._subject.places, len(timeline.machine.slots))
        replay = Replay(timeline, Instrumented(timeline.program, log.rewrite))
        replay.restore(self._scanned)
        log.take(replay.machine)
        for progress in replay.run(self._scanned):
            log.take(replay.machine)
            yield progress * self._scanned / end
        for progress in replay.run(end):
            steps, positions = log.take(replay.machine)
            if self._subject.places[0].slot == timeline.program.memory_slot:
                for _ in self._judge(steps, positions):
                    yield progress
                if not all(self._is_writer.values()):
                    kept = list(map(self._is_writer.__getitem__, positions))
                    steps, positions = list(compress(steps, kept)), list(compress(positions, kept))
            self.steps.fromlist(steps)
            self._positions.fromlist(positions)
            self._scanned = replay.machine.steps
            yield progress

    def writes(self, indexes: range | list[int]) -> Query[list[Write]]:
        found: list[Write] = []
        for index in indexes:
            steps, position = self.steps[index], self._positions[index]
            for _ in self._viewer.seek(steps):
                yield len(found) / len(indexes)
            found.append(Write(steps, position, self._variable(position)))
            yield len(found) / len(indexes)
        return found

    def _judge(self, steps: list[int], positions: list[int]) -> Query[None]:
        """A local's memory serves other variables too. A statement's first write shows whose it writes."""
        for first in sorted(map(positions.index, set(positions).difference(self._is_writer))):
            yield from self._viewer.seek(steps[first])
            self._is_writer[positions[first]] = self._variable(positions[first]) is not None

    def _variable(self, writer: int) -> Variable | None:
        """The subject at the viewer's moment. The write may have been the last statement of its scope."""
        now, place = self._viewer.machine, self._subject.places[0]
        for machine in (now, Machine(now.slots, writer, now.steps)):
            for frame in range(_MOST_FRAMES):
                if frame and frame >= self._inspector.depth(machine):
                    break
                with suppress(RequestError):
                    variable = Evaluator(self._inspector.scopes(machine, frame)).variable(self._subject.node)
                    if variable.place == place:
                        return variable
                if place.slot != self._timeline.program.memory_slot:
                    return None
        return None
