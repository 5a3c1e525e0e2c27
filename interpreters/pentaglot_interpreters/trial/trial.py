"""A trial run of a program, and its findings as diagnostics."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from contextlib import closing, suppress
from typing import NamedTuple

from pentaglot_analyzers.analysis import Analysis
from pentaglot_analyzers.api.types import Role
from pentaglot_analyzers.base.messages import counted, ordinal, quote
from pentaglot_analyzers.diagnostics import rules
from pentaglot_analyzers.diagnostics.diagnostic import Diagnostic, Severity
from pentaglot_interpreters.inspection import Variable
from pentaglot_interpreters.ir import nodes as ir
from pentaglot_interpreters.machine import Fault
from pentaglot_interpreters.program import Program
from pentaglot_interpreters.registry import lower
from pentaglot_interpreters.trial.endless import endless_loop
from pentaglot_interpreters.trial.input_file import input_path
from pentaglot_interpreters.trial.moments import Mentions, shown
from pentaglot_interpreters.trial.rewriting import Rewritten
from pentaglot_interpreters.trial.sandbox import MEMORY_WORDS, STEPS, Sandbox, TrialEnded

_MOST_WARNINGS = 10
_MOST_VALUES = 4
# Most endless loops are proved long before the budget is spent.
_PROOFS_AT = (20_000, STEPS)


class Finding(NamedTuple):
    """A diagnostic about the statement at `position`, which runs after `step` steps."""

    diagnostic: Diagnostic
    position: int
    step: int


class Trial(NamedTuple):
    """What a trial run found, how many steps it took, and why it was cut short, if it was."""

    findings: Sequence[Finding] = ()
    steps: int = 0
    cut_short: str = ""
    has_run: bool = False

    def merged_with(self, static: Sequence[Diagnostic]) -> list[Diagnostic]:
        """The analysis's diagnostics and the trial's, with one message for each mistake."""
        merged = list(static)
        for found, _, _ in self.findings:
            twin = next((d for d in static if d in merged and is_same_mistake(d, found)), None)
            if twin is None:
                merged.append(found)
            elif twin.code == found.code and _is_on_its_lines(twin, found):
                # The analysis has the narrower place, the advice and the fixes. The trial has the values.
                is_proved = twin.is_tentative or (twin.severity > found.severity and not twin.fixes)
                evidence = "".join(found.message.partition(_EVIDENCE)[1:])
                message = found.message if is_proved else twin.message + evidence
                severity = min(twin.severity, found.severity)
                merged[merged.index(twin)] = twin._replace(message=message, severity=severity)
            elif twin.severity > found.severity:
                merged[merged.index(twin)] = found._replace(notes=twin.notes, fixes=twin.fixes)
        first = {source: at for at, source in enumerate(dict.fromkeys(d.span.source for d in merged))}
        return sorted(merged, key=lambda d: (first[d.span.source], d.span.start))


def is_same_mistake(static: Diagnostic, found: Diagnostic) -> bool:
    if static.severity > Severity.WARNING:
        return False
    if rules.ENDLESS_LOOP.code in (static.code, found.code):
        return static.code == found.code
    is_related = static.code == found.code or static.is_tentative or static.severity <= found.severity
    return is_related and _is_on_its_lines(static, found)


def _is_on_its_lines(static: Diagnostic, found: Diagnostic) -> bool:
    """A trial blames a whole statement, which may have several."""
    return (
        static.span.source == found.span.source and found.span.line <= static.span.line <= found.span.end_line
    )


def try_out(analysis: Analysis, given: bytes | None) -> Trial:
    """Runs a program with `given` as its input. With None, the run ends at its first read."""
    if analysis.compile_errors or analysis.language.is_header(analysis.source.path):
        return Trial()
    program = lower(analysis)
    if program.memory_words > MEMORY_WORDS:
        return Trial(cut_short="it needs too much memory")
    sandbox = Sandbox(program, given)
    machine = sandbox.machine
    last: list[Finding] = []
    cut_short = ""
    try:
        for limit in _PROOFS_AT:
            sandbox.run(limit)
            if sandbox.executor.is_finished:
                break
            if loop := endless_loop(program, sandbox, limit == STEPS):
                message = "This loop never ends: what it tests only repeats. Check what each turn changes."
                last = [Finding(rules.ENDLESS_LOOP.at(program.whole_span(loop[0]), message), *loop)]
                break
        cut_short = "" if last or sandbox.executor.is_finished else "it has used up its steps"
    except Fault as fault:
        last = [Finding(fault.at(program.span(machine.position)), machine.position, machine.steps)]
    except TrialEnded as reason:
        cut_short = str(reason)
    finally:
        sandbox.close()
    warned = [
        Finding(warning.at(program.span(warning.position)), warning.position, step)
        for warning, step in list(sandbox.devices.warnings.values())[:_MOST_WARNINGS]
    ]
    steps = machine.steps
    findings = {(f.diagnostic.span[:2], f.diagnostic.code): f for f in reversed([*warned, *last])}
    in_order = sorted(findings.values(), key=lambda finding: finding.step)
    return Trial(_explained(analysis, program, given, in_order) if findings else (), steps, cut_short, True)


_EVIDENCE = " In a trial run"


def _explained(
    analysis: Analysis, program: Program, given: bytes | None, findings: list[Finding]
) -> list[Finding]:
    """The findings with their turns and values, which a second run stops to collect."""
    turns: Counter[int] = Counter()
    positions = {finding.position for finding in findings}

    def count(position: int) -> None:
        turns[position] += 1

    def counting(position: int, statement: ir.Statement) -> ir.Statement:
        ops, fast = statement
        if fast and any(position <= other < position + fast.covers for other in positions):
            fast = None
        probe = [ir.Do(ir.Call(count, [ir.Const(position)]))] if position in positions else []
        return ir.Statement([*probe, *ops], fast)

    sandbox = Sandbox(Rewritten(program, counting), given)
    mentions = Mentions(analysis, program)
    explained = list(findings)
    with closing(sandbox), suppress(TrialEnded):
        for at, (found, position, step) in enumerate(findings):
            with suppress(Fault):  # A synthetic statement fails within the step before it.
                sandbox.run(step)
            names = mentions.names(found.span, (Role.READ, Role.WRITE))
            values = [_described(v) for v in mentions.variables(names, sandbox.machine)[:_MOST_VALUES]]
            is_loop = found.code == rules.ENDLESS_LOOP.code
            turn = 0 if is_loop else turns[position] + 1
            causes = ["random numbers"] if sandbox.devices.has_drawn_lots else []
            if sandbox.devices.has_read or found.code == rules.INVALID_INPUT.code:
                causes.insert(0, f"the input in {quote(os.path.basename(input_path(analysis.source.path)))}")
            message = found.message + _evidence(causes, turn, values)
            explained[at] = Finding(found._replace(message=message), position, step)
    return explained


def _evidence(causes: list[str], turn: int, values: list[str]) -> str:
    opening = f"{_EVIDENCE} with {' and '.join(causes)}" if causes else _EVIDENCE
    when = f"on the {ordinal(turn)} turn" if turn > 1 else ""
    if not values:
        return f"{opening}, this happens {when}".rstrip() + "."
    state = " and ".join(filter(None, [", ".join(values[:-1]), values[-1]]))
    return ", ".join(filter(None, [opening, when, state])) + "."


def _described(variable: Variable) -> str:
    if variable.items is not None and variable.value is None:
        return f"{quote(variable.name)} has {counted(variable.items.length, 'cell')}"
    return f"{quote(variable.name)} is {shown(variable)}"
