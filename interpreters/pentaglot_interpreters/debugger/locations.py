"""The mapping from source positions and labels to the statements where a run can stop."""

from __future__ import annotations

from bisect import bisect_left

from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.text.source import Position, Source
from pentaglot_interpreters.ir import nodes
from pentaglot_interpreters.program import Program, StepKind, statement_starts


class Locations:
    """A program's line table."""

    def __init__(self, program: Program) -> None:
        self._program = program

    @lazy
    def _statements(self) -> dict[Source, dict[Position, list[int]]]:
        return statement_starts(self._program)

    @lazy
    def _starts(self) -> dict[Source, list[Position]]:
        return {source: sorted(starts) for source, starts in self._statements.items()}

    def at(self, source: Source, line: int, column: int | None = None) -> list[int]:
        """The line's first statement or the one at the column; else the one around it; else the next."""
        starts = self._starts.get(source, [])
        wanted = Position(line, column or 0)
        index = bisect_left(starts, wanted)
        following = starts[index] if index < len(starts) else None
        if following is None or (following.line != line if column is None else following != wanted):
            before = self._statements[source][starts[index - 1]] if index else []
            if before and wanted < self._program.whole_span(before[0]).end:
                return before
        return [] if following is None else self._statements[source][following]

    def between(self, source: Source, start: Position, end: Position) -> list[int]:
        """One statement for each source position from `start` up to `end` where one starts."""
        starts = self._starts.get(source, [])
        within = starts[bisect_left(starts, start) : bisect_left(starts, end)]
        return [self._statements[source][start][0] for start in within]

    def landings(self, position: int) -> list[int] | None:
        """Where the synthetic statements at a position may come out. None if they have a computed jump."""
        program = self._program
        reached, found = [position], []
        for at in reached:
            if at >= program.size:
                continue
            if program.step_kind(at) is not StepKind.SYNTHETIC:
                found.append(at)
                continue
            ops = program.statement(at).ops
            jumps = [part for part in nodes.parts(ops) if isinstance(part, nodes.Jump | nodes.JumpTo)]
            targets = {jump.target for jump in jumps if isinstance(jump, nodes.Jump)}
            if any(isinstance(jump, nodes.JumpTo) for jump in jumps):
                return None
            if not (ops and isinstance(ops[-1], nodes.Jump | nodes.Fail)):
                targets.add(at + 1)
            reached += sorted(targets.difference(reached))
        return found
