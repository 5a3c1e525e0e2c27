"""The flow graph as JSON, which the editors' view and the text formats draw."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.base.cancellation import cancellable
from pentaglot_analyzers.base.lazy import lazy
from pentaglot_analyzers.base.messages import printable, shortened
from pentaglot_analyzers.text.source import Position, Source, Span
from pentaglot_interpreters.flowgraph.blocks import Blocks, Edge
from pentaglot_interpreters.program import StepKind
from pentaglot_interpreters.registry import lower

if TYPE_CHECKING:
    from pentaglot_interpreters.counting import Counts

Json = dict[str, Any]

DEFAULT_LIMIT = 150
_MOST_LINES = 12
_LONGEST_LINE = 60


def _shown(text: str) -> str:
    return shortened(printable(text[: _LONGEST_LINE + 1]), _LONGEST_LINE)


class FlowGraph:
    """The flow graph of a program with no compile errors. Keep it: building costs more than `json` does."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        # Nothing inferred about values shapes the graph, so it holds after the debugger changes one.
        self._program = lower(analysis, optimise=False)
        self._blocks = Blocks(self._program)

    def statement_at(self, source: Source, position: Position) -> int | None:
        """The statement at a cursor, else the next one in its file, else the last."""
        if not (starts := self._starts.get(source)):
            return None
        after = bisect_right(starts, position, key=lambda start: start[0])
        is_on_line = after > 0 and starts[after - 1][0].line == position.line
        return starts[after - 1 if is_on_line or after == len(starts) else after][1]

    def json(
        self,
        statement: int | None = None,
        *,
        counts: Counts | None = None,
        limit: int | None = DEFAULT_LIMIT,
        path: Callable[[Source], str] = lambda source: source.path,
    ) -> Json:
        """The whole graph or, if it has more than `limit` blocks, the part around a statement."""
        blocks = self._blocks
        current = None if statement is None else blocks.block_of[min(statement, self._program.size)]
        if current not in blocks.statements:
            current = None
        chosen = list(blocks.statements)
        if limit is not None and len(chosen) > limit:
            chosen = sorted(islice(self._around(blocks.start if current is None else current), limit))
        # Layouts put the first block at the top.
        chosen.sort(key=lambda block: block < blocks.start)
        names = dict.fromkeys(blocks.groups[block] for block in chosen if block in blocks.groups)
        described = [self._block(block, path) for block in cancellable(chosen, 32)]
        if counts:
            reached = counts.statements()
            reached[self._program.size] = sum(
                count for (_, target), count in counts.edges().items() if target == self._program.size
            )
            for block, description in zip(chosen, described, strict=True):
                description["count"] = reached[blocks.head(block)]
        return {
            "groups": [{"id": self._group_ids[name], "name": _shown(name)} for name in names],
            "blocks": described,
            "edges": list(self._edges(chosen, counts)),
            "total": len(blocks.statements),
            "current": None if current is None else f"b{current}",
        }

    def _around(self, centre: int) -> Iterator[int]:
        """The blocks of one function, nearest first: by edges, and then by their place in the program."""
        groups = self._blocks.groups
        members = [block for block in self._blocks.statements if groups.get(block) == groups.get(centre)]
        left = set(members)
        for seed in sorted(members, key=lambda block: abs(block - centre)):
            queue = [seed]
            for block in queue:
                if block in left:
                    left.remove(block)
                    yield block
                    queue += self._neighbours[block]

    def _block(self, block: int, path: Callable[[Source], str]) -> Json:
        blocks, size = self._blocks, self._program.size
        statements = blocks.statements[block]
        head = blocks.head(block)
        listed = [] if head == size else self._listed(range(head, statements.stop))
        if head == size:
            spans = [blocks.spans[block] if block < size else self._last_line]
        else:
            first = next((index for index in range(block, head) if self._is_label(index)), listed[0])
            source = blocks.spans[head].source
            spans = [span for span in blocks.spans[first : statements.stop] if span.source is source]
        label, group = blocks.label(block), blocks.groups.get(block)
        return {
            "id": f"b{block}",
            "group": self._group_ids[group] if group else None,
            "path": path(spans[0].source),
            "line": spans[0].line + 1,
            "endLine": max(span.end_line for span in spans) + 1,
            "label": _shown(label) if label else None,
            "lines": ["(end)"] if head == size else self._lines(listed),
            "unreachable": block not in blocks.reachable,
            "computed": statements[-1] in blocks.computed,
        }

    def _is_label(self, marker: int) -> bool:
        return marker in self._blocks.names or marker + 1 in self._blocks.names

    def _listed(self, statements: range) -> list[int]:
        """Those that the user sees as statements, else the first."""
        program, spans = self._program, self._blocks.spans
        listed = [
            index
            for index in statements
            if index not in self._blocks.outline.markers
            and (
                self._follows_call(index)
                or (
                    program.step_kind(index) is StepKind.STATEMENT
                    and (index == statements.start or spans[index] != spans[index - 1])
                )
                or index in self._blocks.outline.implied
            )
        ]
        return listed or [statements.start]

    def _lines(self, listed: list[int]) -> list[str]:
        if len(listed) <= _MOST_LINES:
            return list(map(self._line, listed))
        # The last lines say where the block leads.
        first, last = listed[: _MOST_LINES - 4], listed[-3:]
        gap = f"... {len(listed) - len(first) - len(last):,} more"
        return [*map(self._line, first), gap, *map(self._line, last)]

    def _line(self, index: int) -> str:
        if implied := self._blocks.outline.implied.get(index):
            return implied
        text = self._analysis.mnemonics(self._program.whole_span(index))
        return _shown(f"... {text}" if self._follows_call(index) else text)

    def _follows_call(self, index: int) -> bool:
        """Whether this is the rest of a statement that made a call."""
        return index - 1 in self._blocks.outline.calls and self._program.step_kind(index) is StepKind.PART

    def _edges(self, chosen: list[int], counts: Counts | None) -> Iterator[Json]:
        blocks, shown = self._blocks, set(chosen)
        taken: defaultdict[int, Counter[int]] = defaultdict(Counter)
        returned: Counter[int] = Counter()
        resumes = set(blocks.outline.calls.values())
        for (origin, target), count in counts.edges().items() if counts else ():
            if target in resumes and (origin in blocks.returns or origin in blocks.computed):
                returned[target] += count
            else:
                taken[origin][target] += count
        for block in cancellable(chosen):
            edges, left = blocks.edges(block), taken[blocks.statements[block][-1]]
            # A run may find targets that the analysis could not.
            known = {edge.target for edge in edges}
            for target, kind, label in [*edges, *(Edge(to, "computed") for to in left if to not in known)]:
                if (to := blocks.block_of[target]) in shown:
                    edge: Json = {"from": f"b{block}", "to": f"b{to}", "label": label, "kind": kind}
                    if counts:
                        edge["count"] = returned[target] if kind == "return" else left.pop(target, 0)
                    yield edge

    @lazy
    def _last_line(self) -> Span:
        source = self._analysis.source
        return source.line_span(source.position(len(source.text.rstrip())).line)

    @lazy
    def _group_ids(self) -> dict[str, str]:
        return {name: f"g{number}" for number, name in enumerate(dict.fromkeys(self._blocks.groups.values()))}

    @lazy
    def _neighbours(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {block: [] for block in self._blocks.statements}
        for block in cancellable(self._blocks.statements):
            for edge in self._blocks.edges(block):
                found[block].append(target := self._blocks.block_of[edge.target])
                found[target].append(block)
        return found

    @lazy
    def _starts(self) -> dict[Source, list[tuple[Position, int]]]:
        found: defaultdict[Source, dict[Position, int]] = defaultdict(dict)
        for statements in cancellable(self._blocks.statements.values()):
            for index in range(statements.start, min(statements.stop, self._program.size)):
                span = self._blocks.spans[index]
                found[span.source].setdefault(span.start, index)
        return {source: sorted(starts.items()) for source, starts in found.items()}
