"""Live values: what a trial run did on each line."""

from __future__ import annotations

from contextlib import closing, suppress
from typing import NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.text.source import Source, Span
from pentaglot_interpreters.inspection import Variable
from pentaglot_interpreters.ir import nodes as ir
from pentaglot_interpreters.machine import Fault
from pentaglot_interpreters.program import StepKind
from pentaglot_interpreters.registry import lower
from pentaglot_interpreters.trial.moments import Mentions, quoted, shown
from pentaglot_interpreters.trial.rewriting import Rewritten
from pentaglot_interpreters.trial.sandbox import Sandbox, TrialEnded
from pentaglot_interpreters.trial.trial import Trial

_MOST_VALUES = 3
_MOST_ITEMS = 6

_Line = tuple[Source, int]


class LiveValue(NamedTuple):
    """The text for the end of a line, where `span` is."""

    span: Span
    text: str


def live_values(analysis: Analysis, given: bytes | None, trial: Trial) -> list[LiveValue]:
    """Each line's count, and what it wrote and printed the last time that it ran."""
    if not trial.has_run:
        return []
    program = lower(analysis)
    last_steps: dict[int, int] = {}

    def noting(position: int, statement: ir.Statement) -> ir.Statement:
        if program.step_kind(position) is StepKind.SYNTHETIC:
            return ir.Statement(statement.ops)
        note = ir.Do(ir.Call(last_steps.__setitem__, [ir.Const(position), ir.StepCount()]))
        return ir.Statement([note, *statement.ops])

    def line_of(position: int) -> _Line:
        return program.span(position)[:2]

    sandbox = Sandbox(Rewritten(program, noting), given)
    counts = sandbox.executor.start_counting()
    cut_short = trial.cut_short
    try:
        sandbox.run(trial.steps)
    except TrialEnded as reason:
        cut_short = str(reason)
    parts: dict[_Line, list[str]] = {}
    for source, lines in counts.lines().items():
        parts |= {
            (source, line): [f"{count:,}\N{MULTIPLICATION SIGN}"]
            for line, count in lines.items()
            if count > 1
        }
    ending = line_of(sandbox.machine.position) if cut_short and not sandbox.executor.is_finished else None
    sandbox.close()
    mentions = Mentions(analysis, program)
    replay = Sandbox(program, given)
    latest = {line_of(position): position for position in sorted(last_steps, key=last_steps.__getitem__)}
    with closing(replay), suppress(TrialEnded, Fault):
        for position in sorted(latest.values(), key=last_steps.__getitem__):
            if names := mentions.names(program.span(position), (Role.WRITE, Role.DEFINITION)):
                replay.run(last_steps[position] + 1)
                variables = mentions.variables(names, replay.machine)[:_MOST_VALUES]
                parts.setdefault(line_of(position), []).extend(f"{v.name} → {_value(v)}" for v in variables)
    printed: dict[_Line, bytes] = {}
    for position, data in sorted(sandbox.devices.output.items()):
        printed[line_of(position)] = printed.get(line_of(position), b"") + data
    for line, data in printed.items():
        if text := data.decode("utf-8", "replace").strip("\n"):
            parts.setdefault(line, []).append(f"printed {quoted(text)}")
    if ending:
        parts.setdefault(ending, []).append(f"trial ends here: {cut_short}")
    return [
        LiveValue(source.span(line, len(source.lines[line]), len(source.lines[line])), " · ".join(texts))
        for (source, line), texts in parts.items()
        if texts
    ]


def _value(variable: Variable) -> str:
    if variable.items is None or variable.value is not None:
        return shown(variable)
    length, get = variable.items
    items = [get(index) for index in range(min(length, _MOST_ITEMS))]
    texts = ["…" if item.value is None else shown(item) for item in items]
    return f"[{', '.join(texts)}{', …' if length > _MOST_ITEMS else ''}]"
