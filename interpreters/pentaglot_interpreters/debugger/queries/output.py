"""The lines that a run has printed, each with the moment that began it."""

from __future__ import annotations

from array import array

from pentaglot_interpreters.debugger.queries.replay import Instrumented, Query, Replay
from pentaglot_interpreters.debugger.timeline import Timeline
from pentaglot_interpreters.ir import nodes
from pentaglot_interpreters.program import StepKind

_LONGEST_LINE = 2000


class OutputIndex:
    """`steps` has, for each line, the step count before the statement that printed its start."""

    def __init__(self, timeline: Timeline) -> None:
        self.steps = array("q")
        self._timeline = timeline
        self._starts = array("q")
        self._text = bytearray()
        self._is_mid_line = False
        self._now = 0
        self._replay = Replay(timeline, Instrumented(timeline.program, self._noting_step), self._write)

    def extend(self) -> Query[None]:
        """Catches up with the frontier."""
        if self._replay.machine.steps < 0:
            yield from self._replay.seek(0)
        yield from self._replay.run(self._timeline.frontier)

    def text(self, line: int) -> str:
        end = self._starts[line + 1] if line + 1 < len(self._starts) else len(self._text)
        return self._text[self._starts[line] : end].decode("utf-8", "replace").removesuffix("\r")

    def _noting_step(self, position: int, statement: nodes.Statement) -> nodes.Statement:
        ops, fast_path = statement
        if fast_path is not None and _uses_devices(fast_path):
            fast_path = None
        if _uses_devices(statement):
            is_synthetic = self._timeline.program.step_kind(position) is StepKind.SYNTHETIC
            ops = [nodes.Do(nodes.Call(self._note, (nodes.StepCount(), nodes.Const(is_synthetic)))), *ops]
        return nodes.Statement(ops, fast_path)

    def _note(self, steps: int, is_synthetic: bool) -> None:
        self._now = max(steps - is_synthetic, 0)

    def _write(self, data: bytes) -> None:
        *whole, rest = data.split(b"\n")
        for piece in whole:
            self._add(piece)
            self._is_mid_line = False
        if rest:
            self._add(rest)

    def _add(self, piece: bytes) -> None:
        if not self._is_mid_line:
            self._is_mid_line = True
            self.steps.append(self._now)
            self._starts.append(len(self._text))
        self._text += piece[: self._starts[-1] + _LONGEST_LINE - len(self._text)]


def _uses_devices(code: nodes.Statement | nodes.FastPath) -> bool:
    return any(isinstance(part, nodes.DevicesRef) for part in nodes.parts(code.ops))
